/* LRU-K-T (Cheng and Kambayashi, section 4.2): a component stays while any of its containers is
 * cached, and is garbage once the last has gone. Garbage is collected when its room is needed. */
#include "base/heap.h"
#include "base/lists.h"
#include "cache/policies.h"
#include "cache/policy/lru_k/history.h"

#define GARBAGE_RANK (-1.0)

typedef struct {
    const mine_lists *embedded;
    reference_history history;
    uint32_t *containers; /* By component: how many are cached. */
    bool *cached;         /* By object. */
    id_heap heap;         /* What is cached and has no cached container. */
} structured_state;

static void destroy(void *state)
{
    structured_state *lru = state;
    free(lru->history.times);
    free(lru->containers);
    free(lru->cached);
    heap_clear(&lru->heap);
    free(lru);
}

static void *create(const mine_cache_setup *setup, const mine_policy_choice *choice,
                    mine_error *error)
{
    structured_state *lru = NEW(structured_state, 1, error);
    if (!lru)
        return NULL;
    lru->embedded = &setup->predictions->embedded;
    lru->containers = NEW(uint32_t, setup->object_count, error);
    lru->cached = NEW(bool, setup->object_count, error);
    if (lru->containers && lru->cached && heap_init(&lru->heap, setup->object_count, error) &&
        history_init(&lru->history, choice, setup->object_count, error))
        return lru;
    destroy(lru);
    return NULL;
}

static void observe(void *state, const mine_access *access)
{
    structured_state *lru = state;
    history_add(&lru->history, access->object, access);
}

/* A container is never held by another: two that embed each other could not be evicted. */
static bool is_component(const structured_state *lru, uint32_t object)
{
    return list_length(lru->embedded, object) == 0;
}

static void hit(void *state, const mine_access *access)
{
    structured_state *lru = state;
    if (lru->containers[access->object] == 0)
        heap_set(&lru->heap, access->object, history_rank(&lru->history, access->object), 0);
}

static void insert(void *state, const mine_access *newcomer)
{
    structured_state *lru = state;
    lru->cached[newcomer->object] = true;
    hit(lru, newcomer);
    const uint32_t *components = list_items(lru->embedded, newcomer->object);
    for (uint32_t i = 0; i < list_length(lru->embedded, newcomer->object); i++) {
        const uint32_t object = components[i];
        if (is_component(lru, object) && lru->containers[object]++ == 0 && lru->cached[object])
            heap_remove(&lru->heap, object);
    }
}

static void forget(void *state, uint32_t victim)
{
    structured_state *lru = state;
    if (heap_has(&lru->heap, victim))
        heap_remove(&lru->heap, victim);
    lru->cached[victim] = false;
    const uint32_t *components = list_items(lru->embedded, victim);
    for (uint32_t i = 0; i < list_length(lru->embedded, victim); i++) {
        const uint32_t object = components[i];
        if (is_component(lru, object) && --lru->containers[object] == 0 && lru->cached[object])
            heap_set(&lru->heap, object, GARBAGE_RANK, history_time(&lru->history, object, 1));
    }
}

static uint32_t evict(void *state, const mine_access *newcomer)
{
    (void)newcomer;
    structured_state *lru = state;
    const uint32_t victim = lru->heap.entries[0].id;
    forget(lru, victim);
    return victim;
}

static const mine_parameter parameters[] = {LRU_K_PARAMETER};

const mine_policy policy_lru_k_t = {
    .name = "lru-k-t",
    .summary = "LRU-K in which embedded objects stay and go with their cached pages",
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .needs = MINE_PART_EMBEDDED,
    .create = create,
    .destroy = destroy,
    .observe = observe,
    .hit = hit,
    .evict = evict,
    .insert = insert,
    .remove = forget,
};
