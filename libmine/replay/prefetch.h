/* The choice of what to fetch ahead, for any policy that is given ":prefetch=P". */
#ifndef REPLAY_PREFETCH_H
#define REPLAY_PREFETCH_H

#include <mine/policy.h>

typedef struct {
    uint32_t object;
    float probability;
} prefetch_candidate;

typedef struct prefetcher prefetcher;

/* The setup has predictions, and outlives the prefetcher. `threshold` is above 0. */
prefetcher *prefetcher_new(const mine_cache_setup *setup, double threshold, mine_error *error);
void prefetcher_free(prefetcher *chooser);
/* Hears of every request, once it has been served. */
void prefetcher_observe(prefetcher *chooser, const mine_access *access);
/* What to offer the cache after a page view, in order; valid until the next call. `now` is the
 * request at the move's position: if that is not the view itself, only its time may be read. */
const prefetch_candidate *prefetcher_choose(prefetcher *chooser, const mine_move *move,
                                            const mine_access *now, uint32_t *count);

#endif
