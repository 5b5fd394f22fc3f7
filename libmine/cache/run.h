/* One policy at one size, over the whole trace. */
#ifndef CACHE_RUN_H
#define CACHE_RUN_H

#include <stdatomic.h>

#include "cache/course.h"

/* The progress of runs on several threads. */
typedef struct {
    const mine_runtime *runtime; /* NULL except on the calling thread. */
    atomic_uint_fast64_t *done;
    uint64_t total;
} run_meter;

void run_meter_add(const run_meter *meter, uint64_t requests);

/* Fills a tally for each of the course's windows. */
bool run_policy(const replay_course *course, const mine_policy_choice *choice, uint64_t capacity,
                const run_meter *meter, mine_tally *tallies, mine_error *error);

#endif
