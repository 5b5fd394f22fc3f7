#include "cache/live_keys.h"

#define XXH_INLINE_ALL
#ifdef __clang_analyzer__
#undef XXH_INLINE_ALL
#endif
#include <xxhash.h>

#include "base/array.h"
#include "cache/growth.h"

/* The ids looked at for each new key. So about a quarter are waiting to be freed, and no call stops
 * to sweep them all. */
#define SWEPT_PER_KEY 4
#define ID_LIMIT (UINT32_C(1) << 30)

uint64_t live_hash(mine_text key, uint64_t seed)
{
    return XXH3_64bits_withSeed(key.data, key.length, seed);
}

bool keys_init(live_keys *keys, uint32_t count, mine_error *error)
{
    *keys = (live_keys){.hash = NEW(uint64_t, count, error),
                        .entries = NEW(live_entry, count, error),
                        .first_free = MINE_NONE};
    return keys->hash && keys->entries;
}

void keys_clear(live_keys *keys)
{
    id_map_clear(&keys->ids);
    free(keys->hash);
    free(keys->entries);
}

static void free_id(live_keys *keys, uint32_t id)
{
    keys->entries[id] = (live_entry){.next_free = keys->first_free};
    keys->first_free = id;
}

static void sweep(live_keys *keys, mine_cache *cache, uint32_t position)
{
    for (uint32_t i = 0; i < SWEPT_PER_KEY && keys->used; i++) {
        const uint32_t id = keys->hand = keys->hand + 1 < keys->used ? keys->hand + 1 : 0;
        if (cache->copy[id] != COPY_ABSENT || !keys->entries[id].is_bound ||
            (cache->policy.keeps_ghost && cache->policy.keeps_ghost(cache->state, id, position)))
            continue;
        id_map_remove(&keys->ids, keys->hash[id]);
        free_id(keys, id);
    }
}

static bool add_free_id(live_keys *keys, mine_cache *cache, mine_error *error)
{
    if (keys->used == ID_LIMIT)
        return MINE_FAIL(error, MINE_NO_MEMORY,
                         "one cache has room for 2^30 keys: use more shards");
    if (keys->used == cache->setup.object_count) {
        const uint32_t count = keys->used + keys->used / 2;
        if (!RESIZE(keys->hash, count, error))
            return false;
        cache->setup.key_hash = keys->hash;
        if (!RESIZE(keys->entries, count, error) || !cache_grow(cache, count, error))
            return false;
    }
    free_id(keys, keys->used++);
    return true;
}

uint32_t keys_bind(live_keys *keys, mine_cache *cache, uint64_t hash, uint32_t position,
                   mine_error *error)
{
    uint32_t id = id_map_find(&keys->ids, hash);
    if (id != MINE_NONE)
        return id;
    sweep(keys, cache, position);
    if (keys->first_free == MINE_NONE && !add_free_id(keys, cache, error))
        return MINE_NONE;
    id = id_map_add(&keys->ids, hash, keys->first_free, error);
    if (id == MINE_NONE)
        return MINE_NONE;
    keys->first_free = keys->entries[id].next_free;
    keys->entries[id].is_bound = true;
    keys->hash[id] = hash;
    return id;
}
