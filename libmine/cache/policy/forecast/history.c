#include "cache/policy/forecast/history.h"

#define GHOSTS_COMPARED 4
/* The share of a client's latest request in its habit. */
#define HABIT_SHARE 0.1F
/* The share of the latest request in the means over all. */
#define CROWD_SHARE 0.25F

_Static_assert(sizeof(object_record) == 64, "the docs state this size");

void history_clear(object_history *history)
{
    free(history->memory);
    id_map_clear(&history->slots);
}

static bool is_full(const object_history *history)
{
    const uint64_t limit =
        MAX(LEAST_GHOSTS, (uint64_t)history->ghosts_per_held * history->held_count);
    return history->count - history->held_count >= limit;
}

/* Of the next few ghosts, the one with the fewest requests for the time since its last. */
uint32_t history_choose_slot(object_history *history, uint32_t now)
{
    if (!is_full(history))
        return MINE_NONE;
    uint32_t chosen = MINE_NONE;
    float lowest = 0;
    for (uint32_t compared = 0; compared < GHOSTS_COMPARED;) {
        history->hand = history->hand + 1 < history->count ? history->hand + 1 : 0;
        const object_record *record = &history->records[history->hand];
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

mine_name_facts facts_of(const mine_cache_setup *setup, uint32_t object)
{
    if (!setup->names || object >= mine_strings_count(setup->names))
        return (mine_name_facts){0};
    return setup->read_name(mine_strings_get(setup->names, object));
}

static object_type type_of(mine_name_facts facts)
{
    return facts.is_document      ? TYPE_DOCUMENT
           : facts.is_image       ? TYPE_IMAGE
           : facts.is_other_asset ? TYPE_OTHER_ASSET
                                  : TYPE_UNKNOWN;
}

static bool grow(object_history *history, mine_error *error)
{
    const size_t capacity = MIN((size_t)history->capacity * 3 / 2 + 64, UINT32_MAX);
    char *memory = (char *)NEW(object_record, capacity + 1, error);
    if (!memory)
        return false;
    object_record *records = (object_record *)(memory + -(uintptr_t)memory % sizeof *records);
    if (history->count)
        memcpy(records, history->records, history->count * sizeof *records);
    free(history->memory);
    history->memory = memory;
    history->records = records;
    history->capacity = (uint32_t)capacity;
    return true;
}

static uint8_t size_class_of(uint64_t size)
{
    return (uint8_t)MIN(4 * quick_log2((float)size + 1), UINT8_MAX);
}

uint32_t history_add(object_history *history, uint32_t slot, const mine_access *access,
                     mine_error *error)
{
    if (slot != MINE_NONE)
        id_map_remove(&history->slots, history->records[slot].object);
    else if (history->count < history->capacity || grow(history, error))
        slot = history->count++;
    else
        return MINE_NONE;
    history->records[slot] = (object_record){.object = access->object,
                                             .last = access->position,
                                             .size_class = size_class_of(access->size)};
    return id_map_add(&history->slots, access->object, slot, error);
}

void history_set_held(object_history *history, uint32_t slot, bool held)
{
    history->records[slot].held = held;
    history->held_count = held ? history->held_count + 1 : history->held_count - 1;
}

static uint16_t hash_of(uint32_t client)
{
    return (uint16_t)(client % UINT16_MAX + 1);
}

bool record_has_client(const object_record *record, uint32_t client)
{
    for (size_t i = 0; i < RECENT_CLIENTS; i++)
        if (record->client[i] == hash_of(client))
            return true;
    return false;
}

/* Moves the client to the front of the recent ones, and says whether it was among them. */
static bool meet_client(object_record *record, uint32_t client)
{
    const uint16_t hash = hash_of(client);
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

void history_count_request(object_history *history, uint32_t slot, const mine_access *access)
{
    object_record *record = &history->records[slot];
    const uint32_t gap = access->position - record->last;
    const bool returns = record->count[LIFETIME] > 0;
    record->crowd_gap = (uint8_t)history->crowd_gap;
    record->crowd_novelty = (uint8_t)(history->crowd_novelty * UINT8_MAX);
    history->crowd_novelty += CROWD_SHARE * ((returns ? NEARLY_ZERO : 1) - history->crowd_novelty);
    if (returns) {
        history->crowd_gap += CROWD_SHARE * (gap_class(gap) - history->crowd_gap);
        record->earlier_gap = (uint8_t)gap_class(record->gap);
        record->gap = gap;
    } else {
        record->type = type_of(facts_of(history->setup, access->object));
    }
    record->last = access->position;
    record->size_class = size_class_of(access->size);
    record->repeated = access->client != MINE_NONE && meet_client(record, access->client);
    record->repeats += record->repeated ? 1.0F : 0.0F;
    for (size_t scale = 0; scale < SCALE_COUNT; scale++)
        record->count[scale] =
            record->count[scale] * quick_exp(-(float)gap * scale_decay[scale]) + 1;
    float *habit = &history->client_habit[access->client % CLIENT_PLACES];
    *habit += HABIT_SHARE * ((record->repeated ? 1 : NEARLY_ZERO) - *habit);
    record->habit = (uint8_t)(*habit * UINT8_MAX);
}
