/* One cache for a caller who steps it. Here models and URLs become the plain data that it takes. */
#include <mine/cache.h>
#include <mine/url.h>

#include "cache/cache.h"
#include "replay/model_parts.h"

static mine_name_facts read_name(mine_text name)
{
    const mine_text url = mine_name_split(name).url;
    const mine_type type = mine_url_type(url);
    return (mine_name_facts){.path = mine_url_split(url).path,
                             .is_document = type == MINE_TYPE_DOCUMENT,
                             .is_image = type == MINE_TYPE_IMAGE,
                             .is_other_asset = type > MINE_TYPE_IMAGE};
}

mine_cache *mine_cache_new(const mine_policy_choice *choice, const mine_cache_setup *setup,
                           mine_time ttl, mine_error *error)
{
    if (!mine_policy_check(choice, setup->model, error))
        return NULL;
    mine_cache_setup whole = *setup;
    whole.mined = model_as_mined(setup->model);
    whole.read_name = read_name;
    return cache_new(choice, &whole, ttl, error);
}

void mine_cache_free(mine_cache *cache)
{
    cache_free(cache);
}

void mine_cache_listen(mine_cache *cache, void (*evicted)(void *listener, uint32_t object),
                       void *listener)
{
    cache->evicted = evicted;
    cache->listener = listener;
}

bool mine_cache_holds(const mine_cache *cache, uint32_t object, mine_time time)
{
    return cache_has_copy(cache, object) && !cache_has_expired(cache, object, time);
}

uint64_t mine_cache_used(const mine_cache *cache)
{
    return cache->setup.capacity - cache->free_bytes;
}

mine_outcome mine_cache_access(mine_cache *cache, const mine_access *access)
{
    if (cache->policy.serve)
        return access->prefetch ? MINE_REFUSED : cache->policy.serve(cache->state, access).outcome;
    if (cache->learned)
        return cache_access_sized(cache, access);
    if (!access->prefetch)
        return cache_demand(cache, access);
    if (cache->copy[access->object] == COPY_ABSENT)
        return cache_offer(cache, access);
    if (!cache_has_expired(cache, access->object, access->time))
        return MINE_HIT;
    cache_store(cache, access);
    return MINE_REFRESHED;
}

void mine_cache_move(mine_cache *cache, const mine_move *move)
{
    if (cache->policy.move)
        cache->policy.move(cache->state, move);
}

bool mine_cache_check(const mine_cache *cache, mine_error *error)
{
    return cache_check(cache, error);
}
