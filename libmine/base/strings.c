/* String interning: an open-addressed table over blocks of text that never move. */
#include <mine/base.h>

#include "base/array.h"
#include "base/text.h"

#define LARGEST_BLOCK ((size_t)1 << 20)

typedef struct {
    uint32_t hash;
    uint32_t id_plus_one; /* 0 marks a free slot. */
} slot;

struct mine_strings {
    slot *slots;
    size_t slot_count;          /* A power of two. */
    ARRAY(const char *) starts; /* By id: a 32-bit length, then the text and a NUL. */
    ARRAY(char *) blocks;
    size_t block_size, block_used;
};

mine_strings *mine_strings_new(mine_error *error)
{
    mine_strings *strings = NEW(mine_strings, 1, error);
    if (!strings)
        return NULL;
    strings->slot_count = 16;
    strings->slots = NEW(slot, strings->slot_count, error);
    if (!strings->slots) {
        free(strings);
        return NULL;
    }
    return strings;
}

void mine_strings_free(mine_strings *strings)
{
    if (!strings)
        return;
    for (size_t i = 0; i < strings->blocks.count; i++)
        free(strings->blocks.items[i]);
    free(strings->blocks.items);
    free(strings->starts.items);
    free(strings->slots);
    free(strings);
}

uint32_t mine_strings_count(const mine_strings *strings)
{
    return (uint32_t)strings->starts.count;
}

mine_text mine_strings_get(const mine_strings *strings, uint32_t id)
{
    uint32_t length;
    memcpy(&length, strings->starts.items[id], sizeof length);
    return (mine_text){strings->starts.items[id] + sizeof length, length};
}

/* The slot that holds the text, or the free one where it belongs. */
static slot *probe(const mine_strings *strings, mine_text text, uint32_t hash)
{
    for (size_t place = hash;; place++) {
        slot *candidate = &strings->slots[place & (strings->slot_count - 1)];
        if (!candidate->id_plus_one ||
            (candidate->hash == hash &&
             text_equal(mine_strings_get(strings, candidate->id_plus_one - 1), text)))
            return candidate;
    }
}

uint32_t mine_strings_find(const mine_strings *strings, mine_text text)
{
    return probe(strings, text, (uint32_t)text_hash(text))->id_plus_one - 1;
}

static bool grow_table(mine_strings *strings, mine_error *error)
{
    const size_t count = strings->slot_count * 2;
    slot *slots = NEW(slot, count, error);
    if (!slots)
        return false;
    for (size_t i = 0; i < strings->slot_count; i++) {
        if (!strings->slots[i].id_plus_one)
            continue;
        size_t place = strings->slots[i].hash;
        while (slots[place & (count - 1)].id_plus_one)
            place++;
        slots[place & (count - 1)] = strings->slots[i];
    }
    free(strings->slots);
    strings->slots = slots;
    strings->slot_count = count;
    return true;
}

static const char *store(mine_strings *strings, mine_text text, mine_error *error)
{
    const uint32_t length = (uint32_t)text.length;
    const size_t needed = sizeof length + text.length + 1;
    if (strings->block_used + needed > strings->block_size) {
        const size_t size = MAX(needed, MIN(strings->block_size * 2 + 256, LARGEST_BLOCK));
        char *block = NEW(char, size, error);
        if (!block || !ARRAY_PUSH(&strings->blocks, block, error)) {
            free(block);
            return NULL;
        }
        strings->block_size = size;
        strings->block_used = 0;
    }
    char *start = strings->blocks.items[strings->blocks.count - 1] + strings->block_used;
    memcpy(start, &length, sizeof length);
    if (length)
        memcpy(start + sizeof length, text.data, length);
    strings->block_used += needed;
    return start;
}

uint32_t mine_strings_add(mine_strings *strings, mine_text text, mine_error *error)
{
    const uint32_t hash = (uint32_t)text_hash(text);
    slot *place = probe(strings, text, hash);
    if (place->id_plus_one)
        return place->id_plus_one - 1;

    const size_t id = strings->starts.count;
    if (id >= INT32_MAX || text.length >= UINT32_MAX) {
        mine_error_set(error, MINE_BAD_INPUT, "more than %d different strings", INT32_MAX);
        return MINE_NONE;
    }
    if (id >= strings->slot_count / 4 * 3) {
        if (!grow_table(strings, error))
            return MINE_NONE;
        place = probe(strings, text, hash);
    }
    const char *start = store(strings, text, error);
    if (!start || !ARRAY_PUSH(&strings->starts, start, error))
        return MINE_NONE;
    *place = (slot){hash, (uint32_t)id + 1};
    return (uint32_t)id;
}
