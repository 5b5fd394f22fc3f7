/* CLOCK (Corbató, 1968): FIFO in which an object that was hit goes round once more. */
#include "cache/marked_queue.h"
#include "cache/policies.h"

static uint32_t evict(void *state, const mine_access *newcomer)
{
    (void)newcomer;
    marked_queue *held = state;
    while (held->marked[held->queue.oldest]) {
        held->marked[held->queue.oldest] = false;
        queue_renew(&held->queue, held->links, held->queue.oldest);
    }
    return queue_pop(&held->queue, held->links);
}

const mine_policy policy_clock = {
    .name = "clock",
    .summary = "FIFO with a second chance for what was hit",
    .create = marked_queue_create,
    .destroy = marked_queue_destroy,
    .hit = marked_queue_hit,
    .evict = evict,
    .insert = marked_queue_insert,
    .remove = marked_queue_remove,
    .grow = marked_queue_grow,
};
