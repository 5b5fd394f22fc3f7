/* What the GreedyDual family shares: key = L + value, where L is the last key evicted. A member
 * says how an object's value follows from its requests; these functions are its policy hooks.
 *
 * Between its requests an object's key only has to be right when it might be evicted. So a key that
 * rises is left as it was in the heap, and is corrected when it comes to the top: a hit costs no
 * heap operation. */
#ifndef CACHE_GREEDY_DUAL_H
#define CACHE_GREEDY_DUAL_H

#include <mine/policy_hooks.h>

#include "base/heap.h"

typedef enum {
    COST_ONE,
    COST_BYTES,
    COST_PACKETS
} greedy_cost;

#define GREEDY_COST_PARAMETER                                                                      \
    {                                                                                              \
        .key = "cost", .choices = "1|bytes|packets", .help = "what a miss costs"                   \
    }

/* GDSF's parameters: `cost`, then `admit`. */
#define GREEDY_PARAMETER_COUNT 2
extern const mine_parameter greedy_parameters[GREEDY_PARAMETER_COUNT];

typedef struct {
    greedy_cost cost;
    bool admit_all;   /* Room is made first, and the newcomer always enters. */
    bool counts_hits; /* Otherwise F stays 1. */
} greedy_rules;

greedy_rules greedy_rules_of(const mine_policy_choice *choice);

typedef struct {
    double inflation;   /* L at the last request. */
    uint32_t frequency; /* F. */
    uint32_t last;      /* When it was last requested, by `clock`. */
} greedy_object;

/* Expected requests are in fixed point, so that what is added can be taken away exactly. */
#define GREEDY_ONE_REQUEST 16777216.0

typedef struct {
    greedy_rules rules;
    const uint64_t *size;
    greedy_object *objects;
    int64_t *expected; /* By object: what is added to F. May be NULL; the member owns it. */
    id_heap heap;
    double inflation; /* L. */
    uint32_t clock;
} greedy_dual;

/* Call greedy_clear even if it fails. */
bool greedy_init(greedy_dual *greedy, const mine_cache_setup *setup, greedy_rules rules,
                 mine_error *error);
void greedy_clear(greedy_dual *greedy);
greedy_dual *greedy_new(const mine_cache_setup *setup, greedy_rules rules, mine_error *error);

/* The true key of a cached object. */
double greedy_key(const greedy_dual *greedy, uint32_t object);
/* To be called when `expected` has fallen for an object, cached or not. */
void greedy_lower(greedy_dual *greedy, uint32_t object);

/* The state is a greedy_dual, or a struct that starts with one. */
void greedy_destroy(void *state);
void greedy_hit(void *state, const mine_access *access);
bool greedy_admit(void *state, const mine_access *newcomer, uint64_t excess);
uint32_t greedy_evict(void *state, const mine_access *newcomer);
void greedy_insert(void *state, const mine_access *newcomer);
void greedy_remove(void *state, uint32_t object);
bool greedy_grow(void *state, const mine_cache_setup *setup, uint32_t old_count, mine_error *error);
const void *greedy_busiest_array(const void *state, size_t *item_size);

#define GREEDY_HOOKS                                                                               \
    .hit = greedy_hit, .admit = greedy_admit, .evict = greedy_evict, .insert = greedy_insert,      \
    .busiest_array = greedy_busiest_array, .remove = greedy_remove, .grow = greedy_grow

#endif
