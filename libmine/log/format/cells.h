/* Cuts a table's rows into cells, for logs, streams and plain traces alike. */
#ifndef LOG_FORMAT_CELLS_H
#define LOG_FORMAT_CELLS_H

#include "log/format/parser.h"

/* In the order in which they are tried. A space, where it is added, stands for any run of blanks.
 */
#define CELL_SEPARATORS "\t,;|"

/* A row being cut into cells. A quoted cell may run past `end`, as far as `limit`. */
typedef struct {
    const char *next, *end, *limit;
    char separator;
    bool finished;
} row_cursor;

/* For a row that ends with its line. */
static inline row_cursor cells_of(mine_text line, char separator)
{
    const char *end = line.data + line.length;
    return (row_cursor){line.data, end, end, separator, false};
}

/* The next cell, unquoted. A quote that does not enclose its cell is text. */
mine_text cells_take_whole(line_parser *parser, row_cursor *row);

static inline mine_text cells_take(line_parser *parser, row_cursor *row)
{
    return text_trim(cells_take_whole(parser, row));
}

#endif
