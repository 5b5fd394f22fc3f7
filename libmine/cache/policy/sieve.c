/* SIEVE (Zhang, Yang, Yue, Vigfusson and Rashmi, 2024): a hand walks from old to new, clearing
 * marks, and evicts the first object that has none. Survivors keep their places. */
#include "cache/marked_queue.h"
#include "cache/policies.h"

static uint32_t evict(void *state, const mine_access *newcomer)
{
    (void)newcomer;
    marked_queue *held = state;
    uint32_t victim = held->hand == MINE_NONE ? held->queue.oldest : held->hand;
    while (held->marked[victim]) {
        held->marked[victim] = false;
        victim = victim == held->queue.newest ? held->queue.oldest : held->links[victim].newer;
    }
    held->hand = held->links[victim].newer;
    queue_remove(&held->queue, held->links, victim);
    return victim;
}

const mine_policy policy_sieve = {
    .name = "sieve",
    .summary = "FIFO with a hand that passes over what was hit",
    .create = marked_queue_create,
    .destroy = marked_queue_destroy,
    .hit = marked_queue_hit,
    .evict = evict,
    .insert = marked_queue_insert,
    .remove = marked_queue_remove,
    .grow = marked_queue_grow,
};
