/* Finds the object with the lowest K / (dT_K * size), the measure of Cheng and Kambayashi's
 * LRU-K-S. Large objects lose worth faster than small ones, so the order changes with no request
 * and a heap cannot hold it. This is a kinetic tournament (Basch, Guibas and Hershberger): each
 * match notes when its result might change, and only matches that are due are played again. */
#ifndef CACHE_POLICY_LRU_K_TOURNAMENT_H
#define CACHE_POLICY_LRU_K_TOURNAMENT_H

#include "cache/policy/lru_k/history.h"

typedef struct {
    double size;
    uint32_t id;
    uint32_t since; /* The K-th last reference, or the last if there are fewer. */
    enum {
        CONTENDER_ABSENT,
        CONTENDER_PROVEN,
        CONTENDER_UNPROVEN /* Has fewer than K references, so it goes before any proven one. */
    } standing;
    uint32_t due; /* In a tournament: when the match that it won must be played again. */
} size_contender;

size_contender contender_of(const reference_history *history, uint32_t id, uint64_t size);
/* True if `a` is to be evicted before `b`. Of two that are worth the same, the older is. */
bool contender_goes_first(const size_contender *a, const size_contender *b, uint32_t now);

typedef struct {
    size_contender *nodes; /* Node i is the winner of 2i and 2i + 1. */
    size_t leaf_count;     /* A power of two, and the index of the first leaf. */
    uint32_t *slot;        /* By id: its leaf, counted from 1, or 0. */
    uint32_t *free_slots;
    uint32_t free_count, slot_count;
} size_tournament;

/* Nothing later can fail. Call tournament_clear even if this does. */
bool tournament_init(size_tournament *tournament, uint32_t id_count, mine_error *error);
void tournament_clear(size_tournament *tournament);
bool tournament_grow(size_tournament *tournament, uint32_t old_count, uint32_t id_count,
                     mine_error *error);
/* Enters an id, or replaces its entry. */
void tournament_set(size_tournament *tournament, size_contender contender);
/* Does nothing if the id is absent. */
void tournament_remove(size_tournament *tournament, uint32_t id);
/* The id to evict first. There is one, and `now` never falls. */
uint32_t tournament_victim(size_tournament *tournament, uint32_t now);

static inline uint32_t tournament_count(const size_tournament *tournament)
{
    return tournament->slot_count - tournament->free_count;
}

#endif
