#ifndef MODEL_NEXT_FIT_H
#define MODEL_NEXT_FIT_H

#include <mine/model.h>

/* Moves the weights of a model that has counted `steps`: visits with no reloads. They stay near
 * their present values unless the visits say otherwise, and the more so the larger `inertia`. */
bool next_fit(mine_model *model, const mine_visits *steps, double inertia, mine_error *error);

#endif
