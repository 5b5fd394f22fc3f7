#include "advice/scenario.h"

#include "base/map.h"
#include "cache/queue.h"

/* nginx's header in a cache file, with a typical reply's, and the usual block of a file system. */
#define FILE_OVERHEAD 605
#define FILE_BLOCK 4096
/* Sums of sizes stay far from overflow, whatever a log claims. */
#define LARGEST_BODY (UINT64_C(1) << 40)

typedef struct {
    mine_time fetched, used;
    uint32_t last_request; /* Plus one; 0 if there was none. */
    uint16_t uses;
    bool held;
} key_state;

typedef struct {
    const scenario *scene;
    key_state *keys;
    queue_link *links; /* NULL if the cache has no size. */
    id_queue queue;
    uint64_t held_bytes;
    uint32_t purged_at;
} running_cache;

cache_limits cache_limits_new(uint64_t bytes, mine_time ttl)
{
    cache_limits limits = {.bytes = bytes, .inactive = MINE_FOREVER, .min_uses = 1};
    for (size_t group = 0; group < GROUP_LIMIT; group++)
        limits.ttl[group] = ttl;
    return limits;
}

uint64_t eviction_charge(eviction_order order, uint64_t size)
{
    return order == EVICTS_LRU_BLOCKS
               ? (size + FILE_OVERHEAD + FILE_BLOCK - 1) / FILE_BLOCK * FILE_BLOCK
               : size;
}

static bool has_compressed_copy(const log_survey *survey, const uint8_t *varies, uint32_t request)
{
    return varies[survey_group(survey, request)] == VARIES_BY_ENCODING &&
           survey->is_compressed[request];
}

bool request_keys_init(request_keys *keys, const log_survey *survey, const uint32_t *merged,
                       const uint8_t *varies, mine_error *error)
{
    const mine_log *log = survey->log;
    id_map variants = {0};
    *keys = (request_keys){.of_request = NEW(uint32_t, log->count, error)};
    bool ok = keys->of_request != NULL;
    for (uint32_t i = 0; ok && i < log->count; i++) {
        const uint8_t reply = survey->reply[i];
        const uint8_t variation = varies[survey_group(survey, i)];
        const bool is_variant = variation == VARIES_BY_AGENT || variation == VARIES_BY_CLIENT ||
                                has_compressed_copy(survey, varies, i);
        uint32_t key = reply == REPLY_OTHER ? MINE_NONE : merged[log->object[i]];
        if (key != MINE_NONE && (reply >= REPLY_STATUS || is_variant)) {
            const uint32_t who = variation == VARIES_BY_AGENT    ? survey_agent(survey, i)
                                 : variation == VARIES_BY_CLIENT ? log->client[i]
                                                                 : 0;
            key = id_map_add(&variants, mix_bits(pair_key(key, who)) + MAX(reply, REPLY_PART),
                             survey->object_count + (uint32_t)variants.count, error);
            ok = key != MINE_NONE;
        }
        keys->of_request[i] = key;
    }
    keys->count = survey->object_count + (uint32_t)variants.count;
    id_map_clear(&variants);
    if (!ok || !(keys->size = NEW(uint64_t, keys->count, error)))
        return false;
    for (uint32_t i = 0; i < log->count; i++) {
        const uint32_t key = keys->of_request[i];
        const uint64_t size =
            survey->reply[i] >= REPLY_STATUS || has_compressed_copy(survey, varies, i)
                ? log->bytes[i]
                : survey->size[log->object[i]];
        if (key != MINE_NONE)
            keys->size[key] = MAX(keys->size[key], MIN(size, LARGEST_BODY));
    }
    return true;
}

void request_keys_clear(request_keys *keys)
{
    free(keys->of_request);
    free(keys->size);
    *keys = (request_keys){0};
}

static uint64_t charge_of(const running_cache *cache, uint32_t key)
{
    return eviction_charge(cache->scene->limits.order, cache->scene->keys.size[key]);
}

static void forget(running_cache *cache, uint32_t key)
{
    if (cache->keys[key].held && cache->links) {
        queue_remove(&cache->queue, cache->links, key);
        cache->held_bytes -= charge_of(cache, key);
    }
    cache->keys[key].held = false;
    cache->keys[key].uses = 0;
}

static void store(running_cache *cache, uint32_t key, mine_time now)
{
    const uint64_t room = cache->scene->limits.bytes;
    forget(cache, key);
    if (cache->links && charge_of(cache, key) > room)
        return;
    cache->keys[key].held = true;
    cache->keys[key].fetched = now;
    if (!cache->links)
        return;
    queue_push(&cache->queue, cache->links, key);
    for (cache->held_bytes += charge_of(cache, key); cache->held_bytes > room;)
        forget(cache, cache->queue.oldest);
}

static bool serve(running_cache *cache, const log_survey *survey, uint32_t request)
{
    const cache_limits *limits = &cache->scene->limits;
    const uint32_t key = cache->scene->keys.of_request[request];
    const uint32_t group = survey_group(survey, request);
    const mine_time now = survey->log->time[request];
    key_state *state = &cache->keys[key];
    const bool is_first = state->last_request == 0;
    if (state->last_request <= cache->purged_at || now - state->used > limits->inactive)
        forget(cache, key);
    state->last_request = request + 1;
    state->used = now;

    const mine_time age = now - state->fetched;
    if (state->held && age <= limits->ttl[group]) {
        if (cache->links && limits->order != EVICTS_FIFO)
            queue_renew(&cache->queue, cache->links, key);
        if (age > limits->ttl[group] - limits->grace)
            state->fetched = now;
        return cache->scene->role[request] != ROLE_OVERLAPS || age > limits->fetch[group];
    }
    /* The real cache may have had a copy before the log began. */
    const bool was_warm = is_first && survey_found(survey, request);
    if (was_warm || state->held || ++state->uses >= limits->min_uses)
        store(cache, key, now);
    return was_warm &&
           (survey->verdict[request] == MINE_VERDICT_HIT || limits->ttl[group] == MINE_FOREVER);
}

static hit_ratios run(running_cache *cache, const log_survey *survey)
{
    const mine_log *log = survey->log;
    const cache_limits *limits = &cache->scene->limits;
    hit_ratios hit = {0};
    hit_ratios all = {0};
    size_t purge = 0;
    for (uint32_t i = 0; i < log->count; i++) {
        if (purge < limits->purge_count && limits->purges[purge] == i)
            cache->purged_at = limits->purges[purge++];
        const uint8_t role = cache->scene->role[i];
        if (role == ROLE_GONE)
            continue;
        all.hits++;
        all.bytes += (double)log->bytes[i];
        if (role <= ROLE_OVERLAPS ? serve(cache, survey, i)
                                  : survey->verdict[i] == MINE_VERDICT_HIT) {
            hit.hits++;
            hit.bytes += (double)log->bytes[i];
        }
    }
    return (hit_ratios){hit.hits / MAX(all.hits, 1), hit.bytes / MAX(all.bytes, 1)};
}

bool scenario_replay(const scenario *scene, const log_survey *survey, hit_ratios *ratios,
                     mine_error *error)
{
    running_cache cache = {
        .scene = scene, .keys = NEW(key_state, scene->keys.count, error), .queue = EMPTY_QUEUE};
    const bool ok = cache.keys && (scene->limits.bytes == UINT64_MAX ||
                                   (cache.links = NEW(queue_link, scene->keys.count, error)));
    if (ok)
        *ratios = run(&cache, survey);
    free(cache.keys);
    free(cache.links);
    return ok;
}
