/* GreedyDual-Size-Frequency (Cherkasova, 1998): key = L + F * C / S. */
#include "cache/greedy_dual.h"
#include "cache/policies.h"

static void *create(const mine_cache_setup *setup, const mine_policy_choice *choice,
                    mine_error *error)
{
    return greedy_new(setup, greedy_rules_of(choice), error);
}

const mine_policy policy_gdsf = {
    .name = "gdsf",
    .summary = "Keeps the most requests per byte, with aging",
    .parameters = greedy_parameters,
    .parameter_count = GREEDY_PARAMETER_COUNT,
    .prefetches = true,
    .create = create,
    .destroy = greedy_destroy,
    GREEDY_HOOKS,
};
