#include "replay/policy_run.h"

#include <string.h>

#include "cache/policies.h"
#include "replay/bounds.h"
#include "replay/lru_curve.h"

/* For fewer sizes, replaying each is quicker. */
#define FEWEST_FOR_A_CURVE 8

/* Where a copy's size depends on when it was fetched, a larger LRU cache need not hold all that a
 * smaller one does, so no one stack serves both. */
bool run_takes_sizes_together(const replay_workload *workload, const mine_policy_choice *choice,
                              size_t size_count)
{
    if (workload->options->explains)
        return false;
    return choice->policy == &policy_infinite ||
           (choice->policy == &policy_lru && choice->prefetch == 0 &&
            workload_has_fixed_sizes(workload) && workload->options->ttl == MINE_FOREVER &&
            size_count >= FEWEST_FOR_A_CURVE);
}

static bool run_infinite(const replay_workload *workload, size_t size_count, mine_tally *tallies,
                         mine_error *error)
{
    if (!bound_infinite(workload, tallies, error))
        return false;
    const size_t windows = workload->windows.count;
    for (size_t i = 1; i < size_count; i++)
        memcpy(&tallies[i * windows], tallies, windows * sizeof *tallies);
    return true;
}

bool run_policy(const replay_workload *workload, const mine_policy_choice *choice,
                const uint64_t *sizes, size_t size_count, const run_meter *meter,
                mine_tally *tallies, mine_error *error)
{
    bool ok;
    if (choice->policy == &policy_infinite)
        ok = run_infinite(workload, size_count, tallies, error);
    else if (choice->policy == &policy_pfoo_l)
        ok = bound_pfoo_l(workload, sizes[0], tallies, error);
    else if (size_count > 1)
        ok = lru_curve(workload, sizes, size_count, tallies, error);
    else
        return run_cache(workload, choice, sizes[0], meter, tallies, NULL, error);
    run_meter_add(meter, workload->trace->count);
    return ok;
}

bool run_has_causes(const mine_policy_choice *choice)
{
    return choice->policy != &policy_pfoo_l;
}

bool run_explained(const replay_workload *workload, const mine_policy_choice *choice, uint64_t size,
                   const run_meter *meter, mine_tally *tallies, uint8_t *causes, mine_error *error)
{
    static const mine_policy_choice any = {.policy = &policy_fifo};
    const bool is_infinite = choice->policy == &policy_infinite;
    return run_cache(workload, is_infinite ? &any : choice, is_infinite ? MINE_UNLIMITED : size,
                     meter, tallies, causes, error);
}
