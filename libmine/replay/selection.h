/* The policies and sizes that the options ask for. */
#ifndef REPLAY_SELECTION_H
#define REPLAY_SELECTION_H

#include <mine/replay.h>

#include "base/array.h"

typedef struct {
    mine_text name; /* As typed. It lives as long as the options. */
    mine_policy_choice choice;
} selected_policy;

typedef struct {
    ARRAY(selected_policy) policies;
    ARRAY(uint64_t) sizes;
} replay_selection;

static inline bool selection_has_target(const mine_replay_options *options)
{
    return options->target_hit_ratio > 0 || options->target_byte_hit_ratio > 0;
}

/* Percentages are of `footprint`. With a target there is one size, which stands for those to be
 * found. Call selection_clear even if it fails. */
bool selection_init(replay_selection *selection, const mine_replay_options *options,
                    uint64_t footprint, mine_error *error);
void selection_clear(replay_selection *selection);

#endif
