/* The first rows of a plain trace, and what they show about its columns. */
#ifndef TRACE_SAMPLE_H
#define TRACE_SAMPLE_H

#include "trace/columns.h"

#define ROW_LIMIT 200
#define WIDTH_LIMIT 12 /* The columns that are compared. */
#define FLAG_LIMIT 16  /* A column with no larger number holds flags, and not sizes. */

/* The first rows that have as many cells as the very first. Columns count from 1. */
typedef struct {
    mine_text cells[ROW_LIMIT][WIDTH_LIMIT + 1];
    size_t count, others;
} row_sample;

/* Gives the number of cells, of which it keeps the first WIDTH_LIMIT. */
uint16_t sample_split(line_parser *parser, mine_text line, char separator, mine_text *cells);
void sample_take(line_parser *parser, mine_text lines, const trace_columns *columns,
                 row_sample *sample);

/* The column's largest number, or -1 unless most of its cells are numbers. */
int64_t sample_largest(const row_sample *sample, size_t column);

/* How often an id comes again, and how often then with another size. */
typedef struct {
    size_t repeats, conflicts;
} agreement;

agreement sample_agreement(const row_sample *sample, size_t id, size_t size);
/* Positive if the columns could be an id and its size, and larger the likelier that is. */
int sample_likelihood(const row_sample *sample, size_t id, size_t size);

#endif
