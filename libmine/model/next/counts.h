/* Mining and updating the next-page predictor. */
#ifndef MODEL_NEXT_COUNTS_H
#define MODEL_NEXT_COUNTS_H

#include "model/update.h"

/* The model has the objects of the visits. `legacy` is NULL for a first training. */
bool next_mine(mine_model *model, const model_legacy *legacy, const mine_visits *visits,
               mine_error *error);

#endif
