#include "cache/marked_queue.h"

#include "base/array.h"
#include "cache/growth.h"

void *marked_queue_create(const mine_cache_setup *setup, const mine_policy_choice *choice,
                          mine_error *error)
{
    (void)choice;
    marked_queue *held = NEW(marked_queue, 1, error);
    if (!held)
        return NULL;
    *held = (marked_queue){EMPTY_QUEUE, NEW(queue_link, setup->object_count, error),
                           NEW(bool, setup->object_count, error), MINE_NONE};
    if (held->links && held->marked)
        return held;
    marked_queue_destroy(held);
    return NULL;
}

void marked_queue_destroy(void *state)
{
    marked_queue *held = state;
    free(held->links);
    free(held->marked);
    free(held);
}

void marked_queue_hit(void *state, const mine_access *access)
{
    marked_queue *held = state;
    held->marked[access->object] = true;
}

void marked_queue_insert(void *state, const mine_access *newcomer)
{
    marked_queue *held = state;
    queue_push(&held->queue, held->links, newcomer->object);
}

void marked_queue_remove(void *state, uint32_t object)
{
    marked_queue *held = state;
    if (held->hand == object)
        held->hand = held->links[object].newer;
    held->marked[object] = false;
    queue_remove(&held->queue, held->links, object);
}

bool marked_queue_grow(void *state, const mine_cache_setup *setup, uint32_t old_count,
                       mine_error *error)
{
    marked_queue *held = state;
    return GROW(held->links, old_count, setup->object_count, error) &&
           GROW(held->marked, old_count, setup->object_count, error);
}
