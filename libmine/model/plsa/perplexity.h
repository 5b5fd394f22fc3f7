/* How well topics predict users that they were not trained on. */
#ifndef MODEL_PLSA_PERPLEXITY_H
#define MODEL_PLSA_PERPLEXITY_H

#include <mine/plsa.h>

typedef struct {
    const mine_matrix *matrix;
    const uint64_t *row_key;     /* By row: the same on whichever rank has the row. */
    const bool *tested;          /* By row; NULL for all. */
    const uint32_t *column_page; /* Its index in the topics, or MINE_NONE; NULL if the same. */
} plsa_test_set;

/* Document completion: half of each row's pages are folded in, and the others are scored. Sets
 * `topics->perplexity`, to 0 if there is nothing to score. */
bool plsa_measure_perplexity(mine_topics *topics, const plsa_test_set *set,
                             const mine_runtime *runtime, mine_error *error);

#endif
