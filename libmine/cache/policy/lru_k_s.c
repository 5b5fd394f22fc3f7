/* LRU-K-S (Cheng and Kambayashi, section 4.1): evicts the lowest K / (dT_K * size). */
#include "cache/policies.h"
#include "cache/policy/lru_k/tournament.h"

typedef struct {
    reference_history history;
    size_tournament tournament;
} sized_state;

static void destroy(void *state)
{
    sized_state *lru = state;
    free(lru->history.times);
    tournament_clear(&lru->tournament);
    free(lru);
}

static void *create(const mine_cache_setup *setup, const mine_policy_choice *choice,
                    mine_error *error)
{
    sized_state *lru = NEW(sized_state, 1, error);
    if (!lru || (history_init(&lru->history, choice, setup->object_count, error) &&
                 tournament_init(&lru->tournament, setup->object_count, error)))
        return lru;
    destroy(lru);
    return NULL;
}

static void observe(void *state, const mine_access *access)
{
    sized_state *lru = state;
    history_add(&lru->history, access->object, access);
}

static void enter(void *state, const mine_access *access)
{
    sized_state *lru = state;
    tournament_set(&lru->tournament, contender_of(&lru->history, access->object, access->size));
}

static uint32_t evict(void *state, const mine_access *newcomer)
{
    sized_state *lru = state;
    const uint32_t victim = tournament_victim(&lru->tournament, history_now(newcomer));
    tournament_remove(&lru->tournament, victim);
    return victim;
}

static void forget(void *state, uint32_t object)
{
    sized_state *lru = state;
    tournament_remove(&lru->tournament, object);
}

static bool grow(void *state, const mine_cache_setup *setup, uint32_t old_count, mine_error *error)
{
    sized_state *lru = state;
    return history_grow(&lru->history, old_count, setup->object_count, error) &&
           tournament_grow(&lru->tournament, old_count, setup->object_count, error);
}

static bool keeps_ghost(void *state, uint32_t object, uint32_t position)
{
    sized_state *lru = state;
    return history_retain(&lru->history, object, position, tournament_count(&lru->tournament));
}

static const mine_parameter parameters[] = {LRU_K_PARAMETER};

const mine_policy policy_lru_k_s = {
    .name = "lru-k-s",
    .summary = "LRU-K by size: evicts the largest size times age of the k-th last request",
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .create = create,
    .destroy = destroy,
    .observe = observe,
    .hit = enter,
    .evict = evict,
    .insert = enter,
    .remove = forget,
    .grow = grow,
    .keeps_ghost = keeps_ghost,
};
