#include "cache/live.h"

#include <string.h>

#include "base/array.h"

#define FIRST_IDS 64

static void let_go(mine_live *live, uint32_t id, mine_live_reason reason)
{
    live_entry *entry = &live->keys.entries[id];
    if (!entry->key)
        return;
    const mine_live_item item = {
        {entry->key, entry->key_length}, entry->value, live->cache->room[id]};
    live->values--;
    live->bytes -= item.size;
    if (live->options.leave)
        live->options.leave(live->options.listener, &item, reason);
    free(entry->key);
    entry->key = NULL;
}

static void hear_of_eviction(void *live, uint32_t id)
{
    let_go(live, id, MINE_LIVE_EVICTED);
}

static mine_cache *start_cache(mine_live *live, const mine_policy_choice *choice, uint32_t id_count,
                               mine_error *error)
{
    const mine_cache_setup setup = {.capacity = live->options.capacity,
                                    .object_count = id_count,
                                    .seed = live->options.seed,
                                    .key_hash = live->keys.hash};
    mine_cache *cache = cache_new(choice, &setup, MINE_FOREVER, error);
    if (cache) {
        cache->evicted = hear_of_eviction;
        cache->listener = live;
    }
    return cache;
}

static bool choose_policy(const char *text, mine_policy_choice *choice, mine_error *error)
{
    if (!mine_policy_parse(mine_text_of(text ? text : "lru"), (mine_policy_list){0}, choice, error))
        return false;
    const mine_policy *policy = choice->policy;
    const char *fault = policy->offline                         ? "it sees the future"
                        : policy->needs || choice->prefetch > 0 ? "it needs a model"
                        : !policy->grow || !policy->remove      ? "it is only for replays"
                                                                : NULL;
    return !fault ||
           MINE_FAIL(error, MINE_BAD_USAGE, "a live cache cannot run %s: %s", text, fault);
}

mine_live *mine_live_new(const mine_live_options *options, mine_error *error)
{
    if (options->capacity == 0) {
        mine_error_set(error, MINE_BAD_USAGE, "a capacity of 0 leaves no room for anything");
        return NULL;
    }
    mine_policy_choice choice;
    mine_live *live =
        choose_policy(options->policy, &choice, error) ? NEW(mine_live, 1, error) : NULL;
    if (!live)
        return NULL;
    live->options = *options;
    if (keys_init(&live->keys, FIRST_IDS, error) &&
        (live->cache = start_cache(live, &choice, FIRST_IDS, error)))
        return live;
    mine_live_free(live);
    return NULL;
}

void mine_live_free(mine_live *live)
{
    if (!live)
        return;
    for (uint32_t id = 0; id < live->keys.used; id++)
        let_go(live, id, MINE_LIVE_CLOSED);
    cache_free(live->cache);
    keys_clear(&live->keys);
    free(live);
}

static mine_access access_to(uint32_t id, uint32_t position, uint64_t size, mine_time now)
{
    return (mine_access){.object = id,
                         .position = position,
                         .size = size,
                         .time = now,
                         .client = MINE_NONE,
                         .session = MINE_NONE,
                         .next = MINE_NONE};
}

/* Offers every value to a new policy. Without the memory for one, the old policy goes on with its
 * clock stopped. */
static void restart_policy(mine_live *live, mine_time now)
{
    mine_error error;
    mine_cache *old = live->cache;
    mine_cache *fresh = start_cache(live, &old->choice, old->setup.object_count, &error);
    if (!fresh)
        return;
    live->position = 0;
    for (uint32_t id = 0; id < live->keys.used; id++) {
        if (!live->keys.entries[id].key)
            continue;
        const mine_access access = access_to(id, live->position++, old->room[id], now);
        if (cache_fetch(fresh, &access) == MINE_REFUSED)
            let_go(live, id, MINE_LIVE_EVICTED);
    }
    live->cache = fresh;
    cache_free(old);
}

static uint32_t next_position(mine_live *live)
{
    return live->position < LIVE_LAST_POSITION ? live->position++ : live->position;
}

/* The id of a key that has a value, or MINE_NONE. Two keys with one hash share an id, and push each
 * other out; neither is ever given the other's value. */
static uint32_t find(const mine_live *live, mine_text key)
{
    const uint32_t id = id_map_find(&live->keys.ids, live_hash(key, live->options.seed));
    if (id == MINE_NONE)
        return MINE_NONE;
    const live_entry *entry = &live->keys.entries[id];
    return entry->key && entry->key_length == key.length &&
                   (key.length == 0 || memcmp(entry->key, key.data, key.length) == 0)
               ? id
               : MINE_NONE;
}

/* An expired value leaves, but as in a replay its copy keeps its place for the put that follows. */
bool mine_live_get(mine_live *live, mine_text key, mine_time now, void **value)
{
    if (live->position == LIVE_LAST_POSITION)
        restart_policy(live, now);
    const uint32_t id = find(live, key);
    if (id == MINE_NONE)
        return false;
    if (now > live->keys.entries[id].last_fresh) {
        let_go(live, id, MINE_LIVE_EXPIRED);
        return false;
    }
    if (value)
        *value = live->keys.entries[id].value;
    const mine_access access = access_to(id, next_position(live), live->cache->room[id], now);
    cache_demand(live->cache, &access);
    return true;
}

static mine_time last_fresh_time(mine_time now, mine_time ttl)
{
    mine_time last;
    return ttl == 0 || __builtin_add_overflow(now, ttl, &last) ? MINE_FOREVER : last;
}

/* A failure of the policy is told once, by a put that stored nothing. */
static mine_live_result refusal(mine_live *live, mine_error *error)
{
    if (cache_check(live->cache, error))
        return MINE_LIVE_REFUSED;
    live->cache->failure.status = MINE_OK;
    return MINE_LIVE_FAILED;
}

mine_live_result mine_live_put(mine_live *live, mine_live_item item, mine_time now, mine_time ttl,
                               mine_error *error)
{
    if (live->position == LIVE_LAST_POSITION)
        restart_policy(live, now);
    const uint64_t hash = live_hash(item.key, live->options.seed);
    const uint32_t id = keys_bind(&live->keys, live->cache, hash, live->position, error);
    if (id == MINE_NONE)
        return MINE_LIVE_FAILED;
    let_go(live, id, MINE_LIVE_REPLACED);
    char *key = NEW(char, item.key.length, error);
    if (!key)
        return MINE_LIVE_FAILED;
    if (item.key.length)
        memcpy(key, item.key.data, item.key.length);
    mine_access access = access_to(id, next_position(live), MAX(item.size, 1), now);
    access.ttl = ttl ? ttl : MINE_FOREVER;
    if (cache_fetch(live->cache, &access) == MINE_REFUSED) {
        free(key);
        return refusal(live, error);
    }
    live->keys.entries[id] = (live_entry){.key = key,
                                          .key_length = item.key.length,
                                          .value = item.value,
                                          .last_fresh = last_fresh_time(now, ttl),
                                          .is_bound = true};
    live->values++;
    live->bytes += access.size;
    return MINE_LIVE_STORED;
}

bool mine_live_remove(mine_live *live, mine_text key)
{
    const uint32_t id = find(live, key);
    if (id == MINE_NONE)
        return false;
    let_go(live, id, MINE_LIVE_REMOVED);
    cache_drop(live->cache, id);
    return true;
}

mine_live_usage mine_live_usage_of(const mine_live *live)
{
    return (mine_live_usage){live->values, live->bytes, live->keys.ids.count};
}

uint32_t mine_live_shard(mine_text key, uint64_t seed, uint32_t count)
{
    return (uint32_t)((live_hash(key, ~seed) >> 32) * count >> 32);
}
