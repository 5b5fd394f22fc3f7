/* The names of the bounds. They have no hooks: a replay works them out from its whole trace. */
#include "cache/policies.h"

const mine_policy policy_pfoo_l = {
    .name = "pfoo-l",
    .summary = "Upper bound on all policies that do not prefetch",
    .offline = true,
};

const mine_policy policy_infinite = {
    .name = "infinite",
    .summary = "Upper bound: a cache that never evicts",
    .offline = true,
};
