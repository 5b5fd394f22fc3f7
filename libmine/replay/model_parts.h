/* What a model has for policies, and what they need of it. */
#ifndef REPLAY_MODEL_PARTS_H
#define REPLAY_MODEL_PARTS_H

#include <mine/policy.h>

/* The MINE_PART_ bits of what `model` holds. It may be NULL. */
uint32_t model_parts(const mine_model *model);
/* The model as plain data. It may be NULL. */
mine_mined model_as_mined(const mine_model *model);

#endif
