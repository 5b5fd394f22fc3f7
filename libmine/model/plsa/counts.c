#include "model/plsa/counts.h"

#include <math.h>

#include "base/array.h"

/* Between these, no step of EM leaves the range of a float. A smaller count is as good as 0. */
#define SMALLEST_COUNT 1e-15F
#define LARGEST_COUNT 1e15F
#define LARGEST_JOINED_COUNT 1e6F
#define LENGTH_GROUPS 64

/* The users of one page who viewed no other. */
typedef struct {
    double views;
    uint32_t users;
} lone_visitors;

/* A counting sort. Group 0 holds the joined rows, and group g the others that have g entries. */
typedef struct {
    uint32_t next_row[LENGTH_GROUPS + 2];
    uint32_t next_entry[LENGTH_GROUPS + 2];
    lone_visitors *lone; /* By column. */
} row_sorter;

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

static bool is_joined(const mine_lists *rows, uint32_t row)
{
    return rows->start[row + 1] - rows->start[row] == 1 &&
           rows->weight[rows->start[row]] <= LARGEST_JOINED_COUNT;
}

static void measure_groups(row_sorter *sorter, plsa_counts *counts, const mine_lists *rows,
                           const bool *left_out)
{
    for (uint32_t row = 0; row < rows->count; row++) {
        const uint32_t length = left_out[row] ? 0 : row_length(rows, row);
        if (length == 0)
            continue;
        counts->users++;
        counts->non_zeros += length;
        counts->longest_row = MAX(counts->longest_row, length);
        uint32_t group = MIN(length, LENGTH_GROUPS);
        if (is_joined(rows, row)) {
            lone_visitors *lone = &sorter->lone[rows->item[rows->start[row]]];
            lone->views += rows->weight[rows->start[row]];
            if (lone->users++ > 0)
                continue;
            group = 0;
        }
        sorter->next_row[group + 1]++;
        sorter->next_entry[group + 1] += length;
    }
    for (uint32_t group = 0; group <= LENGTH_GROUPS; group++) {
        sorter->next_row[group + 1] += sorter->next_row[group];
        sorter->next_entry[group + 1] += sorter->next_entry[group];
    }
}

static void add_joined_rows(plsa_counts *counts, const lone_visitors *lone)
{
    for (uint32_t column = 0, row = 0; column < counts->column_count; column++) {
        if (lone[column].users == 0)
            continue;
        counts->rows.start[row] = row;
        counts->rows.item[row] = column;
        counts->rows.weight[row] = (float)lone[column].views;
        counts->inverse_length[row++] = (float)(lone[column].users / lone[column].views);
    }
}

bool plsa_counts_init(plsa_counts *counts, const mine_matrix *matrix, const bool *left_out,
                      mine_error *error)
{
    *counts = (plsa_counts){.column_count = matrix->column_count, .cluster = matrix->cluster};
    const mine_lists *rows = &matrix->rows;
    row_sorter sorter = {.lone = NEW(lone_visitors, matrix->column_count, error)};
    if (!sorter.lone)
        return false;
    measure_groups(&sorter, counts, rows, left_out);
    bool ok = allocate_rows(counts, sorter.next_row[LENGTH_GROUPS + 1],
                            sorter.next_entry[LENGTH_GROUPS + 1], error);
    if (ok)
        add_joined_rows(counts, sorter.lone);
    for (uint32_t row = 0; ok && row < rows->count; row++) {
        const uint32_t group = left_out[row] ? 0 : MIN(row_length(rows, row), LENGTH_GROUPS);
        if (group > 0 && !is_joined(rows, row))
            ok = copy_row(counts, sorter.next_row[group]++, &sorter.next_entry[group], rows, row,
                          error);
    }
    free(sorter.lone);
    return ok;
}

void plsa_counts_clear(plsa_counts *counts)
{
    mine_lists_clear(&counts->rows);
    free(counts->inverse_length);
    *counts = (plsa_counts){0};
}
