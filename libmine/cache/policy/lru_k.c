/* LRU-K (O'Neil, O'Neil and Weikum): evicts the object whose K-th last request is the oldest. */
#include "base/heap.h"
#include "cache/growth.h"
#include "cache/policies.h"
#include "cache/policy/lru_k/history.h"

typedef struct {
    reference_history history;
    id_heap heap;
} lru_k_state;

static void destroy(void *state)
{
    lru_k_state *lru = state;
    free(lru->history.times);
    heap_clear(&lru->heap);
    free(lru);
}

static void *create(const mine_cache_setup *setup, const mine_policy_choice *choice,
                    mine_error *error)
{
    lru_k_state *lru = NEW(lru_k_state, 1, error);
    if (!lru || (history_init(&lru->history, choice, setup->object_count, error) &&
                 heap_init(&lru->heap, setup->object_count, error)))
        return lru;
    destroy(lru);
    return NULL;
}

static void observe(void *state, const mine_access *access)
{
    lru_k_state *lru = state;
    history_add(&lru->history, access->object, access);
}

static void rank(void *state, const mine_access *access)
{
    lru_k_state *lru = state;
    heap_set(&lru->heap, access->object, history_rank(&lru->history, access->object), 0);
}

static uint32_t evict(void *state, const mine_access *newcomer)
{
    (void)newcomer;
    lru_k_state *lru = state;
    return heap_pop(&lru->heap).id;
}

static void forget(void *state, uint32_t object)
{
    lru_k_state *lru = state;
    heap_remove(&lru->heap, object);
}

static bool grow(void *state, const mine_cache_setup *setup, uint32_t old_count, mine_error *error)
{
    lru_k_state *lru = state;
    return history_grow(&lru->history, old_count, setup->object_count, error) &&
           heap_grow(&lru->heap, old_count, setup->object_count, error);
}

static bool keeps_ghost(void *state, uint32_t object, uint32_t position)
{
    lru_k_state *lru = state;
    return history_retain(&lru->history, object, position, lru->heap.count);
}

static const mine_parameter parameters[] = {LRU_K_PARAMETER};

const mine_policy policy_lru_k = {
    .name = "lru-k",
    .summary = "Evicts the object whose k-th last request is the oldest",
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .create = create,
    .destroy = destroy,
    .observe = observe,
    .hit = rank,
    .evict = evict,
    .insert = rank,
    .remove = forget,
    .grow = grow,
    .keeps_ghost = keeps_ghost,
};
