/* The one find, evict and insert loop. It is inline because a replay spends its time here. */
#ifndef CACHE_CACHE_H
#define CACHE_CACHE_H

#include <mine/policy_hooks.h>

typedef struct mine_cache mine_cache;

enum {
    COPY_ABSENT,
    COPY_HELD,
    COPY_PREFETCHED, /* Held, and not asked for yet. */
    COPY_DROPPED     /* Gone, but still listed by a policy that has no way to remove it. */
};

struct mine_cache {
    mine_policy policy;
    void *state;
    mine_policy_choice choice;
    mine_cache_setup setup;
    uint64_t free_bytes;
    uint8_t *copy;      /* By object. */
    mine_time *fetched; /* By object; NULL if nothing expires. */
    /* By object, if the cache learns sizes: what `setup.size` points to. Otherwise NULL. */
    uint64_t *learned;
    /* By object: the room that it takes. That is `setup.size`, unless the policy cannot remove, and
     * so must go on seeing the size that it was first given. Then it is `own_room`. */
    const uint64_t *room;
    uint64_t *own_room;
    uint32_t stand_in; /* The id that asks such a policy for room, or MINE_NONE. */
    void (*evicted)(void *listener, uint32_t object);
    void *listener;
    mine_error failure;
};

/* As their namesakes in <mine/cache.h>, but the setup comes with all that it says of a model. */
mine_cache *cache_new(const mine_policy_choice *choice, const mine_cache_setup *setup,
                      mine_time ttl, mine_error *error);
void cache_free(mine_cache *cache);
bool cache_check(const mine_cache *cache, mine_error *error);

/* Makes every prefetched copy an ordinary one, so that its first hit is not credited. */
void cache_forget_prefetches(mine_cache *cache);
void cache_report_bad_victim(mine_cache *cache, uint32_t victim);

/* These are for a cache that learns sizes. */
/* Serves a request or a prefetch. */
mine_outcome cache_access_sized(mine_cache *cache, const mine_access *access);
/* Serves one whose copy, if there is any, will not do. */
mine_outcome cache_fetch(mine_cache *cache, const mine_access *access);
/* Makes room for more ids. Nothing expires, and the policy can remove and grow. */
bool cache_grow(mine_cache *cache, uint32_t object_count, mine_error *error);
/* Takes out a copy that is held. The listener is not told. */
void cache_drop(mine_cache *cache, uint32_t object);

static inline bool cache_has_copy(const mine_cache *cache, uint32_t object)
{
    return cache->copy[object] == COPY_HELD || cache->copy[object] == COPY_PREFETCHED;
}

static inline bool cache_has_expired(const mine_cache *cache, uint32_t object, mine_time time)
{
    return cache->fetched && time - cache->fetched[object] > cache->setup.ttl;
}

static inline void cache_store(mine_cache *cache, const mine_access *access)
{
    cache->copy[access->object] = access->prefetch ? COPY_PREFETCHED : COPY_HELD;
    if (cache->fetched)
        cache->fetched[access->object] = access->time;
}

static inline bool cache_make_room(mine_cache *cache, const mine_access *newcomer)
{
    while (newcomer->size > cache->free_bytes) {
        const uint32_t victim = cache->policy.evict(cache->state, newcomer);
        if (victim == newcomer->object)
            return false;
        if (victim >= cache->setup.object_count || cache->copy[victim] == COPY_ABSENT) {
            cache_report_bad_victim(cache, victim);
            return false;
        }
        cache->copy[victim] = COPY_ABSENT;
        cache->free_bytes += cache->room[victim];
        if (cache->evicted)
            cache->evicted(cache->listener, victim);
    }
    return true;
}

static inline mine_outcome cache_offer(mine_cache *cache, const mine_access *newcomer)
{
    const uint64_t size = newcomer->size;
    if (size > cache->setup.capacity)
        return MINE_REFUSED;
    if (cache->policy.admit &&
        !cache->policy.admit(cache->state, newcomer,
                             size > cache->free_bytes ? size - cache->free_bytes : 0))
        return MINE_REFUSED;
    if (!cache_make_room(cache, newcomer))
        return MINE_REFUSED;
    cache->free_bytes -= size;
    cache_store(cache, newcomer);
    cache->policy.insert(cache->state, newcomer);
    return MINE_ADMITTED;
}

/* Serves a request that is not a prefetch, and has the size that the setup has. */
static inline mine_outcome cache_demand(mine_cache *cache, const mine_access *access)
{
    if (cache->policy.observe)
        cache->policy.observe(cache->state, access);
    const uint8_t copy = cache->copy[access->object];
    if (copy == COPY_ABSENT)
        return cache_offer(cache, access);
    if (cache->policy.hit)
        cache->policy.hit(cache->state, access);
    if (cache_has_expired(cache, access->object, access->time)) {
        cache_store(cache, access);
        return MINE_REFRESHED;
    }
    if (copy == COPY_HELD)
        return MINE_HIT;
    cache->copy[access->object] = COPY_HELD;
    return MINE_PREFETCH_HIT;
}

#endif
