/* Sparse vectors over terms. Each is a list of a mine_lists, and no weight is negative. */
#ifndef HYPERTEXT_VECTORS_H
#define HYPERTEXT_VECTORS_H

#include "session/lists.h"

/* One vector, spread out so that others can be added to it or multiplied by it. */
typedef struct {
    double *value; /* By term. */
    id_tally used;
} vector_sum;

/* Call sum_clear even if it fails. */
bool sum_init(vector_sum *sum, uint32_t term_count, mine_error *error);
void sum_clear(vector_sum *sum);
void sum_reset(vector_sum *sum);

static inline void sum_add_term(vector_sum *sum, uint32_t term, double value)
{
    tally_add(&sum->used, term);
    sum->value[term] += value;
}

void sum_add(vector_sum *sum, const mine_lists *vectors, uint32_t vector, double factor);
double sum_dot(const vector_sum *sum, const mine_lists *vectors, uint32_t vector);
double sum_length(const vector_sum *sum);
/* Closes a list of the `limit` heaviest terms, heaviest first, scaled to unit length. */
bool sum_write(const vector_sum *sum, size_t limit, list_builder *vectors, mine_error *error);

#endif
