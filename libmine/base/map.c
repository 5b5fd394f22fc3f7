#include "base/map.h"

#include "base/array.h"

static size_t home_of(const id_map *map, uint64_t key)
{
    return (size_t)mix_bits(key) & (map->slot_count - 1);
}

/* The slot that holds the key, or the free one where it belongs. */
static size_t probe(const id_map *map, uint64_t key)
{
    size_t place = home_of(map, key);
    while (map->slots[place].id_plus_one && map->slots[place].key != key)
        place = (place + 1) & (map->slot_count - 1);
    return place;
}

uint32_t id_map_find(const id_map *map, uint64_t key)
{
    return map->count ? map->slots[probe(map, key)].id_plus_one - 1 : MINE_NONE;
}

void id_map_prefetch(const id_map *map, uint64_t key)
{
    if (map->count)
        __builtin_prefetch(&map->slots[home_of(map, key)]);
}

static bool grow(id_map *map, mine_error *error)
{
    id_map grown = {.slot_count = MAX(map->slot_count * 2, 16), .count = map->count};
    grown.slots = NEW(id_map_slot, grown.slot_count, error);
    if (!grown.slots)
        return false;
    for (size_t i = 0; i < map->slot_count; i++)
        if (map->slots[i].id_plus_one)
            grown.slots[probe(&grown, map->slots[i].key)] = map->slots[i];
    free(map->slots);
    *map = grown;
    return true;
}

uint32_t id_map_add(id_map *map, uint64_t key, uint32_t id, mine_error *error)
{
    if (map->count >= map->slot_count / 4 * 3 && !grow(map, error))
        return MINE_NONE;
    id_map_slot *slot = &map->slots[probe(map, key)];
    if (!slot->id_plus_one) {
        *slot = (id_map_slot){key, id + 1};
        map->count++;
    }
    return slot->id_plus_one - 1;
}

void id_map_remove(id_map *map, uint64_t key)
{
    if (id_map_find(map, key) == MINE_NONE)
        return;
    /* Later slots of the run move back into the hole, so that no tombstone is needed. */
    const size_t mask = map->slot_count - 1;
    size_t hole = probe(map, key);
    for (size_t next = (hole + 1) & mask; map->slots[next].id_plus_one; next = (next + 1) & mask) {
        if (((next - home_of(map, map->slots[next].key)) & mask) >= ((next - hole) & mask)) {
            map->slots[hole] = map->slots[next];
            hole = next;
        }
    }
    map->slots[hole].id_plus_one = 0;
    map->count--;
}

void id_map_clear(id_map *map)
{
    free(map->slots);
    *map = (id_map){0};
}
