/* What forecast remembers of objects: of all that it holds, and of a bounded number of others. */
#ifndef CACHE_POLICY_FORECAST_HISTORY_H
#define CACHE_POLICY_FORECAST_HISTORY_H

#include <mine/policy.h>

#include "base/array.h"
#include "base/map.h"
#include "cache/policy/forecast/scales.h"

#define RECENT_CLIENTS 4

/* An object as it was at its latest request. */
typedef struct {
    float count[SCALE_COUNT]; /* All 0 if it was never requested. */
    uint32_t object;
    uint32_t last;                   /* The position of that request. */
    uint32_t gap;                    /* Since the request before it, or 0. */
    float repeats;                   /* The requests that came from one of `client`. */
    uint16_t client[RECENT_CLIENTS]; /* Hashes, the latest first. */
    uint16_t lesson;                 /* For the learner: the one that awaits its next request. */
    uint8_t size_class;              /* 4 log2(size). */
    uint8_t type;                    /* A mine_type. */
    bool repeated;                   /* The latest request is among `repeats`. */
    bool held;
    bool key_is_close; /* For the ranking: its key is its value, not only a floor under it. */
} object_record;

/* Zeroed, it is empty. A record's place in `records` is its slot. */
typedef struct {
    ARRAY(object_record) records;
    id_map slots; /* By object. */
    uint32_t held_count;
    uint32_t ghost_limit; /* The records of objects not held; 0 to follow `held_count`. */
    uint32_t hand;        /* Where the search for a record to drop goes on. */
} object_history;

void history_clear(object_history *history);

/* The object's slot, or MINE_NONE. */
static inline uint32_t history_find(const object_history *history, uint32_t object)
{
    return id_map_find(&history->slots, object);
}

/* The slot whose record must make way for the next new one, or MINE_NONE while there is room. */
uint32_t history_choose_slot(object_history *history, uint32_t now);
/* Starts a record in the slot that was chosen, and returns its slot; MINE_NONE on failure. */
uint32_t history_add(object_history *history, uint32_t slot, const mine_access *access,
                     const mine_strings *names, mine_error *error);
void history_set_held(object_history *history, uint32_t slot, bool held);

void record_count_request(object_record *record, const mine_access *access);

#endif
