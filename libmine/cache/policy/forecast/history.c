#include "cache/policy/forecast/history.h"

#include <mine/url.h>

#define LEAST_GHOSTS 32768
#define GHOSTS_PER_HELD 4
#define GHOSTS_COMPARED 4

_Static_assert(sizeof(object_record) == 64, "the docs state this size");

void history_clear(object_history *history)
{
    free(history->records.items);
    id_map_clear(&history->slots);
}

static bool is_full(const object_history *history)
{
    const uint64_t limit = history->ghost_limit
                               ? history->ghost_limit
                               : MAX(LEAST_GHOSTS, (uint64_t)GHOSTS_PER_HELD * history->held_count);
    return history->records.count - history->held_count >= limit;
}

/* Of the next few ghosts, the one with the fewest requests for the time since its last. */
uint32_t history_choose_slot(object_history *history, uint32_t now)
{
    if (!is_full(history))
        return MINE_NONE;
    uint32_t chosen = MINE_NONE;
    float lowest = 0;
    for (uint32_t compared = 0; compared < GHOSTS_COMPARED;) {
        history->hand = history->hand + 1 < history->records.count ? history->hand + 1 : 0;
        const object_record *record = &history->records.items[history->hand];
        if (record->held)
            continue;
        const float rate = record->count[LIFETIME] / ((float)(now - record->last) + 1);
        if (compared++ == 0 || rate < lowest) {
            chosen = history->hand;
            lowest = rate;
        }
    }
    return chosen;
}

static mine_type type_of(const mine_strings *names, uint32_t object)
{
    if (!names || object >= mine_strings_count(names))
        return MINE_TYPE_UNKNOWN;
    return mine_url_type(mine_name_split(mine_strings_get(names, object)).url);
}

uint32_t history_add(object_history *history, uint32_t slot, const mine_access *access,
                     const mine_strings *names, mine_error *error)
{
    if (slot != MINE_NONE)
        id_map_remove(&history->slots, history->records.items[slot].object);
    else if (ARRAY_PUSH(&history->records, (object_record){0}, error))
        slot = (uint32_t)history->records.count - 1;
    else
        return MINE_NONE;
    history->records.items[slot] = (object_record){
        .object = access->object,
        .last = access->position,
        .size_class = (uint8_t)MIN(4 * quick_log2((float)access->size + 1), UINT8_MAX),
        /* Whether an object has a name shows whether the log will ever ask for it. */
        .type = (uint8_t)(access->prefetch ? MINE_TYPE_UNKNOWN : type_of(names, access->object))};
    return id_map_add(&history->slots, access->object, slot, error);
}

void history_set_held(object_history *history, uint32_t slot, bool held)
{
    history->records.items[slot].held = held;
    history->held_count = held ? history->held_count + 1 : history->held_count - 1;
}

/* Moves the client to the front of the recent ones, and says whether it was among them. */
static bool meet_client(object_record *record, uint32_t client)
{
    const uint16_t hash = (uint16_t)(client % UINT16_MAX + 1);
    uint16_t moving = hash;
    for (size_t i = 0; i < RECENT_CLIENTS; i++) {
        const uint16_t displaced = record->client[i];
        record->client[i] = moving;
        if (displaced == hash)
            return true;
        moving = displaced;
    }
    return false;
}

void record_count_request(object_record *record, const mine_access *access)
{
    const uint32_t gap = access->position - record->last;
    record->gap = record->count[LIFETIME] > 0 ? gap : 0;
    record->last = access->position;
    for (size_t scale = 0; scale < SCALE_COUNT; scale++)
        record->count[scale] =
            record->count[scale] * quick_exp(-(float)gap * scale_decay[scale]) + 1;
    record->repeated = access->client != MINE_NONE && meet_client(record, access->client);
    record->repeats += record->repeated ? 1.0F : 0.0F;
}
