/* LRU: evicts the object whose last request is the oldest. */
#include "base/array.h"
#include "cache/growth.h"
#include "cache/policies.h"
#include "cache/queue.h"

typedef struct {
    id_queue queue;
    queue_link *links; /* By object. */
} lru_state;

static void destroy(void *state)
{
    lru_state *lru = state;
    free(lru->links);
    free(lru);
}

static void *create(const mine_cache_setup *setup, const mine_policy_choice *choice,
                    mine_error *error)
{
    (void)choice;
    lru_state *lru = NEW(lru_state, 1, error);
    if (!lru)
        return NULL;
    lru->queue = EMPTY_QUEUE;
    lru->links = NEW(queue_link, setup->object_count, error);
    if (lru->links)
        return lru;
    destroy(lru);
    return NULL;
}

static void hit(void *state, const mine_access *access)
{
    lru_state *lru = state;
    queue_renew(&lru->queue, lru->links, access->object);
}

static uint32_t evict(void *state, const mine_access *newcomer)
{
    (void)newcomer;
    lru_state *lru = state;
    return queue_pop(&lru->queue, lru->links);
}

static void insert(void *state, const mine_access *newcomer)
{
    lru_state *lru = state;
    queue_push(&lru->queue, lru->links, newcomer->object);
}

static void forget(void *state, uint32_t object)
{
    lru_state *lru = state;
    queue_remove(&lru->queue, lru->links, object);
}

static bool grow(void *state, const mine_cache_setup *setup, uint32_t old_count, mine_error *error)
{
    lru_state *lru = state;
    return GROW(lru->links, old_count, setup->object_count, error);
}

static const void *busiest_array(const void *state, size_t *item_size)
{
    const lru_state *lru = state;
    *item_size = sizeof *lru->links;
    return lru->links;
}

const mine_policy policy_lru = {
    .name = "lru",
    .summary = "Evicts the least recently requested",
    .prefetches = true,
    .create = create,
    .destroy = destroy,
    .hit = hit,
    .evict = evict,
    .insert = insert,
    .busiest_array = busiest_array,
    .remove = forget,
    .grow = grow,
};
