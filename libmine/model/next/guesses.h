#ifndef MODEL_NEXT_GUESSES_H
#define MODEL_NEXT_GUESSES_H

#include <mine/predict.h>

/* By view of the log: the pages that have at least the chance `least` of coming next, likeliest
 * first, as objects of the `predictions`. */
bool guesses_by_view(mine_lists *guesses, const mine_predictions *predictions,
                     const mine_model *model, const mine_log *log, double least,
                     const mine_runtime *runtime, mine_error *error);

#endif
