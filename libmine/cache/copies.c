/* Copies whose size is learned as they are fetched, and may be another the next time. */
#include "cache/cache.h"
#include "cache/growth.h"

bool cache_grow(mine_cache *cache, uint32_t object_count, mine_error *error)
{
    mine_cache_setup *setup = &cache->setup;
    const uint32_t old_count = setup->object_count;
    if (!GROW(cache->copy, old_count, object_count, error) ||
        !GROW(cache->learned, old_count, object_count, error))
        return false;
    cache->room = setup->size = cache->learned;
    setup->object_count = object_count;
    if (cache->policy.grow(cache->state, setup, old_count, error))
        return true;
    setup->object_count = old_count;
    return false;
}

void cache_drop(mine_cache *cache, uint32_t object)
{
    cache->free_bytes += cache->room[object];
    if (cache->own_room) {
        cache->own_room[object] = 0;
        cache->copy[object] = COPY_DROPPED;
    } else {
        cache->policy.remove(cache->state, object);
        cache->copy[object] = COPY_ABSENT;
    }
}

/* The request with the size that the policy knows the object by. */
static mine_access as_listed(const mine_cache *cache, const mine_access *access)
{
    mine_access listed = *access;
    listed.size = cache->learned[access->object];
    return listed;
}

static void learn_size(mine_cache *cache, const mine_access *newcomer)
{
    cache->learned[newcomer->object] = newcomer->size;
    if (cache->own_room)
        cache->own_room[newcomer->object] = newcomer->size;
}

static void observe(mine_cache *cache, const mine_access *access)
{
    if (cache->policy.observe && !access->prefetch)
        cache->policy.observe(cache->state, access);
}

/* If the object itself were the newcomer, nothing would tell its eviction from its refusal. */
static bool make_room_by_stand_in(mine_cache *cache, const mine_access *access)
{
    if (cache->stand_in == MINE_NONE)
        return false;
    mine_access stand_in = *access;
    stand_in.object = cache->stand_in;
    learn_size(cache, &stand_in);
    return (!cache->policy.admit ||
            cache->policy.admit(cache->state, &stand_in, stand_in.size - cache->free_bytes)) &&
           cache_make_room(cache, &stand_in);
}

/* Stores a copy of an object that the policy still lists. */
static mine_outcome revive(mine_cache *cache, const mine_access *access)
{
    const mine_access listed = as_listed(cache, access);
    observe(cache, &listed);
    if (access->size == 0 || access->size > cache->setup.capacity ||
        (access->size > cache->free_bytes && !make_room_by_stand_in(cache, access)))
        return MINE_REFUSED;
    if (cache->copy[access->object] == COPY_ABSENT) {
        learn_size(cache, access);
        return cache_offer(cache, access);
    }
    cache->own_room[access->object] = access->size;
    cache->free_bytes -= access->size;
    cache_store(cache, access);
    if (cache->policy.hit && !access->prefetch)
        cache->policy.hit(cache->state, &listed);
    return MINE_ADMITTED;
}

/* The copy keeps its place, as if the request had hit. */
static mine_outcome use_copy(mine_cache *cache, const mine_access *access)
{
    const mine_access listed = as_listed(cache, access);
    return access->prefetch ? MINE_HIT : cache_demand(cache, &listed);
}

mine_outcome cache_fetch(mine_cache *cache, const mine_access *access)
{
    if (cache_has_copy(cache, access->object)) {
        if (access->size == cache->room[access->object]) {
            use_copy(cache, access);
            cache_store(cache, access);
            return MINE_REFRESHED;
        }
        cache_drop(cache, access->object);
    }
    if (cache->copy[access->object] == COPY_DROPPED)
        return revive(cache, access);
    learn_size(cache, access);
    observe(cache, access);
    return access->size ? cache_offer(cache, access) : MINE_REFUSED;
}

mine_outcome cache_access_sized(mine_cache *cache, const mine_access *access)
{
    const bool is_fresh = cache_has_copy(cache, access->object) &&
                          !cache_has_expired(cache, access->object, access->time);
    return is_fresh ? use_copy(cache, access) : cache_fetch(cache, access);
}
