#include "cache/cache.h"

#include "base/array.h"

static bool start_policy(mine_cache *cache, mine_error *error)
{
    const mine_policy *policy = &cache->policy;
    if (policy->offline && !policy->create)
        return MINE_FAIL(error, MINE_BAD_USAGE, "%s is a bound on a whole trace, not a cache",
                         policy->name);
    if (!policy->create || !policy->destroy ||
        (!policy->serve && (!policy->evict || !policy->insert)))
        return MINE_FAIL(error, MINE_BAD_USAGE,
                         "policy %s lacks one of create, destroy, evict and insert", policy->name);
    cache->state = policy->create(&cache->setup, &cache->choice, &cache->failure);
    if (!cache->state && cache->failure.status == MINE_OK)
        mine_error_set(&cache->failure, MINE_NO_MEMORY, "policy %s could not start", policy->name);
    return cache_check(cache, error);
}

static bool make_arrays(mine_cache *cache, mine_error *error)
{
    mine_cache_setup *setup = &cache->setup;
    const bool learns = !setup->size, keeps_dropped = learns && !cache->policy.remove;
    /* Predictions have nothing for one more id, so with them a copy grows only into free room. */
    if (keeps_dropped && setup->ttl != MINE_FOREVER && !setup->predictions)
        cache->stand_in = setup->object_count++;
    const uint32_t count = setup->object_count;
    if (learns && !(setup->size = cache->learned = NEW(uint64_t, count, error)))
        return false;
    if (keeps_dropped && !(cache->own_room = NEW(uint64_t, count, error)))
        return false;
    cache->room = keeps_dropped ? cache->own_room : setup->size;
    return (cache->copy = NEW(uint8_t, count, error)) &&
           (setup->ttl == MINE_FOREVER || (cache->fetched = NEW(mine_time, count, error)));
}

mine_cache *cache_new(const mine_policy_choice *choice, const mine_cache_setup *setup,
                      mine_time ttl, mine_error *error)
{
    mine_cache *cache = NEW(mine_cache, 1, error);
    if (!cache)
        return NULL;
    cache->policy = *choice->policy;
    cache->choice = *choice;
    cache->setup = *setup;
    cache->free_bytes = setup->capacity;
    cache->setup.ttl = ttl;
    cache->stand_in = MINE_NONE;
    if (make_arrays(cache, error) && start_policy(cache, error))
        return cache;
    cache_free(cache);
    return NULL;
}

void cache_free(mine_cache *cache)
{
    if (!cache)
        return;
    if (cache->state)
        cache->policy.destroy(cache->state);
    free(cache->copy);
    free(cache->fetched);
    free(cache->learned);
    free(cache->own_room);
    free(cache);
}

bool cache_check(const mine_cache *cache, mine_error *error)
{
    if (cache->failure.status == MINE_OK)
        return true;
    *error = cache->failure;
    return false;
}

void cache_forget_prefetches(mine_cache *cache)
{
    for (uint32_t object = 0; object < cache->setup.object_count; object++)
        if (cache->copy[object] == COPY_PREFETCHED)
            cache->copy[object] = COPY_HELD;
}

static bool admit_nothing(void *state, const mine_access *newcomer, uint64_t excess)
{
    (void)state;
    (void)newcomer;
    (void)excess;
    return false;
}

static void remove_nothing(void *state, uint32_t object)
{
    (void)state;
    (void)object;
}

/* The policy's books are wrong now, so it might crash before the caller next looks for a failure.
 * It hears nothing more. */
void cache_report_bad_victim(mine_cache *cache, uint32_t victim)
{
    cache->policy.admit = admit_nothing;
    cache->policy.remove = remove_nothing;
    cache->policy.observe = cache->policy.hit = NULL;
    cache->policy.move = NULL;
    if (cache->failure.status == MINE_OK)
        mine_error_set(&cache->failure, MINE_BAD_USAGE,
                       "policy %s evicted object %u, which is not in the cache", cache->policy.name,
                       victim);
}
