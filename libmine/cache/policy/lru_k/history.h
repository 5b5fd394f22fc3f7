/* The last K references to each of many things, as LRU-K keeps them (O'Neil, O'Neil and Weikum).
 * Time is counted in requests, from 1. A history outlives the eviction of its object. */
#ifndef CACHE_POLICY_LRU_K_HISTORY_H
#define CACHE_POLICY_LRU_K_HISTORY_H

#include <mine/policy_hooks.h>

#include <string.h>

#include "base/array.h"
#include "cache/growth.h"

/* In a live cache, a history is kept for this many requests for each object held. */
#define RETAINED_PER_HELD 8
#define LEAST_RETAINED 32768

/* The first parameter of every member of the family. */
#define LRU_K_PARAMETER                                                                            \
    {                                                                                              \
        .key = "k", .help = "judge by the k-th last reference", .initial = 2, .lowest = 1,         \
        .highest = 64, .whole = true                                                               \
    }

typedef struct {
    uint32_t k;
    uint32_t *times; /* At [id * k], the latest first; 0 where there was none. For free(). */
} reference_history;

static inline bool history_init(reference_history *history, const mine_policy_choice *choice,
                                size_t count, mine_error *error)
{
    history->k = (uint32_t)choice->values[0];
    history->times = NEW(uint32_t, count * history->k, error);
    return history->times != NULL;
}

static inline bool history_grow(reference_history *history, size_t old_count, size_t count,
                                mine_error *error)
{
    return GROW(history->times, old_count * history->k, count * history->k, error);
}

static inline uint32_t history_now(const mine_access *access)
{
    return access->position + 1;
}

/* The time of the n-th last reference, for n from 1 to k. */
static inline uint32_t history_time(const reference_history *history, uint32_t id, uint32_t n)
{
    return history->times[(size_t)id * history->k + n - 1];
}

static inline void history_add(reference_history *history, uint32_t id, const mine_access *access)
{
    uint32_t *times = history->times + (size_t)id * history->k;
    for (uint32_t i = history->k - 1; i > 0; i--)
        times[i] = times[i - 1];
    times[0] = history_now(access);
}

/* The paper's retained information period. Once that is over, it wipes the history and says no. */
static inline bool history_retain(reference_history *history, uint32_t id, uint32_t position,
                                  uint32_t held)
{
    const uint64_t period = MAX(LEAST_RETAINED, (uint64_t)RETAINED_PER_HELD * held);
    if (position < history_time(history, id, 1) + period)
        return true;
    memset(history->times + (size_t)id * history->k, 0, history->k * sizeof *history->times);
    return false;
}

/* Orders as the frequency K / dT_K does, where dT_K is the time since the K-th last reference. With
 * fewer than K, dT_K is infinite: those come lowest, in the order of their last references. */
static inline double history_rank_of(uint32_t kth_last, uint32_t last)
{
    return kth_last ? 0x1p32 + kth_last : last;
}

static inline double history_rank(const reference_history *history, uint32_t id)
{
    return history_rank_of(history_time(history, id, history->k), history_time(history, id, 1));
}

#endif
