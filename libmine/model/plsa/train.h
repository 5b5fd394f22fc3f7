/* Training on a matrix, for the library's own callers. */
#ifndef MODEL_PLSA_TRAIN_H
#define MODEL_PLSA_TRAIN_H

#include <mine/plsa.h>

/* Replaces the model's topics by those of the matrix, whose `column_object` holds the model's ids.
 * Its rows are those of `visits`, unless that is NULL. `priors` is that of plsa_fit, or NULL. */
bool plsa_train_topics(mine_model *model, const mine_matrix *matrix, const mine_visits *visits,
                       float *const priors[MINE_VARIANTS], const mine_plsa_options *options,
                       const mine_runtime *runtime, mine_error *error);

#endif
