/* GreedyDual-Size (Cao and Irani, 1997): key = L + C / S, and every newcomer enters. */
#include "base/array.h"
#include "cache/greedy_dual.h"
#include "cache/policies.h"

static const mine_parameter parameters[] = {GREEDY_COST_PARAMETER};

static void *create(const mine_cache_setup *setup, const mine_policy_choice *choice,
                    mine_error *error)
{
    const greedy_rules rules = {.cost = (greedy_cost)choice->values[0], .admit_all = true};
    return greedy_new(setup, rules, error);
}

const mine_policy policy_gds = {
    .name = "gds",
    .summary = "Keeps the small and the recent",
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .create = create,
    .destroy = greedy_destroy,
    GREEDY_HOOKS,
};
