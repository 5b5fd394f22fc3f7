/* LFU with dynamic aging (Arlitt, Cherkasova, Dilley, Friedrich and Jin, 2000): key = L + F, and
 * every newcomer enters. */
#include "cache/greedy_dual.h"
#include "cache/policies.h"

static void *create(const mine_cache_setup *setup, const mine_policy_choice *choice,
                    mine_error *error)
{
    (void)choice;
    const greedy_rules rules = {.cost = COST_BYTES, .admit_all = true, .counts_hits = true};
    return greedy_new(setup, rules, error);
}

const mine_policy policy_lfuda = {
    .name = "lfuda",
    .summary = "Evicts the least often requested, with aging",
    .create = create,
    .destroy = greedy_destroy,
    GREEDY_HOOKS,
};
