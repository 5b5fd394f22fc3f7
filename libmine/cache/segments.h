/* A few queues that count their bytes, for policies that pass objects from one to another. An
 * object is in at most one; a queue may be of ghosts, which the cache does not hold. */
#ifndef CACHE_SEGMENTS_H
#define CACHE_SEGMENTS_H

#include <mine/policy_hooks.h>

#include "cache/queue.h"

/* A policy numbers its segments from 1. */
#define NO_SEGMENT 0
#define SEGMENT_LIMIT 5

typedef struct {
    id_queue queue[SEGMENT_LIMIT];
    uint64_t bytes[SEGMENT_LIMIT];
    uint8_t *segment; /* By object. */
    queue_link *links;
    const uint64_t *size;
    uint64_t *counted; /* By object: its size when it came in. A ghost's may have changed since. */
} segment_set;

/* Call segments_clear even if it fails. */
bool segments_init(segment_set *set, const mine_cache_setup *setup, mine_error *error);
void segments_clear(segment_set *set);
bool segments_grow(segment_set *set, const mine_cache_setup *setup, uint32_t old_count,
                   mine_error *error);
/* Makes the object the newest of `segment`, wherever it was. NO_SEGMENT forgets it. */
void segments_put(segment_set *set, uint32_t object, uint8_t segment);

/* MINE_NONE if the segment is empty. */
static inline uint32_t segments_oldest(const segment_set *set, uint8_t segment)
{
    return set->queue[segment].oldest;
}

/* Moves the oldest of `from` to `to`, until `from` has at most `limit` bytes. */
void segments_trim(segment_set *set, uint8_t from, uint64_t limit, uint8_t to);

/* Hooks for a policy whose state starts with its segment_set, and that has no other array. */
void segments_forget(void *state, uint32_t object);
bool segments_grow_state(void *state, const mine_cache_setup *setup, uint32_t old_count,
                         mine_error *error);
bool segments_keep_ghost(void *state, uint32_t object, uint32_t position);

/* A share of a number of bytes, rounded down. */
static inline uint64_t share_of_bytes(double share, uint64_t bytes)
{
    return share >= 1 ? bytes : (uint64_t)(share * (double)bytes);
}

#endif
