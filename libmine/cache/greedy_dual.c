#include "cache/greedy_dual.h"

#include <math.h>

#include "base/array.h"
#include "cache/growth.h"
#include "cache/policies.h"

const mine_parameter greedy_parameters[GREEDY_PARAMETER_COUNT] = {
    GREEDY_COST_PARAMETER,
    ADMIT_PARAMETER,
};

greedy_rules greedy_rules_of(const mine_policy_choice *choice)
{
    return (greedy_rules){(greedy_cost)choice->values[0], choice->values[1] != 0, true};
}

bool greedy_init(greedy_dual *greedy, const mine_cache_setup *setup, greedy_rules rules,
                 mine_error *error)
{
    *greedy = (greedy_dual){.rules = rules, .size = setup->size};
    greedy->objects = NEW(greedy_object, setup->object_count, error);
    return greedy->objects && heap_init(&greedy->heap, setup->object_count, error);
}

void greedy_clear(greedy_dual *greedy)
{
    free(greedy->objects);
    heap_clear(&greedy->heap);
}

greedy_dual *greedy_new(const mine_cache_setup *setup, greedy_rules rules, mine_error *error)
{
    greedy_dual *greedy = NEW(greedy_dual, 1, error);
    if (!greedy || greedy_init(greedy, setup, rules, error))
        return greedy;
    greedy_destroy(greedy);
    return NULL;
}

void greedy_destroy(void *state)
{
    greedy_clear(state);
    free(state);
}

/* K = L + (W + F + I) * C / S: equation 17 of Huang, Wang, Deng and Chen, which without W and I is
 * Cherkasova's. The cost in packets, 2 + S / 536, is Cao and Irani's. */
double greedy_key(const greedy_dual *greedy, uint32_t object)
{
    const greedy_object *entry = &greedy->objects[object];
    double requests = entry->frequency;
    if (greedy->expected)
        requests += (double)greedy->expected[object] / GREEDY_ONE_REQUEST;
    if (greedy->rules.cost == COST_BYTES)
        return entry->inflation + requests;
    const double size = (double)MAX(greedy->size[object], 1);
    const double cost = greedy->rules.cost == COST_PACKETS ? 2 + size / 536 : 1;
    return entry->inflation + requests * cost / size;
}

void greedy_lower(greedy_dual *greedy, uint32_t object)
{
    if (!heap_has(&greedy->heap, object))
        return;
    const heap_entry now = {greedy_key(greedy, object), greedy->objects[object].last, object};
    if (heap_before(now, heap_get(&greedy->heap, object)))
        heap_set(&greedy->heap, object, now.key, now.tie);
}

void greedy_hit(void *state, const mine_access *access)
{
    greedy_dual *greedy = state;
    greedy_object *entry = &greedy->objects[access->object];
    entry->inflation = greedy->inflation;
    entry->frequency += greedy->rules.counts_hits;
    entry->last = greedy->clock++;
}

bool greedy_admit(void *state, const mine_access *newcomer, uint64_t excess)
{
    (void)excess;
    greedy_dual *greedy = state;
    greedy->objects[newcomer->object] = (greedy_object){greedy->inflation, 1, greedy->clock++};
    return true;
}

/* Corrects the top of the heap until it is truly the lowest, or is above `ceiling`. */
static heap_entry lowest_up_to(greedy_dual *greedy, double ceiling)
{
    for (;;) {
        const heap_entry top = greedy->heap.entries[0];
        if (top.key > ceiling)
            return top;
        const double key = greedy_key(greedy, top.id);
        const uint32_t last = greedy->objects[top.id].last;
        if (key == top.key && last == top.tie)
            return top;
        heap_set(&greedy->heap, top.id, key, last);
    }
}

uint32_t greedy_evict(void *state, const mine_access *newcomer)
{
    greedy_dual *greedy = state;
    const double bid = greedy->rules.admit_all ? INFINITY : greedy_key(greedy, newcomer->object);
    const heap_entry lowest = lowest_up_to(greedy, bid);
    if (lowest.key > bid) {
        /* A refused prefetch was never fetched, so it is no eviction and ages nothing. */
        if (!newcomer->prefetch)
            greedy->inflation = MAX(greedy->inflation, bid);
        return newcomer->object;
    }
    greedy->inflation = MAX(greedy->inflation, lowest.key);
    return heap_pop(&greedy->heap).id;
}

void greedy_insert(void *state, const mine_access *newcomer)
{
    greedy_dual *greedy = state;
    greedy_object *entry = &greedy->objects[newcomer->object];
    if (greedy->rules.admit_all)
        entry->inflation = greedy->inflation;
    heap_set(&greedy->heap, newcomer->object, greedy_key(greedy, newcomer->object), entry->last);
}

void greedy_remove(void *state, uint32_t object)
{
    greedy_dual *greedy = state;
    heap_remove(&greedy->heap, object);
}

const void *greedy_busiest_array(const void *state, size_t *item_size)
{
    const greedy_dual *greedy = state;
    *item_size = sizeof *greedy->objects;
    return greedy->objects;
}

bool greedy_grow(void *state, const mine_cache_setup *setup, uint32_t old_count, mine_error *error)
{
    greedy_dual *greedy = state;
    greedy->size = setup->size;
    return GROW(greedy->objects, old_count, setup->object_count, error) &&
           heap_grow(&greedy->heap, old_count, setup->object_count, error);
}
