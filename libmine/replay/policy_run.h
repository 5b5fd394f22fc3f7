/* One policy over the whole trace. */
#ifndef REPLAY_POLICY_RUN_H
#define REPLAY_POLICY_RUN_H

#include <stdatomic.h>

#include "replay/workload.h"

/* The progress of runs on several threads. */
typedef struct {
    const mine_runtime *runtime; /* NULL except on the calling thread. */
    atomic_uint_fast64_t *done;
    uint64_t total;
} run_meter;

/* True if one call for all the sizes is quicker than one for each. */
bool run_takes_sizes_together(const replay_workload *workload, const mine_policy_choice *choice,
                              size_t size_count);
/* Fills, for each of the sizes in turn, a tally for each of the workload's windows. `size_count` is
 * 1 unless the sizes are taken together. */
bool run_policy(const replay_workload *workload, const mine_policy_choice *choice,
                const uint64_t *sizes, size_t size_count, const run_meter *meter,
                mine_tally *tallies, mine_error *error);

#endif
