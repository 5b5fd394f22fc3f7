/* All that a policy may use: its hooks, which <mine/policy_hooks.h> describes, and the model. */
#ifndef MINE_POLICY_H
#define MINE_POLICY_H

#include <mine/policy_hooks.h>
#include <mine/predict.h>

MINE_BEGIN_DECLS

/* Fails if `model`, which may be NULL, lacks what the choice needs, naming the command that makes
 * it. */
MINE_API bool mine_policy_check(const mine_policy_choice *choice, const mine_model *model,
                                mine_error *error);

MINE_END_DECLS

#endif
