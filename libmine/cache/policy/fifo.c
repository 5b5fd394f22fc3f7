/* FIFO: evicts the object that entered first. */
#include "cache/marked_queue.h"
#include "cache/policies.h"

static uint32_t evict(void *state, const mine_access *newcomer)
{
    (void)newcomer;
    marked_queue *held = state;
    return queue_pop(&held->queue, held->links);
}

const mine_policy policy_fifo = {
    .name = "fifo",
    .summary = "Evicts in order of arrival",
    .create = marked_queue_create,
    .destroy = marked_queue_destroy,
    .evict = evict,
    .insert = marked_queue_insert,
    .remove = marked_queue_remove,
    .grow = marked_queue_grow,
};
