#ifndef MODEL_RULES_H
#define MODEL_RULES_H

#include <mine/model.h>

/* Puts the contexts back in order after their pages were given other ids. */
bool rules_sort(mine_rules *rules, mine_error *error);

#endif
