/* The choice of what to fetch ahead, for any policy that is given ":prefetch=P". */
#ifndef REPLAY_PREFETCH_H
#define REPLAY_PREFETCH_H

#include <mine/policy.h>

typedef struct {
    uint32_t object;
    float probability;
    uint64_t size; /* As its latest request showed it, or else the model. */
} prefetch_candidate;

typedef struct prefetcher prefetcher;

/* The setup has predictions, and outlives the prefetcher. `threshold` is above 0. */
prefetcher *prefetcher_new(const mine_cache_setup *setup, const mine_policy_choice *choice,
                           mine_error *error);
void prefetcher_free(prefetcher *chooser);
/* Hears of every request, once it has been served, with the size that a miss would fetch. */
void prefetcher_observe(prefetcher *chooser, uint32_t object, uint64_t size);
/* What to offer the cache after a page view, in order; valid until the next call. */
const prefetch_candidate *prefetcher_choose(prefetcher *chooser, const mine_move *move,
                                            uint32_t *count);

#endif
