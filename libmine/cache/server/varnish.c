/* Varnish's malloc storage: an LRU list, from which each fetch evicts for itself, up to a limit. */
#include "base/array.h"
#include "cache/queue.h"
#include "cache/server/server.h"

/* The server's fetch_chunksize and fetch_maxchunksize. */
#define SMALL_CHUNK (UINT64_C(16) << 10)
#define LARGEST_CHUNK (UINT64_C(256) << 20)
/* For this long after a size rule passes an object, its requests go straight to the origin. */
#define PASS_TIME (120 * MINE_SECOND)

typedef struct {
    mine_time fetched, moved;
    uint64_t body;    /* 0 if it is not stored. */
    mine_cause cause; /* Why not, where the cache's own record cannot tell. */
    bool is_passed;   /* Its last fetch left a hit-for-pass marker. */
} varnish_object;

typedef struct {
    uint32_t nuke_limit;
    mine_time lru_interval, ttl, lifetime; /* The lifetime includes the grace. */
    uint64_t max_object, admit, seed;
    uint64_t capacity, free_bytes;
    id_queue by_use, by_age;           /* The second is kept only if objects expire. */
    queue_link *use_links, *age_links; /* By object. */
    varnish_object *objects;
    const uint16_t *copies;
} varnish_state;

/* One fetch, as it takes storage. */
typedef struct {
    uint32_t refreshed; /* The copy that it replaces, which is in use and so cannot be evicted. */
    uint64_t evictions, eviction_limit;
    uint64_t taken;
} varnish_fetch;

static const mine_parameter parameters[] = {
    [VARNISH_NUKE_LIMIT] = {.key = "nuke_limit",
                            .help = "a fetch that needs more evictions than this fails",
                            .initial = 50,
                            .highest = INT32_MAX,
                            .whole = true},
    [VARNISH_LRU_INTERVAL] = {.key = "lru_interval",
                              .help = "a hit moves an object in the list at most this often",
                              .unit = MINE_UNIT_SECONDS,
                              .initial = 2,
                              .highest = LONGEST_SETTING},
    [VARNISH_DEFAULT_GRACE] = {.key = "default_grace",
                               .help = "an expired copy still serves for this long",
                               .unit = MINE_UNIT_SECONDS,
                               .initial = 10,
                               .highest = LONGEST_SETTING},
    [VARNISH_MAX_OBJECT] = MAX_OBJECT_PARAMETER(0),
    [VARNISH_ADMIT] = {.key = "admit",
                       .help = "store a body with the chance (admit / size)^2; 0 stores all",
                       .unit = MINE_UNIT_BYTES,
                       .highest = LARGEST_SETTING},
};

static void destroy(void *state)
{
    varnish_state *varnish = state;
    free(varnish->use_links);
    free(varnish->age_links);
    free(varnish->objects);
    free(varnish);
}

static void *create(const mine_cache_setup *setup, const mine_policy_choice *choice,
                    mine_error *error)
{
    varnish_state *varnish = NEW(varnish_state, 1, error);
    if (!varnish)
        return NULL;
    const mine_time grace = duration_of(choice->values[VARNISH_DEFAULT_GRACE]);
    const bool expires = setup->ttl < MINE_FOREVER - grace;
    *varnish =
        (varnish_state){.nuke_limit = (uint32_t)choice->values[VARNISH_NUKE_LIMIT],
                        .lru_interval = duration_of(choice->values[VARNISH_LRU_INTERVAL]),
                        .ttl = setup->ttl,
                        .lifetime = expires ? setup->ttl + grace : MINE_FOREVER,
                        .max_object = largest_body(choice->values[VARNISH_MAX_OBJECT]),
                        .admit = (uint64_t)choice->values[VARNISH_ADMIT],
                        .seed = setup->seed,
                        .copies = setup->copies,
                        .capacity = setup->capacity,
                        .free_bytes = setup->capacity,
                        .by_use = EMPTY_QUEUE,
                        .by_age = EMPTY_QUEUE,
                        .use_links = NEW(queue_link, setup->object_count, error),
                        .age_links = NEW(queue_link, expires ? setup->object_count : 0, error),
                        .objects = NEW(varnish_object, setup->object_count, error)};
    if (varnish->use_links && varnish->age_links && varnish->objects)
        return varnish;
    destroy(varnish);
    return NULL;
}

static void release(varnish_state *varnish, uint32_t id, mine_cause cause)
{
    varnish_object *object = &varnish->objects[id];
    queue_remove(&varnish->by_use, varnish->use_links, id);
    if (varnish->lifetime != MINE_FOREVER)
        queue_remove(&varnish->by_age, varnish->age_links, id);
    varnish->free_bytes += (object->body + VARNISH_OVERHEAD) * server_copies(varnish->copies, id);
    *object = (varnish_object){.cause = cause};
}

static bool evict_one(varnish_state *varnish, varnish_fetch *fetch)
{
    uint32_t victim = varnish->by_use.oldest;
    if (victim != MINE_NONE && victim == fetch->refreshed)
        victim = varnish->use_links[victim].newer;
    if (victim == MINE_NONE || fetch->evictions >= fetch->eviction_limit)
        return false;
    fetch->evictions += server_copies(varnish->copies, victim);
    release(varnish, victim, CAUSE_UNTOLD);
    return true;
}

/* Each chunk is halved until it fits or is small. Only then is an object evicted. */
static bool allocate(varnish_state *varnish, varnish_fetch *fetch, uint64_t bytes)
{
    while (bytes > varnish->free_bytes) {
        uint64_t chunk = MIN(bytes, LARGEST_CHUNK);
        while (chunk > varnish->free_bytes && chunk > SMALL_CHUNK)
            chunk /= 2;
        if (chunk > varnish->free_bytes) {
            if (!evict_one(varnish, fetch))
                return false;
            continue;
        }
        if (chunk == LARGEST_CHUNK)
            chunk = varnish->free_bytes - varnish->free_bytes % LARGEST_CHUNK;
        varnish->free_bytes -= chunk;
        fetch->taken += chunk;
        bytes -= chunk;
    }
    varnish->free_bytes -= bytes;
    fetch->taken += bytes;
    return true;
}

/* False if the fetch fails. What it evicted stays evicted, and an old copy stays. */
static bool store(varnish_state *varnish, const mine_access *access, uint64_t body)
{
    const uint32_t id = access->object;
    varnish_object *object = &varnish->objects[id];
    const uint64_t copies = server_copies(varnish->copies, id);
    varnish_fetch fetch = {.refreshed = id, .eviction_limit = varnish->nuke_limit * copies};
    if (!allocate(varnish, &fetch, VARNISH_OVERHEAD * copies) ||
        !allocate(varnish, &fetch, body * copies)) {
        varnish->free_bytes += fetch.taken;
        return false;
    }
    if (object->body)
        release(varnish, id, CAUSE_UNTOLD);
    *object = (varnish_object){.fetched = access->time, .moved = access->time, .body = body};
    queue_push(&varnish->by_use, varnish->use_links, id);
    if (varnish->lifetime != MINE_FOREVER)
        queue_push(&varnish->by_age, varnish->age_links, id);
    return true;
}

static bool wins_draw(const varnish_state *varnish, const mine_access *access)
{
    if (varnish->admit == 0 || access->size <= varnish->admit)
        return true;
    const double ratio = (double)varnish->admit / (double)access->size;
    return server_draw(varnish->seed, access) < ratio * ratio;
}

/* In its grace a copy still serves, while a conditional fetch makes a new one beside it. */
static mine_service serve_hit(varnish_state *varnish, const mine_access *access)
{
    varnish_object *object = &varnish->objects[access->object];
    if (access->time - object->moved >= varnish->lru_interval) {
        queue_renew(&varnish->by_use, varnish->use_links, access->object);
        object->moved = access->time;
    }
    if (access->time - object->fetched >= varnish->ttl)
        store(varnish, access, object->body);
    return (mine_service){.outcome = MINE_HIT};
}

static mine_service serve_miss(varnish_state *varnish, const mine_access *access)
{
    varnish_object *object = &varnish->objects[access->object];
    mine_service service = {.outcome = MINE_REFUSED, .cause = object->cause};
    object->cause = CAUSE_UNTOLD;
    if (access->size > MIN(varnish->max_object, varnish->capacity))
        service.cause = MINE_CAUSE_TOO_LARGE;
    service.passed_on = object->is_passed && access->time - object->fetched < PASS_TIME;
    if (service.passed_on || access->size == 0)
        return service;
    if (access->size <= varnish->max_object && wins_draw(varnish, access)) {
        service.failed = !store(varnish, access, access->size);
        service.outcome = service.failed ? MINE_REFUSED : MINE_ADMITTED;
    } else if (access->size > MIN(varnish->max_object, VARNISH_PASS_ABOVE)) {
        object->is_passed = true;
        object->fetched = access->time;
    }
    return service;
}

static mine_service serve(void *state, const mine_access *access)
{
    varnish_state *varnish = state;
    while (varnish->by_age.oldest != MINE_NONE &&
           access->time - varnish->objects[varnish->by_age.oldest].fetched >= varnish->lifetime)
        release(varnish, varnish->by_age.oldest, MINE_CAUSE_EXPIRED);
    return varnish->objects[access->object].body ? serve_hit(varnish, access)
                                                 : serve_miss(varnish, access);
}

static const void *busiest_array(const void *state, size_t *item_size)
{
    const varnish_state *varnish = state;
    *item_size = sizeof *varnish->objects;
    return varnish->objects;
}

const mine_policy policy_varnish = {
    .name = "varnish",
    .summary = "A model of Varnish's malloc storage",
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .create = create,
    .destroy = destroy,
    .serve = serve,
    .busiest_array = busiest_array,
};
