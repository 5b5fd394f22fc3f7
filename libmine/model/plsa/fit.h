/* Running EM to convergence, from each random start, for each variant. */
#ifndef MODEL_PLSA_FIT_H
#define MODEL_PLSA_FIT_H

#include <mine/plsa.h>

#include "model/plsa/counts.h"

/* How EM runs for one variant. */
typedef struct {
    uint32_t iterations; /* At most. */
    double tolerance;
    float temper;     /* That of em_problem. */
    bool is_held_out; /* Held-out rows chose it. */
} plsa_schedule;

/* It takes the place of the options of the same names. */
typedef struct {
    uint32_t topic_count;
    plsa_schedule schedules[MINE_VARIANTS];
} plsa_plan;

/* Fills the chosen variants of `topics`, all but their `page` arrays. A prior, by variant, is that
 * of em_problem. */
bool plsa_fit(mine_topics topics[MINE_VARIANTS], const plsa_counts *counts,
              float *const priors[MINE_VARIANTS], const plsa_plan *plan,
              const mine_plsa_options *options, const mine_runtime *runtime, mine_error *error);

static inline const char *plsa_variant_name(uint32_t variant)
{
    return variant == MINE_PLAIN ? "plain" : "similar";
}

#endif
