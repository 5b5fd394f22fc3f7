/* Reads a row of a plain trace's table. */
#ifndef TRACE_ROWS_H
#define TRACE_ROWS_H

#include "trace/columns.h"

typedef struct {
    mine_time time; /* 0 and 1 where the table has none. */
    uint64_t size;
    mine_text id;
} trace_row;

/* True for a comment, and for a line with only blanks and separators. */
bool row_says_nothing(mine_text line);
/* On failure the error has the cause, but not the place. */
bool rows_read(line_parser *parser, trace_columns *columns, mine_text line, trace_row *row,
               mine_error *error);
/* A number of `*ticks`, which it sets by the number's size if they are 0, or a date and time. */
bool rows_read_time(line_parser *parser, mine_text text, uint64_t *ticks, mine_time *time);

#endif
