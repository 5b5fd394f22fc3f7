/* Cached objects to draw eviction candidates from, for policies whose ranks change with every
 * request and so cannot be kept in a heap. */
#ifndef CACHE_POOL_H
#define CACHE_POOL_H

#include <mine/policy_hooks.h>

#include "cache/twister.h"

/* It holds all that a rank needs, so that a candidate costs one trip to memory. */
typedef struct {
    uint32_t object;
    uint32_t position; /* Of its last request, or of its next. */
    uint32_t group;    /* The policy's to use. */
    float size;
} pool_entry;

typedef struct {
    pool_entry *entries;
    uint32_t count;
    uint32_t *place; /* By object: its index in `entries`. */
    uint32_t samples;
    twister random;
} candidate_pool;

#define SAMPLES_PARAMETER                                                                          \
    {                                                                                              \
        .key = "samples", .help = "candidates for each eviction", .initial = 64, .lowest = 1,      \
        .highest = 65536, .whole = true                                                            \
    }

/* Call pool_clear even if it fails. */
bool pool_init(candidate_pool *pool, const mine_cache_setup *setup, uint32_t samples,
               mine_error *error);
void pool_clear(candidate_pool *pool);
bool pool_grow(candidate_pool *pool, const mine_cache_setup *setup, uint32_t old_count,
               mine_error *error);
void pool_add(candidate_pool *pool, pool_entry entry);
void pool_remove(candidate_pool *pool, uint32_t object);

static inline pool_entry *pool_find(const candidate_pool *pool, uint32_t object)
{
    return &pool->entries[pool->place[object]];
}

/* A pool no larger than the sample is examined whole. */
static inline uint32_t pool_sample_size(const candidate_pool *pool)
{
    return pool->count < pool->samples ? pool->count : pool->samples;
}

static inline const pool_entry *pool_draw(candidate_pool *pool, uint32_t draw)
{
    return &pool->entries[pool->count <= pool->samples ? draw
                                                       : twister_below(&pool->random, pool->count)];
}

#endif
