/* Choosing how to train, by how well the result predicts rows that it was not trained on. */
#ifndef MODEL_PLSA_SEARCH_H
#define MODEL_PLSA_SEARCH_H

#include "model/plsa/fit.h"

/* Fills the plan: as the options say, or from held-out rows where they leave it open. Rows that are
 * `left_out` play no part. `priors` are those of plsa_fit. */
bool plsa_make_plan(plsa_plan *plan, const mine_matrix *matrix, const bool *left_out,
                    float *const priors[MINE_VARIANTS], const mine_plsa_options *options,
                    const mine_runtime *runtime, mine_error *error);

#endif
