/* The policies and sizes that the options ask for. */
#ifndef REPLAY_PLAN_H
#define REPLAY_PLAN_H

#include <mine/replay.h>

#include "base/array.h"

typedef struct {
    mine_text name; /* As typed. It lives as long as the options. */
    mine_policy_choice choice;
} planned_policy;

typedef struct {
    ARRAY(planned_policy) policies;
    ARRAY(uint64_t) sizes;
} replay_plan;

static inline bool plan_has_target(const mine_replay_options *options)
{
    return options->target_hit_ratio > 0 || options->target_byte_hit_ratio > 0;
}

/* Percentages are of `footprint`. With a target there is one size, which stands for those to be
 * found. Call plan_clear even if it fails. */
bool plan_init(replay_plan *plan, const mine_replay_options *options, uint64_t footprint,
               mine_error *error);
void plan_clear(replay_plan *plan);

#endif
