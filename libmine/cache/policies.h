/* The built-in policies. A new one is a file in policy/, a line here and a row in catalog.c. */
#ifndef CACHE_POLICIES_H
#define CACHE_POLICIES_H

#include <mine/policy_hooks.h>

extern const mine_policy policy_lru;
extern const mine_policy policy_fifo;
extern const mine_policy policy_clock;
extern const mine_policy policy_lfu;
extern const mine_policy policy_lfuda;
extern const mine_policy policy_size;
extern const mine_policy policy_gds;
extern const mine_policy policy_gdsf;
extern const mine_policy policy_ngram_gdsf;
extern const mine_policy policy_pn_gram;
extern const mine_policy policy_ipn_gram;
extern const mine_policy policy_sieve;
extern const mine_policy policy_s3fifo;
extern const mine_policy policy_arc;
extern const mine_policy policy_two_q;
extern const mine_policy policy_lirs;
extern const mine_policy policy_lecar;
extern const mine_policy policy_wtinylfu;
extern const mine_policy policy_lhd;
extern const mine_policy policy_lru_k;
extern const mine_policy policy_lru_k_s;
extern const mine_policy policy_lru_k_t;
extern const mine_policy policy_lru_k_p;
extern const mine_policy policy_lru_k_c;
extern const mine_policy policy_forecast;
extern const mine_policy policy_belady;
extern const mine_policy policy_belady_size;
extern const mine_policy policy_pfoo_l;
extern const mine_policy policy_infinite;

/* Its value is 0 if the newcomer may be the one to go. */
#define ADMIT_PARAMETER                                                                            \
    {                                                                                              \
        .key = "admit", .choices = "key|all", .help = "a newcomer competes, or always enters"      \
    }

#endif
