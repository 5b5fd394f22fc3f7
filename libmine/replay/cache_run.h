/* One cache, sent every request of the trace. */
#ifndef REPLAY_CACHE_RUN_H
#define REPLAY_CACHE_RUN_H

#include <stdatomic.h>

#include "replay/workload.h"

/* The progress of runs on several threads. */
typedef struct {
    const mine_runtime *runtime; /* NULL except on the calling thread. */
    atomic_uint_fast64_t *done;
    uint64_t total;
} run_meter;

void run_meter_add(const run_meter *meter, uint64_t requests);

/* Fills a tally for each of the workload's windows and, unless `causes` is NULL, a mine_cause for
 * each position. */
bool run_cache(const replay_workload *workload, const mine_policy_choice *choice, uint64_t capacity,
               const run_meter *meter, mine_tally *tallies, uint8_t *causes, mine_error *error);

#endif
