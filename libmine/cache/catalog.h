/* Finding policies, and what they ask of a model. */
#ifndef CACHE_CATALOG_H
#define CACHE_CATALOG_H

#include <mine/policy_hooks.h>
#include <mine/units.h>

/* The caller's policies and then the built-in ones; NULL past the last. */
const mine_policy *catalog_policy(mine_policy_list own, size_t index);
/* The policy's own parameters, then `prefetch` if it takes that; NULL past the last. */
const mine_parameter *catalog_parameter(const mine_policy *policy, uint32_t index);
/* A value of a parameter that has no choices, as a user would write it. */
mine_label catalog_amount(const mine_parameter *parameter, double value);
/* The parts that the choice would read, if they were all there. */
uint32_t catalog_parts_read(const mine_policy_choice *choice);

#endif
