/* nginx's proxy cache: one LRU queue of keys, with or without a file. Workers store without looking
 * at the size of the cache; a manager wakes now and then, and removes the inactive and the excess.
 */
#include "base/array.h"
#include "cache/queue.h"
#include "cache/server/server.h"

/* In seconds, as all times here are. */
#define LONGEST_SLEEP 10

typedef struct {
    int64_t requested, fetched;
    uint64_t blocks;  /* Of its file; 0 without one. */
    uint32_t uses;    /* Up to min_uses; 0 for a key that is not in the queue. */
    mine_cause cause; /* Why it has no file, where the cache's own record cannot tell. */
} nginx_key;

typedef struct {
    int64_t inactive, ttl;
    uint32_t min_uses;
    uint64_t max_object, ladder, seed;
    uint64_t blocks, block_limit;
    int64_t wakes; /* The manager's next run; INT64_MIN before the first request. */
    id_queue queue;
    queue_link *links; /* By object. */
    nginx_key *keys;   /* By object. */
    const uint16_t *copies;
} nginx_state;

static const mine_parameter parameters[] = {
    [NGINX_INACTIVE] = {.key = "inactive",
                        .help = "what is not requested for this long is removed",
                        .unit = MINE_UNIT_SECONDS,
                        .initial = 600,
                        .highest = LONGEST_SETTING},
    [NGINX_MIN_USES] = {.key = "min_uses",
                        .help = "store on this request for a key",
                        .initial = 1,
                        .lowest = 1,
                        .highest = 1000,
                        .whole = true},
    [NGINX_MAX_OBJECT] = MAX_OBJECT_PARAMETER(0),
    [NGINX_LADDER] = {.key = "ladder",
                      .help = "each doubling above this size quarters the chance to be stored",
                      .unit = MINE_UNIT_BYTES,
                      .highest = LARGEST_SETTING},
};

static void destroy(void *state)
{
    nginx_state *nginx = state;
    free(nginx->links);
    free(nginx->keys);
    free(nginx);
}

static void *create(const mine_cache_setup *setup, const mine_policy_choice *choice,
                    mine_error *error)
{
    nginx_state *nginx = NEW(nginx_state, 1, error);
    if (!nginx)
        return NULL;
    *nginx = (nginx_state){.inactive = (int64_t)ceil(choice->values[NGINX_INACTIVE]),
                           .ttl = whole_seconds(setup->ttl),
                           .min_uses = (uint32_t)choice->values[NGINX_MIN_USES],
                           .max_object = largest_body(choice->values[NGINX_MAX_OBJECT]),
                           .ladder = (uint64_t)choice->values[NGINX_LADDER],
                           .seed = setup->seed,
                           .copies = setup->copies,
                           .block_limit = setup->capacity / DISK_BLOCK,
                           .wakes = INT64_MIN,
                           .queue = EMPTY_QUEUE,
                           .links = NEW(queue_link, setup->object_count, error),
                           .keys = NEW(nginx_key, setup->object_count, error)};
    if (nginx->links && nginx->keys)
        return nginx;
    destroy(nginx);
    return NULL;
}

static void remove_oldest(nginx_state *nginx, mine_cause cause)
{
    nginx_key *key = &nginx->keys[queue_pop(&nginx->queue, nginx->links)];
    if (key->blocks)
        key->cause = key->blocks >= nginx->block_limit ? MINE_CAUSE_TOO_LARGE : cause;
    nginx->blocks -= key->blocks;
    key->blocks = key->uses = 0;
}

/* When the oldest key becomes inactive. */
static int64_t next_inactive(const nginx_state *nginx)
{
    const uint32_t oldest = nginx->queue.oldest;
    return oldest == MINE_NONE ? INT64_MAX : nginx->keys[oldest].requested + nginx->inactive;
}

/* The manager settles when to wake next before it looks at the size. */
static void run_manager(nginx_state *nginx)
{
    const int64_t now = nginx->wakes;
    while (next_inactive(nginx) <= now)
        remove_oldest(nginx, MINE_CAUSE_INACTIVE);
    nginx->wakes = MIN(now + LONGEST_SLEEP, next_inactive(nginx));
    while (nginx->blocks >= nginx->block_limit && nginx->queue.oldest != MINE_NONE)
        remove_oldest(nginx, CAUSE_UNTOLD);
}

static void advance(nginx_state *nginx, int64_t now)
{
    if (nginx->wakes == INT64_MIN)
        nginx->wakes = now;
    while (nginx->wakes <= now) {
        run_manager(nginx);
        /* Until a key becomes inactive, further runs find nothing to do. */
        const int64_t idle = MIN(now, next_inactive(nginx)) - nginx->wakes;
        if (idle > 0)
            nginx->wakes += idle - idle % LONGEST_SLEEP;
    }
}

static bool climbs_ladder(const nginx_state *nginx, const mine_access *access)
{
    double chance = 1;
    for (uint32_t rung = 0;
         nginx->ladder && rung < NGINX_LADDER_RUNGS && access->size > nginx->ladder << rung; rung++)
        chance /= 4;
    return chance == 1 || server_draw(nginx->seed, access) < chance;
}

static mine_service fetch(nginx_state *nginx, nginx_key *key, const mine_access *access)
{
    mine_service service = {.outcome = MINE_REFUSED,
                            .cause = key->blocks ? MINE_CAUSE_EXPIRED : key->cause};
    key->cause = CAUSE_UNTOLD;
    if (access->size > nginx->max_object)
        service.cause = MINE_CAUSE_TOO_LARGE;
    /* A size rule comes with proxy_cache_max_range_offset 0, which passes each range on. */
    service.passed_on = key->uses < nginx->min_uses ||
                        (access->range && (nginx->ladder || nginx->max_object != UINT64_MAX));
    if (!service.passed_on && access->size && access->size <= nginx->max_object &&
        climbs_ladder(nginx, access)) {
        service.outcome = key->blocks ? MINE_REFRESHED : MINE_ADMITTED;
        nginx->blocks -= key->blocks;
        key->blocks = file_blocks(access->size, NGINX_OVERHEAD) *
                      server_copies(nginx->copies, access->object);
        nginx->blocks += key->blocks;
        key->fetched = key->requested;
    } else if (!key->blocks && nginx->min_uses == 1) {
        queue_remove(&nginx->queue, nginx->links, access->object);
        key->uses = 0;
    }
    return service;
}

static mine_service serve(void *state, const mine_access *access)
{
    nginx_state *nginx = state;
    const int64_t now = whole_seconds(access->time);
    advance(nginx, now);
    nginx_key *key = &nginx->keys[access->object];
    if (key->uses)
        queue_remove(&nginx->queue, nginx->links, access->object);
    queue_push(&nginx->queue, nginx->links, access->object);
    key->uses += key->uses < nginx->min_uses;
    key->requested = now;
    if (key->blocks && now - key->fetched <= nginx->ttl)
        return (mine_service){.outcome = MINE_HIT};
    return fetch(nginx, key, access);
}

static const void *busiest_array(const void *state, size_t *item_size)
{
    const nginx_state *nginx = state;
    *item_size = sizeof *nginx->keys;
    return nginx->keys;
}

const mine_policy policy_nginx = {
    .name = "nginx",
    .summary = "A model of nginx's proxy cache",
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .create = create,
    .destroy = destroy,
    .serve = serve,
    .busiest_array = busiest_array,
};
