/* The counts that EM trains on, laid out for its kernels. */
#ifndef MODEL_PLSA_COUNTS_H
#define MODEL_PLSA_COUNTS_H

#include <mine/matrix.h>

/* Kernels may read this many entries past the last. They are zero. */
#define COUNTS_PADDING 80

typedef struct {
    /* No row is empty. Short rows are grouped by length, which makes the loops predictable. */
    mine_lists rows;
    /* By row: 1 over its Euclidean length, times the number of users that it stands for. Those who
     * viewed the same page and no other have the same mixture throughout, so they share a row. */
    float *inverse_length;
    uint32_t users, non_zeros; /* Before any rows were joined. */
    uint32_t column_count;
    uint32_t longest_row;
    const mine_cluster *cluster; /* That of the matrix. */
} plsa_counts;

/* Takes the rows for which `left_out` is false. Call plsa_counts_clear even if it fails. */
bool plsa_counts_init(plsa_counts *counts, const mine_matrix *matrix, const bool *left_out,
                      mine_error *error);
void plsa_counts_clear(plsa_counts *counts);

static inline uint32_t plsa_entry_count(const plsa_counts *counts)
{
    return counts->rows.start[counts->rows.count];
}

static inline float plsa_row_total(const mine_lists *rows, uint32_t row)
{
    double total = 0;
    for (uint32_t entry = rows->start[row]; entry < rows->start[row + 1]; entry++)
        total += rows->weight[entry];
    return (float)total;
}

#endif
