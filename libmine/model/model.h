#ifndef MODEL_MODEL_H
#define MODEL_MODEL_H

#include <mine/model.h>

/* Tells the runtime what was learned from, and how much was mined. */
void model_describe(const mine_model *model, const mine_facts *source, const mine_runtime *runtime);

#endif
