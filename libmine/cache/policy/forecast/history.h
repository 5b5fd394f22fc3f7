/* What forecast remembers of objects: of all that it holds, and of a bounded number of others. */
#ifndef CACHE_POLICY_FORECAST_HISTORY_H
#define CACHE_POLICY_FORECAST_HISTORY_H

#include <mine/policy_hooks.h>

#include "base/array.h"
#include "base/map.h"
#include "cache/policy/forecast/scales.h"

/* However little is held, there is room for this many ghosts. */
#define LEAST_GHOSTS 32768
#define RECENT_CLIENTS 4
#define CLIENT_PLACES 4096

typedef enum {
    TYPE_UNKNOWN,
    TYPE_DOCUMENT,
    TYPE_IMAGE,
    TYPE_OTHER_ASSET
} object_type;

/* Zeroed for an object that has no name. */
mine_name_facts facts_of(const mine_cache_setup *setup, uint32_t object);

/* An object as it was at its latest request. */
typedef struct {
    float count[SCALE_COUNT]; /* All 0 if it was never requested. */
    uint32_t object;
    uint32_t last;                   /* The position of that request. */
    uint32_t gap;                    /* Since the request before it, or 0. */
    float repeats;                   /* The requests that came from one of `client`. */
    uint16_t client[RECENT_CLIENTS]; /* Hashes, the latest first. */
    uint16_t lesson;                 /* For the learner: the one that awaits it, plus one. */
    uint8_t size_class;              /* 4 log2(size). */
    uint8_t habit;                   /* How often its client repeats requests, in 255ths. */
    uint8_t earlier_gap;             /* The gap_class of the gap before `gap`. */
    uint8_t crowd_gap;               /* That of the requests just before this one, on average. */
    uint8_t crowd_novelty; /* The share of those that were an object's first, in 255ths. */
    unsigned type : 2;     /* An object_type. */
    bool repeated : 1;     /* The latest request is among `repeats`. */
    bool held : 1;
    /* For the ranking, while it is held: */
    bool key_is_close : 1;   /* Its key is its value, not only a floor under it. */
    bool value_rises : 1;    /* It is held for a request that is not due yet. */
    bool hit_breaks_key : 1; /* Its value may be below its key after a request. */
    bool expired : 1;
} object_record;

/* Start it zeroed but for `setup` and `ghosts_per_held`. A record's place in `records` is its slot.
 * A ghost is the record of an object that is not held. */
typedef struct {
    const mine_cache_setup *setup;
    uint32_t ghosts_per_held;

    object_record *records; /* Each on a cache line of its own. */
    char *memory;           /* What holds them. */
    uint32_t count, capacity, held_count;
    id_map slots;                      /* By object. */
    uint32_t hand;                     /* Where the search for a ghost to drop goes on. */
    float client_habit[CLIENT_PLACES]; /* By hash: the share of repeats lately. */
    float crowd_gap, crowd_novelty;    /* Running means over all requests. */
} object_history;

void history_clear(object_history *history);

/* The object's slot, or MINE_NONE. */
static inline uint32_t history_find(const object_history *history, uint32_t object)
{
    return id_map_find(&history->slots, object);
}

/* The slot whose ghost must make way for the next new record, or MINE_NONE while there is room. */
uint32_t history_choose_slot(object_history *history, uint32_t now);
/* Starts a record where history_choose_slot said, and returns its slot; MINE_NONE on failure. */
uint32_t history_add(object_history *history, uint32_t slot, const mine_access *access,
                     mine_error *error);
void history_count_request(object_history *history, uint32_t slot, const mine_access *access);
void history_set_held(object_history *history, uint32_t slot, bool held);

/* A gap in a byte; 0 for none. */
#define GAP_CLASSES_AN_OCTAVE 7.9F
static inline float gap_class(uint32_t gap)
{
    return GAP_CLASSES_AN_OCTAVE * quick_log2((float)gap + 1);
}

/* True if the object has had just one request. */
static inline bool record_is_new(const object_record *record)
{
    return record->count[LIFETIME] < 1.5F;
}

/* The logarithm of its share of all requests, scaled to lie mostly between -2 and 2. */
static inline float record_popularity(const object_record *record)
{
    return 0.3F * quick_log2(record->count[LIFETIME] / ((float)record->last + HEAD_START)) + 3;
}

/* True if the client is among the last few that asked for the object. */
bool record_has_client(const object_record *record, uint32_t client);

#endif
