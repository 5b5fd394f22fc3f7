/* Single-pass k-median clustering of unit vectors, by cosine distance. */
#ifndef HYPERTEXT_KMEDIAN_H
#define HYPERTEXT_KMEDIAN_H

#include <mine/session.h>

/* Finds at most `k` centres in one pass over `vectors`, holding one chunk of them at a time, then
 * fills `cluster` with the nearest centre of each. A cluster may be empty. */
bool kmedian_cluster(const mine_lists *vectors, uint32_t term_count, uint32_t k, uint64_t seed,
                     uint32_t *cluster, const mine_runtime *runtime, mine_error *error);

#endif
