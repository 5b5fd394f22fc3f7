/* Carrying an old model's evidence into a new one. */
#ifndef MODEL_UPDATE_H
#define MODEL_UPDATE_H

#include <mine/model.h>

/* A count is forgotten once it has faded below this: two half-lives after a single request. That is
 * what bounds the size of a model. */
#define FAINTEST_COUNT 0.25

typedef struct {
    const mine_model *old;
    double fade;           /* What an old count is multiplied by. */
    uint32_t object_count; /* Of the new model. */
    uint32_t *new_id;      /* By object of the old model; MINE_NONE if it is forgotten. */
} model_legacy;

static inline const mine_rules *legacy_rule_counts(const model_legacy *legacy)
{
    return legacy->old->rule_counts.order ? &legacy->old->rule_counts : &legacy->old->rules;
}

/* Each adds the faded old counts to the visits' own, keeps in the model those that reach the
 * support and the heaviest of the others, and chooses from them what passes both thresholds. */
bool update_embedded(mine_model *model, const model_legacy *legacy, const mine_visits *visits,
                     mine_thresholds thresholds, mine_error *error);
bool update_rules(mine_model *model, const model_legacy *legacy, const mine_visits *visits,
                  const mine_rule_options *options, mine_error *error);

/* The adding alone, for any counts of these shapes. `before` may be empty. */
bool update_pair_counts(mine_embedded *counts, const mine_embedded *before,
                        const model_legacy *legacy, const mine_visits *visits, uint32_t support,
                        mine_error *error);
bool update_rule_counts(mine_rules *counts, const mine_rules *before, const model_legacy *legacy,
                        const mine_visits *visits, uint32_t order, uint32_t support,
                        mine_error *error);

#endif
