#include "cache/ranking.h"

#include "base/array.h"
#include "cache/growth.h"

void *ranking_create(const mine_cache_setup *setup, const mine_policy_choice *choice,
                     mine_error *error)
{
    ranking *ranks = NEW(ranking, 1, error);
    if (!ranks)
        return NULL;
    ranks->values = choice->values;
    if (heap_init(&ranks->heap, setup->object_count, error))
        return ranks;
    ranking_destroy(ranks);
    return NULL;
}

void ranking_destroy(void *state)
{
    ranking *ranks = state;
    heap_clear(&ranks->heap);
    free(ranks);
}

uint32_t ranking_evict(void *state, const mine_access *newcomer)
{
    (void)newcomer;
    ranking *ranks = state;
    return heap_pop(&ranks->heap).id;
}

void ranking_remove(void *state, uint32_t object)
{
    ranking *ranks = state;
    heap_remove(&ranks->heap, object);
}

bool ranking_grow(void *state, const mine_cache_setup *setup, uint32_t old_count, mine_error *error)
{
    ranking *ranks = state;
    return heap_grow(&ranks->heap, old_count, setup->object_count, error);
}
