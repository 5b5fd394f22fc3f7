/* Where a plain trace's table has its time, id and size. */
#ifndef TRACE_COLUMNS_H
#define TRACE_COLUMNS_H

#include "log/format/parser.h"

#define TRACE_SEPARATORS "\t,;| "

typedef enum {
    ROLE_TIME,
    ROLE_ID,
    ROLE_SIZE,
    ROLE_KEY_SIZE, /* It is added to a value's size. */
    ROLE_COUNT
} column_role;

typedef struct {
    char separator;
    uint16_t count;
    uint16_t place[ROLE_COUNT]; /* From 1, or 0 if there is no such column. */
    uint64_t ticks;             /* In a second; 0 until a name or the first time has shown it. */
    bool has_header;
    bool id_has_commas; /* Cells beyond the count are more of the id. */
} trace_columns;

/* What --log-format says, as in "time=1,id=lbn". */
typedef struct {
    mine_text of[ROLE_COUNT];
    uint64_t ticks;
    bool is_for_trace; /* It has a label that logs lack. */
    bool is_for_log;   /* It has something that traces lack. */
} column_choice;

column_choice columns_choose(const char *option);

typedef enum {
    HEADER_NONE,
    HEADER_OF_LOG,
    HEADER_OF_EITHER, /* It has a log's columns but no URL, and its "id" may number the rows. */
    HEADER_OF_TRACE
} header_kind;

/* Sets `columns` if the line, which may be a comment, names an id and a time or a size. */
header_kind columns_read_header(line_parser *parser, const column_choice *choice, mine_text line,
                                trace_columns *columns);

#endif
