/* The policies that add to GDSF what the active sessions are expected to ask for: W from the rules
 * (Yang, Zhang and Li, 2001) and I from the topics (equation 16 of Huang, Wang, Deng and Chen).
 * Their state starts with a greedy_dual, and these functions are their hooks. */
#ifndef CACHE_EXPECTATION_H
#define CACHE_EXPECTATION_H

#include "cache/greedy_dual.h"

/* The topics that give I are those that the chosen policy needs; with none, there is only W. */
void *expectation_create(const mine_cache_setup *setup, const mine_policy_choice *choice,
                         mine_error *error);
void expectation_destroy(void *state);
void expectation_move(void *state, const mine_move *move);
bool expectation_admit(void *state, const mine_access *newcomer, uint64_t excess);
/* Brings the keys up to date with the moves so far. */
void expectation_settle(void *state);

#define EXPECTATION_POLICY                                                                         \
    .parameters = greedy_parameters, .parameter_count = GREEDY_PARAMETER_COUNT,                    \
    .uses = MINE_PART_EMBEDDED, .prefetches = true, .create = expectation_create,                  \
    .destroy = expectation_destroy, .move = expectation_move, .hit = greedy_hit,                   \
    .admit = expectation_admit, .evict = greedy_evict, .insert = greedy_insert,                    \
    .busiest_array = greedy_busiest_array, .remove = greedy_remove

#endif
