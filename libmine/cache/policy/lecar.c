/* LeCaR (Vietri, Rodriguez, Martinez, Lyons, Liu, Rangaswami, Zhao and Narasimhan, 2018): each
 * victim is LRU's or LFU's, by lot. When one is asked for again, the other policy's weight grows by
 * e^(rate * d^t), where t is the requests since it left, d = 0.005^(1/N), and N the objects held.
 */
#include <math.h>

#include "base/array.h"
#include "base/heap.h"
#include "cache/growth.h"
#include "cache/policies.h"
#include "cache/segments.h"
#include "cache/twister.h"

#define DISCOUNT_AT_N 0.005
/* So that a policy can come back from any run of losses before the numbers run out. */
#define LEAST_WEIGHT 1e-12

enum {
    HELD = 1, /* By recency. */
    LRU_HISTORY,
    LFU_HISTORY
};

static const mine_parameter parameters[] = {
    {.key = "rate", .help = "the learning rate", .initial = 0.45, .lowest = 0, .highest = 100},
    {.key = "lru", .help = "LRU's first weight", .initial = 0.5, .lowest = 0, .highest = 1},
};

typedef struct {
    segment_set set;
    id_heap by_count;
    uint32_t *left_at; /* By object in a history: the position of its eviction. */
    uint64_t history_limit;
    double rate, lru_weight;
    twister random;
} lecar_state;

static void destroy(void *state)
{
    lecar_state *lecar = state;
    segments_clear(&lecar->set);
    heap_clear(&lecar->by_count);
    free(lecar->left_at);
    free(lecar);
}

static void *create(const mine_cache_setup *setup, const mine_policy_choice *choice,
                    mine_error *error)
{
    lecar_state *lecar = NEW(lecar_state, 1, error);
    if (!lecar)
        return NULL;
    lecar->history_limit = setup->capacity / 2;
    lecar->rate = choice->values[0];
    lecar->lru_weight = choice->values[1];
    twister_seed(&lecar->random, setup->seed);
    if (segments_init(&lecar->set, setup, error) &&
        heap_init(&lecar->by_count, setup->object_count, error) &&
        (lecar->left_at = NEW(uint32_t, setup->object_count, error)))
        return lecar;
    destroy(lecar);
    return NULL;
}

static void hit(void *state, const mine_access *access)
{
    lecar_state *lecar = state;
    const uint32_t object = access->object;
    segments_put(&lecar->set, object, HELD);
    heap_set(&lecar->by_count, object, heap_get(&lecar->by_count, object).key + 1,
             access->position);
}

static bool admit(void *state, const mine_access *newcomer, uint64_t excess)
{
    (void)excess;
    lecar_state *lecar = state;
    const uint8_t history = lecar->set.segment[newcomer->object];
    if (history == NO_SEGMENT)
        return true;
    const double away = newcomer->position - lecar->left_at[newcomer->object];
    const double reward =
        exp(lecar->rate * pow(DISCOUNT_AT_N, away / MAX(lecar->by_count.count, 1)));
    const double lru =
        fmax(lecar->lru_weight, LEAST_WEIGHT) * (history == LFU_HISTORY ? reward : 1);
    const double lfu =
        fmax(1 - lecar->lru_weight, LEAST_WEIGHT) * (history == LRU_HISTORY ? reward : 1);
    lecar->lru_weight = lru / (lru + lfu);
    segments_put(&lecar->set, newcomer->object, NO_SEGMENT);
    return true;
}

static uint32_t evict(void *state, const mine_access *newcomer)
{
    lecar_state *lecar = state;
    const bool by_recency = twister_uniform(&lecar->random) < lecar->lru_weight;
    const uint32_t victim =
        by_recency ? segments_oldest(&lecar->set, HELD) : lecar->by_count.entries[0].id;
    const uint8_t history = by_recency ? LRU_HISTORY : LFU_HISTORY;
    heap_remove(&lecar->by_count, victim);
    lecar->left_at[victim] = newcomer->position;
    segments_put(&lecar->set, victim, history);
    segments_trim(&lecar->set, history, lecar->history_limit, NO_SEGMENT);
    return victim;
}

static void insert(void *state, const mine_access *newcomer)
{
    lecar_state *lecar = state;
    segments_put(&lecar->set, newcomer->object, HELD);
    heap_set(&lecar->by_count, newcomer->object, 1, newcomer->position);
}

static void forget(void *state, uint32_t object)
{
    lecar_state *lecar = state;
    heap_remove(&lecar->by_count, object);
    segments_put(&lecar->set, object, NO_SEGMENT);
}

static bool grow(void *state, const mine_cache_setup *setup, uint32_t old_count, mine_error *error)
{
    lecar_state *lecar = state;
    return segments_grow(&lecar->set, setup, old_count, error) &&
           heap_grow(&lecar->by_count, old_count, setup->object_count, error) &&
           GROW(lecar->left_at, old_count, setup->object_count, error);
}

const mine_policy policy_lecar = {
    .name = "lecar",
    .summary = "Evicts as LRU or as LFU, by weights that follow their regrets",
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .create = create,
    .destroy = destroy,
    .hit = hit,
    .admit = admit,
    .evict = evict,
    .insert = insert,
    .remove = forget,
    .grow = grow,
    .keeps_ghost = segments_keep_ghost,
};
