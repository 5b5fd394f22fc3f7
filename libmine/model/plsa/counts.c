#include "model/plsa/counts.h"

#include <math.h>

#include "base/array.h"

/* Between these, no step of EM leaves the range of a float. A smaller count is as good as 0. */
#define SMALLEST_COUNT 1e-15F
#define LARGEST_COUNT 1e15F
#define LENGTH_GROUPS 64

static uint32_t row_length(const mine_lists *rows, uint32_t row)
{
    uint32_t length = 0;
    for (uint32_t entry = rows->start[row]; entry < rows->start[row + 1]; entry++)
        length += rows->weight[entry] >= SMALLEST_COUNT;
    return length;
}

static bool copy_row(plsa_counts *counts, uint32_t place, uint32_t *next_entry,
                     const mine_lists *rows, uint32_t row, mine_error *error)
{
    double square = 0;
    counts->rows.start[place] = *next_entry;
    for (uint32_t entry = rows->start[row]; entry < rows->start[row + 1]; entry++) {
        const float count = rows->weight[entry];
        if (count > LARGEST_COUNT)
            return MINE_FAIL(error, MINE_BAD_INPUT, "row %u: a count of %g is over the limit of %g",
                             row + 1, count, LARGEST_COUNT);
        if (count < SMALLEST_COUNT)
            continue;
        counts->rows.item[*next_entry] = rows->item[entry];
        counts->rows.weight[(*next_entry)++] = count;
        square += (double)count * count;
    }
    counts->inverse_length[place] = (float)(1 / sqrt(square));
    return true;
}

static bool allocate_rows(plsa_counts *counts, uint32_t rows, uint32_t entries, mine_error *error)
{
    if (!(counts->rows.start = NEW(uint32_t, (size_t)rows + 1, error)) ||
        !(counts->rows.item = NEW(uint32_t, (size_t)entries + COUNTS_PADDING, error)) ||
        !(counts->rows.weight = NEW(float, (size_t)entries + COUNTS_PADDING, error)) ||
        !(counts->inverse_length = NEW(float, rows, error)))
        return false;
    counts->rows.count = rows;
    counts->rows.start[rows] = entries;
    return true;
}

bool plsa_counts_init(plsa_counts *counts, const mine_matrix *matrix, const bool *left_out,
                      mine_error *error)
{
    *counts = (plsa_counts){.column_count = matrix->column_count, .cluster = matrix->cluster};
    const mine_lists *rows = &matrix->rows;
    /* A counting sort: group g, of rows with g + 1 entries, goes on from next_row[g]. */
    uint32_t next_row[LENGTH_GROUPS + 1] = {0};
    uint32_t next_entry[LENGTH_GROUPS + 1] = {0};
    for (uint32_t row = 0; row < rows->count; row++) {
        const uint32_t length = left_out[row] ? 0 : row_length(rows, row);
        next_row[MIN(length, LENGTH_GROUPS)] += length > 0;
        next_entry[MIN(length, LENGTH_GROUPS)] += length;
        counts->longest_row = MAX(counts->longest_row, length);
    }
    for (uint32_t group = 1; group <= LENGTH_GROUPS; group++) {
        next_row[group] += next_row[group - 1];
        next_entry[group] += next_entry[group - 1];
    }
    bool ok = allocate_rows(counts, next_row[LENGTH_GROUPS], next_entry[LENGTH_GROUPS], error);
    for (uint32_t row = 0; ok && row < rows->count; row++) {
        const uint32_t length = left_out[row] ? 0 : row_length(rows, row);
        if (length == 0)
            continue;
        const uint32_t group = MIN(length, LENGTH_GROUPS) - 1;
        ok = copy_row(counts, next_row[group]++, &next_entry[group], rows, row, error);
    }
    return ok;
}

void plsa_counts_clear(plsa_counts *counts)
{
    mine_lists_clear(&counts->rows);
    free(counts->inverse_length);
    *counts = (plsa_counts){0};
}
