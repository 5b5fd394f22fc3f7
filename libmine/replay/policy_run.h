/* One policy or bound over the whole trace, by the quickest way that gives its exact counts. */
#ifndef REPLAY_POLICY_RUN_H
#define REPLAY_POLICY_RUN_H

#include "replay/cache_run.h"

/* True if one call for all the sizes is quicker than one for each. */
bool run_takes_sizes_together(const replay_workload *workload, const mine_policy_choice *choice,
                              size_t size_count);
/* Fills, for each of the sizes in turn, a tally for each of the workload's windows. `size_count` is
 * 1 unless the sizes are taken together. */
bool run_policy(const replay_workload *workload, const mine_policy_choice *choice,
                const uint64_t *sizes, size_t size_count, const run_meter *meter,
                mine_tally *tallies, mine_error *error);

/* False for a bound that says how many requests could hit, but not which. */
bool run_has_causes(const mine_policy_choice *choice);
/* The same at one size, with a mine_cause for each position. */
bool run_explained(const replay_workload *workload, const mine_policy_choice *choice, uint64_t size,
                   const run_meter *meter, mine_tally *tallies, uint8_t *causes, mine_error *error);

#endif
