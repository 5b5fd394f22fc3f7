/* LFU: evicts the object with the fewest requests since it entered; of those, the least recent. */
#include "cache/policies.h"
#include "cache/ranking.h"

static void count_request(void *state, const mine_access *access)
{
    id_heap *heap = &((ranking *)state)->heap;
    const double before = heap_has(heap, access->object) ? heap_get(heap, access->object).key : 0;
    heap_set(heap, access->object, before + 1, access->position);
}

const mine_policy policy_lfu = {
    .name = "lfu",
    .summary = "Evicts the least often requested",
    .create = ranking_create,
    .destroy = ranking_destroy,
    .hit = count_request,
    .evict = ranking_evict,
    .insert = count_request,
    .remove = ranking_remove,
    .grow = ranking_grow,
};
