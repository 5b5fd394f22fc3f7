/* Finds the cache size that a policy needs to reach the options' target. */
#ifndef REPLAY_TARGET_H
#define REPLAY_TARGET_H

#include "replay/policy_run.h"

/* Gives that size and its tallies; if there is none, those of the largest size tried. */
bool target_find(const replay_workload *workload, const mine_policy_choice *choice,
                 const run_meter *meter, uint64_t *size, mine_tally *tallies, mine_error *error);
bool target_is_reached(const replay_workload *workload, const mine_tally *tallies);
void target_warn_of_miss(const replay_workload *workload, mine_text policy,
                         const mine_tally *tallies, const mine_runtime *runtime);

#endif
