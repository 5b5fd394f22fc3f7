/* Which topic each session belongs to, and at which page it began. */
#ifndef MODEL_STARTS_H
#define MODEL_STARTS_H

#include "model/update.h"

/* Fills `sessions` and `starts` in each variant of the model's topics. `legacy` is NULL for a
 * first training. */
bool starts_count(mine_model *model, const model_legacy *legacy, const mine_visits *visits,
                  mine_error *error);

#endif
