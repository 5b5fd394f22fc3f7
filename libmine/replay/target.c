#include "replay/target.h"

#include <math.h>

#include "cache/policies.h"

/* A policy may refuse objects above a share of its size, so one that holds everything can need
 * this many times the footprint. */
#define ROOM_FOR_SIZE_LIMITS 1024
/* The search ends when a size this much smaller is known to fall short. */
#define PRECISION 1e-4

bool target_is_reached(const replay_workload *workload, const mine_tally *tallies)
{
    const mine_tally sum = tally_sum(tallies, workload->windows.count);
    return ratio_of(sum.hits, sum.requests) >= workload->options->target_hit_ratio &&
           ratio_of(sum.hit_bytes, sum.bytes) >= workload->options->target_byte_hit_ratio;
}

/* Bisects on a logarithmic scale. `*size` reaches the target, before and after. */
static bool shrink(const replay_workload *workload, const mine_policy_choice *choice,
                   const run_meter *meter, uint64_t *size, mine_tally *tallies, mine_error *error)
{
    uint64_t too_small = 0;
    while ((double)(*size - too_small) > MAX(1, PRECISION * (double)*size)) {
        const uint64_t mean = (uint64_t)sqrt((double)(too_small + 1) * (double)*size);
        const uint64_t middle = MIN(MAX(mean, too_small + 1), *size - 1);
        if (!run_policy(workload, choice, &middle, 1, meter, tallies, error))
            return false;
        if (target_is_reached(workload, tallies))
            *size = middle;
        else
            too_small = middle;
    }
    return target_is_reached(workload, tallies) ||
           run_policy(workload, choice, size, 1, meter, tallies, error);
}

bool target_find(const replay_workload *workload, const mine_policy_choice *choice,
                 const run_meter *meter, uint64_t *size, mine_tally *tallies, mine_error *error)
{
    *size = 0;
    for (uint32_t object = 0; object < workload->trace->object_count; object++) {
        const uint64_t room = room_of(workload->options, workload->trace->size[object]);
        *size += MIN(room, UINT64_MAX - *size);
    }
    if (!run_policy(workload, choice, size, 1, meter, tallies, error))
        return false;
    if (choice->policy == &policy_infinite)
        return true;
    if (!target_is_reached(workload, tallies)) {
        *size = MIN(*size, UINT64_MAX / ROOM_FOR_SIZE_LIMITS) * ROOM_FOR_SIZE_LIMITS;
        if (!run_policy(workload, choice, size, 1, meter, tallies, error))
            return false;
    }
    return !target_is_reached(workload, tallies) ||
           shrink(workload, choice, meter, size, tallies, error);
}

void target_warn_of_miss(const replay_workload *workload, mine_text policy,
                         const mine_tally *tallies, const mine_runtime *runtime)
{
    const mine_tally sum = tally_sum(tallies, workload->windows.count);
    mine_note(runtime, MINE_WARNING,
              "%.*s cannot reach the target on this log: with room for everything, its hit ratio "
              "is %.4f and its byte hit ratio %.4f",
              MINE_TEXT_ARGS(policy), ratio_of(sum.hits, sum.requests),
              ratio_of(sum.hit_bytes, sum.bytes));
}
