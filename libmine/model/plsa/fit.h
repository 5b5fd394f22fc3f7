/* Running EM to convergence, from each random start, for each variant. */
#ifndef MODEL_PLSA_FIT_H
#define MODEL_PLSA_FIT_H

#include <mine/plsa.h>

#include "base/array.h"
#include "model/plsa/em.h"

/* One variant's progress. */
typedef struct {
    em_state em;                  /* Zeroed until the variant is begun. */
    uint32_t restart;             /* The start that `em` came from. */
    ARRAY(double) log_likelihood; /* After each of its iterations so far. */
    mine_topics best;             /* Of the earlier starts. It has no `page` array. */
} plsa_run;

/* Makes room in `best` for a result of so many iterations. */
bool plsa_size_best(plsa_run *run, uint32_t iterations, mine_error *error);

/* Fills the chosen variants of `topics`, all but their `page` arrays. A prior, by variant, is that
 * of em_problem. */
bool plsa_fit(mine_topics topics[MINE_VARIANTS], const plsa_counts *counts,
              float *const priors[MINE_VARIANTS], const mine_plsa_options *options,
              const mine_runtime *runtime, mine_error *error);

static inline const char *plsa_variant_name(uint32_t variant)
{
    return variant == MINE_PLAIN ? "plain" : "similar";
}

#endif
