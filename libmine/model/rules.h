#ifndef MODEL_RULES_H
#define MODEL_RULES_H

#include <mine/model.h>

/* Copies the rules that pass the thresholds. */
bool rules_choose(mine_rules *chosen, const mine_rules *counts, mine_thresholds thresholds,
                  mine_error *error);
/* The context of exactly these pages, or MINE_NONE. */
uint32_t rules_find(const mine_rules *rules, const uint32_t *pages, uint32_t count);
/* Puts the contexts back in order after their pages were given other ids. */
bool rules_sort(mine_rules *rules, mine_error *error);

#endif
