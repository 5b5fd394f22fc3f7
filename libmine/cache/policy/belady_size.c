/* Belady-Size (Berger, Beckmann and Harchol-Balter, 2018): evicts the object with the largest
 * product of size and distance to its next request, among a sample and the newcomer. */
#include <math.h>

#include "base/array.h"
#include "cache/policies.h"
#include "cache/pool.h"

static const mine_parameter parameters[] = {SAMPLES_PARAMETER};

static void destroy(void *state)
{
    pool_clear(state);
    free(state);
}

static void *create(const mine_cache_setup *setup, const mine_policy_choice *choice,
                    mine_error *error)
{
    candidate_pool *pool = NEW(candidate_pool, 1, error);
    if (!pool || pool_init(pool, setup, (uint32_t)choice->values[0], error))
        return pool;
    destroy(pool);
    return NULL;
}

static pool_entry entry_of(const mine_access *access)
{
    return (pool_entry){
        .object = access->object, .position = access->next, .size = (float)access->size};
}

static double cost_of_keeping(const pool_entry *entry, uint32_t now)
{
    return entry->position == MINE_NONE ? INFINITY : (double)entry->size * (entry->position - now);
}

static void hit(void *state, const mine_access *access)
{
    pool_find(state, access->object)->position = access->next;
}

static uint32_t evict(void *state, const mine_access *newcomer)
{
    candidate_pool *pool = state;
    pool_entry victim = entry_of(newcomer);
    double highest = cost_of_keeping(&victim, newcomer->position);
    for (uint32_t draw = 0; draw < pool_sample_size(pool) && highest < INFINITY; draw++) {
        const pool_entry *candidate = pool_draw(pool, draw);
        const double cost = cost_of_keeping(candidate, newcomer->position);
        if (cost > highest) {
            highest = cost;
            victim = *candidate;
        }
    }
    if (victim.object != newcomer->object)
        pool_remove(pool, victim.object);
    return victim.object;
}

static void insert(void *state, const mine_access *newcomer)
{
    pool_add(state, entry_of(newcomer));
}

static void forget(void *state, uint32_t object)
{
    pool_remove(state, object);
}

const mine_policy policy_belady_size = {
    .name = "belady-size",
    .summary = "Evicts by size times wait; a heuristic, not a bound",
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .offline = true,
    .create = create,
    .destroy = destroy,
    .hit = hit,
    .evict = evict,
    .insert = insert,
    .remove = forget,
};
