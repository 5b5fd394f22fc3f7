/* MIN (Belady, 1966): evicts the object whose next request is the farthest away, which may be the
 * newcomer. It is optimal only where all objects have one size. */
#include "base/array.h"
#include "cache/policies.h"
#include "cache/ranking.h"

static const mine_parameter parameters[] = {ADMIT_PARAMETER};

static double key_of(const mine_access *access)
{
    return -(double)access->next;
}

static void rank(void *state, const mine_access *access)
{
    ranking *ranks = state;
    heap_set(&ranks->heap, access->object, key_of(access), access->position);
}

static uint32_t evict(void *state, const mine_access *newcomer)
{
    const ranking *ranks = state;
    const bool competes = ranks->values[0] == 0;
    if (competes && key_of(newcomer) <= ranks->heap.entries[0].key)
        return newcomer->object;
    return ranking_evict(state, newcomer);
}

const mine_policy policy_belady = {
    .name = "belady",
    .summary = "Evicts what is needed latest; a bound if sizes are equal",
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .offline = true,
    .create = ranking_create,
    .destroy = ranking_destroy,
    .hit = rank,
    .evict = evict,
    .insert = rank,
    .remove = ranking_remove,
};
