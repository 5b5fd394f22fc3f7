/* The hooks of a policy that gives each object a key when it is requested, and evicts the lowest.
 * It puts its keys in the heap itself, with the request's position to break ties. */
#ifndef CACHE_RANKING_H
#define CACHE_RANKING_H

#include <mine/policy_hooks.h>

#include "base/heap.h"

typedef struct {
    id_heap heap;
    const double *values; /* The policy's parameters. */
} ranking;

void *ranking_create(const mine_cache_setup *setup, const mine_policy_choice *choice,
                     mine_error *error);
void ranking_destroy(void *state);
uint32_t ranking_evict(void *state, const mine_access *newcomer);
void ranking_remove(void *state, uint32_t object);
bool ranking_grow(void *state, const mine_cache_setup *setup, uint32_t old_count,
                  mine_error *error);

#endif
