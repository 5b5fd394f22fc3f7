/* Squid's ufs store, with no memory cache before it. It stores while the directory is not over its
 * size, and once a second evicts towards the low-water mark. */
#include "base/array.h"
#include "base/heap.h"
#include "cache/server/server.h"

/* A second's evictions: this many at the low mark, and so many more for each step from the low
 * mark to the high one. */
#define LEAST_EVICTIONS 20
#define EVICTIONS_A_STEP 300

/* The choices of `policy`. */
typedef enum {
    ORDER_LRU,
    ORDER_GDSF,
    ORDER_LFUDA
} squid_order;

typedef struct {
    int64_t fetched; /* In seconds, as all times here are. */
    uint64_t body;   /* 0 if it is not stored. */
    uint64_t references;
} squid_object;

typedef struct {
    squid_order order;
    int64_t ttl;
    uint64_t max_object;
    uint64_t blocks;
    double block_limit;
    int64_t maintained; /* The last second whose evictions are done. */
    double inflation;   /* The key of the last victim. */
    id_heap heap;
    squid_object *objects;
    const uint16_t *copies;
} squid_state;

static const mine_parameter parameters[] = {
    [SQUID_POLICY] = {.key = "policy",
                      .help = "lru, heap GDSF or heap LFUDA",
                      .choices = "lru|gdsf|lfuda"},
    [SQUID_MAX_OBJECT] = MAX_OBJECT_PARAMETER(4 << 20),
};

static void destroy(void *state)
{
    squid_state *squid = state;
    heap_clear(&squid->heap);
    free(squid->objects);
    free(squid);
}

static void *create(const mine_cache_setup *setup, const mine_policy_choice *choice,
                    mine_error *error)
{
    squid_state *squid = NEW(squid_state, 1, error);
    if (!squid)
        return NULL;
    const uint64_t directory = squid_directory_size(setup->capacity);
    *squid =
        (squid_state){.order = (squid_order)choice->values[SQUID_POLICY],
                      .ttl = whole_seconds(setup->ttl),
                      .copies = setup->copies,
                      .max_object = MIN(largest_body(choice->values[SQUID_MAX_OBJECT]), directory),
                      .block_limit = (double)directory / DISK_BLOCK,
                      .objects = NEW(squid_object, setup->object_count, error)};
    if (squid->objects && heap_init(&squid->heap, setup->object_count, error))
        return squid;
    destroy(squid);
    return NULL;
}

static void release(squid_state *squid, uint32_t id)
{
    squid->blocks -=
        file_blocks(squid->objects[id].body, SQUID_OVERHEAD) * server_copies(squid->copies, id);
    squid->objects[id] = (squid_object){0};
    heap_remove(&squid->heap, id);
}

static bool needs_evictions(const squid_state *squid)
{
    return squid->heap.count > 0 && (double)squid->blocks >= SQUID_LOW_WATER * squid->block_limit;
}

static void maintain(squid_state *squid)
{
    const double steps = ((double)squid->blocks / squid->block_limit - SQUID_LOW_WATER) /
                         (SQUID_HIGH_WATER - SQUID_LOW_WATER);
    const double allowed = LEAST_EVICTIONS + EVICTIONS_A_STEP * steps;
    for (uint64_t evictions = 1; (double)evictions <= allowed && needs_evictions(squid);) {
        evictions += server_copies(squid->copies, squid->heap.entries[0].id);
        squid->inflation = squid->heap.entries[0].key;
        release(squid, squid->heap.entries[0].id);
    }
}

/* GDSF's key is L + F/S and LFUDA's L + F (Dilley, Arlitt and Perret). With equal keys, LRU. */
static void reference(squid_state *squid, const mine_access *access)
{
    squid_object *object = &squid->objects[access->object];
    double worth = (double)++object->references;
    if (squid->order == ORDER_GDSF)
        worth /= (double)object->body + SQUID_OVERHEAD;
    heap_set(&squid->heap, access->object, squid->order == ORDER_LRU ? 0 : squid->inflation + worth,
             access->position);
}

/* Squid passes a range, a condition or HEAD on to the origin, and has no whole reply to store. */
static mine_service fetch(squid_state *squid, const mine_access *access, mine_cause cause)
{
    const bool too_large = access->size > squid->max_object;
    if (too_large || access->partial || access->size == 0 ||
        (double)squid->blocks > squid->block_limit)
        return (mine_service){.outcome = MINE_REFUSED,
                              .cause = too_large ? MINE_CAUSE_TOO_LARGE : cause,
                              .passed_on = true};
    squid->objects[access->object] =
        (squid_object){.fetched = squid->maintained, .body = access->size};
    squid->blocks +=
        file_blocks(access->size, SQUID_OVERHEAD) * server_copies(squid->copies, access->object);
    reference(squid, access);
    return (mine_service){.outcome = MINE_ADMITTED, .cause = cause};
}

static mine_service serve(void *state, const mine_access *access)
{
    squid_state *squid = state;
    const int64_t now = whole_seconds(access->time);
    for (; squid->maintained < now && needs_evictions(squid); squid->maintained++)
        maintain(squid);
    squid->maintained = now;

    squid_object *object = &squid->objects[access->object];
    if (!object->body)
        return fetch(squid, access, CAUSE_UNTOLD);
    const bool is_fresh = now - object->fetched < squid->ttl;
    if (!is_fresh && !access->partial && access->size != object->body) {
        release(squid, access->object);
        return fetch(squid, access, MINE_CAUSE_EXPIRED);
    }
    reference(squid, access);
    if (is_fresh)
        return (mine_service){.outcome = MINE_HIT};
    /* The origin confirms a copy that has not changed, so it keeps its references. */
    object->fetched = now;
    return (mine_service){.outcome = MINE_REFRESHED, .cause = MINE_CAUSE_EXPIRED};
}

static const void *busiest_array(const void *state, size_t *item_size)
{
    const squid_state *squid = state;
    *item_size = sizeof *squid->objects;
    return squid->objects;
}

const mine_policy policy_squid = {
    .name = "squid",
    .summary = "A model of Squid's ufs store",
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .create = create,
    .destroy = destroy,
    .serve = serve,
    .busiest_array = busiest_array,
};
