/* The state that FIFO, CLOCK and SIEVE share: objects in order of arrival, marked when hit. These
 * functions are policy hooks; the three differ only in how they evict. */
#ifndef CACHE_MARKED_QUEUE_H
#define CACHE_MARKED_QUEUE_H

#include <mine/policy_hooks.h>

#include "cache/queue.h"

typedef struct {
    id_queue queue;
    queue_link *links; /* By object. */
    bool *marked;      /* By object. */
    uint32_t hand;     /* For a policy that walks the queue. It starts as MINE_NONE. */
} marked_queue;

void *marked_queue_create(const mine_cache_setup *setup, const mine_policy_choice *choice,
                          mine_error *error);
void marked_queue_destroy(void *state);
void marked_queue_hit(void *state, const mine_access *access);
void marked_queue_insert(void *state, const mine_access *newcomer);
void marked_queue_remove(void *state, uint32_t object);
bool marked_queue_grow(void *state, const mine_cache_setup *setup, uint32_t old_count,
                       mine_error *error);

#endif
