#include "cache/pool.h"

#include "base/array.h"
#include "cache/growth.h"

bool pool_init(candidate_pool *pool, const mine_cache_setup *setup, uint32_t samples,
               mine_error *error)
{
    *pool = (candidate_pool){.entries = NEW(pool_entry, setup->object_count, error),
                             .place = NEW(uint32_t, setup->object_count, error),
                             .samples = samples};
    twister_seed(&pool->random, setup->seed);
    return pool->entries && pool->place;
}

void pool_clear(candidate_pool *pool)
{
    free(pool->entries);
    free(pool->place);
}

void pool_add(candidate_pool *pool, pool_entry entry)
{
    pool->place[entry.object] = pool->count;
    pool->entries[pool->count++] = entry;
}

void pool_remove(candidate_pool *pool, uint32_t object)
{
    const pool_entry last = pool->entries[--pool->count];
    *pool_find(pool, object) = last;
    pool->place[last.object] = pool->place[object];
}

bool pool_grow(candidate_pool *pool, const mine_cache_setup *setup, uint32_t old_count,
               mine_error *error)
{
    return GROW(pool->entries, old_count, setup->object_count, error) &&
           GROW(pool->place, old_count, setup->object_count, error);
}
