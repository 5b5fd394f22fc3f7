/* A CSV file with a header (RFC 4180), as text. Unlike a log, it must be right in every row: a row
 * that was guessed at would make answers and rules wrong. */
#ifndef QUERY_DATA_TABLE_H
#define QUERY_DATA_TABLE_H

#include <mine/input.h>

#include "base/array.h"

typedef struct {
    uint64_t line;
    uint64_t bytes; /* In the file, with one for each end of line. */
} data_row;

typedef struct {
    char *name;
    uint64_t header_line;
    mine_strings *columns;
    ARRAY(data_row) rows;
    id_array cells; /* Row by row, in `texts`. */
    mine_strings *texts;
} data_table;

data_table *data_table_read(mine_input *input, mine_error *error);
void data_table_free(data_table *table);

static inline mine_text data_table_cell(const data_table *table, uint32_t row, uint32_t column)
{
    const size_t width = mine_strings_count(table->columns);
    return mine_strings_get(table->texts, table->cells.items[row * width + column]);
}

#endif
