/* In a sample, the cache charges an object for all the copies that it stands for. A policy that
 * ranks objects by size must still see the size of one. */
#ifndef REPLAY_SAMPLED_POLICY_H
#define REPLAY_SAMPLED_POLICY_H

#include <mine/policy_hooks.h>

typedef struct {
    mine_policy outer; /* First, so that its hooks find the rest. */
    const mine_policy *inner;
} sampled_policy;

/* The choice to build the cache with, from a setup that has `copies` and learns its sizes. It may
 * refer to `wrapper`. */
mine_policy_choice sampled_policy_wrap(sampled_policy *wrapper, const mine_policy_choice *choice);

#endif
