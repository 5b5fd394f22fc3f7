/* Output that is written whole or not at all, and the one table writer. */
#ifndef MINE_OUTPUT_H
#define MINE_OUTPUT_H

#include <mine/base.h>

MINE_BEGIN_DECLS

/* A buffered destination. A file appears under its name only when it is committed, so a failure,
 * a signal or a kill leaves the old one as it was. Devices and pipes are written directly.
 * A write cannot fail: the first error sticks, and mine_output_check and _commit report it. */
typedef struct mine_output mine_output;

/* NULL or "-" is standard output. */
MINE_API mine_output *mine_output_open(const char *path, mine_error *error);
/* Collects everything in memory, for mine_output_text. */
MINE_API mine_output *mine_output_open_memory(mine_error *error);
/* Flushes, and puts the file in its place. Only mine_output_close may follow. */
MINE_API bool mine_output_commit(mine_output *output, mine_error *error);
/* Frees the output. An uncommitted file is dropped; a pipe or device gets what was buffered. */
MINE_API void mine_output_close(mine_output *output);

/* False once a write has failed: lets a long loop stop early. */
MINE_API bool mine_output_check(const mine_output *output, mine_error *error);
MINE_API bool mine_output_is_terminal(const mine_output *output);
/* What a memory output holds, valid until the next write. */
MINE_API mine_text mine_output_text(const mine_output *output);

MINE_API void mine_write(mine_output *output, mine_text text);
MINE_API void mine_write_string(mine_output *output, const char *string);
MINE_API void mine_write_char(mine_output *output, char byte);
MINE_API void mine_write_count(mine_output *output, uint64_t count);
/* As Unix seconds, with a fraction only where there is one. */
MINE_API void mine_write_time(mine_output *output, mine_time time);
MINE_API void mine_writef(mine_output *output, const char *format, ...) MINE_PRINTF(2, 3);
/* With control bytes as %HH, so that the text can neither break a row nor drive a terminal. */
MINE_API void mine_write_printable(mine_output *output, mine_text text);
/* As a quoted JSON string that is also safe inside a <script>. Bytes that are not UTF-8 become
 * %HH. */
MINE_API void mine_write_json(mine_output *output, mine_text text);

typedef enum {
    MINE_TABLE_ALIGNED,
    MINE_TABLE_TSV,
    MINE_TABLE_JSON, /* An array with one object a row. */
    MINE_TABLE_AUTO  /* Aligned on a terminal, TSV elsewhere. */
} mine_table_format;

/* Give it cells from left to right: a row ends with its last column. */
typedef struct mine_table mine_table;

/* `columns` holds the names, separated by single spaces. */
MINE_API mine_table *mine_table_open(mine_output *output, mine_table_format format,
                                     const char *columns, mine_error *error);
/* Writes what is pending and frees the table, whatever it returns. */
MINE_API bool mine_table_finish(mine_table *table, mine_error *error);
/* The format in use, which is never MINE_TABLE_AUTO. */
MINE_API mine_table_format mine_table_format_of(const mine_table *table);

/* Empty text is an absent value: "-", or null in JSON. */
MINE_API void mine_table_text(mine_table *table, mine_text text);
MINE_API void mine_table_string(mine_table *table, const char *string);
MINE_API void mine_table_count(mine_table *table, uint64_t count);
/* A value that is not finite is absent. Negative `decimals` asks for as few as are needed for 9
 * significant digits. */
MINE_API void mine_table_real(mine_table *table, double value, int decimals);
MINE_API void mine_table_time(mine_table *table, mine_time time);

MINE_END_DECLS

#endif
