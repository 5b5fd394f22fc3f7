/* SIZE (Williams, Abrams, Standridge, Abdulla and Fox, 1996): evicts the largest object; of those,
 * the least recent. */
#include "cache/policies.h"
#include "cache/ranking.h"

static void rank(void *state, const mine_access *access)
{
    ranking *ranks = state;
    heap_set(&ranks->heap, access->object, -(double)access->size, access->position);
}

const mine_policy policy_size = {
    .name = "size",
    .summary = "Evicts the largest",
    .create = ranking_create,
    .destroy = ranking_destroy,
    .hit = rank,
    .evict = ranking_evict,
    .insert = rank,
    .remove = ranking_remove,
    .grow = ranking_grow,
};
