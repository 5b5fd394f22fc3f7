/* The built-in policies. A new one is a file in policy/, a line here and a row in catalog.c. */
#ifndef CACHE_POLICIES_H
#define CACHE_POLICIES_H

#include <mine/policy.h>

extern const mine_policy policy_lru;
extern const mine_policy policy_fifo;
extern const mine_policy policy_clock;
extern const mine_policy policy_sieve;
extern const mine_policy policy_gdsf;
extern const mine_policy policy_forecast __attribute__((weak));
extern const mine_policy policy_lru_k __attribute__((weak));
extern const mine_policy policy_lru_k_s __attribute__((weak));
extern const mine_policy policy_lru_k_t __attribute__((weak));
extern const mine_policy policy_lru_k_p __attribute__((weak));
extern const mine_policy policy_lru_k_c __attribute__((weak));

#endif
