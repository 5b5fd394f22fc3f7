/* Follows the sessions of a log through a model. */
#ifndef MODEL_MOVES_H
#define MODEL_MOVES_H

#include <mine/predict.h>

/* Fills the moves of predictions that have everything else. Sessions are folded into each variant
 * that has topic pages there. Guesses, if there are any, come by view and are left by move. */
bool moves_find(mine_predictions *predictions, const mine_model *model, const mine_log *log,
                bool every_view, const mine_runtime *runtime, mine_error *error);

#endif
