/* A hash map from 64-bit keys to ids. Zeroed, it is empty. */
#ifndef BASE_MAP_H
#define BASE_MAP_H

#include <mine/base.h>

typedef struct __attribute__((packed, aligned(4))) {
    uint64_t key;
    uint32_t id_plus_one; /* 0 marks a free slot. */
} id_map_slot;

typedef struct {
    id_map_slot *slots;
    size_t slot_count, count;
} id_map;

/* The finalizer of SplitMix64 (Steele, Lea and Flood): a bijection that spreads every bit. */
static inline uint64_t mix_bits(uint64_t value)
{
    value = (value ^ (value >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    value = (value ^ (value >> 27)) * UINT64_C(0x94d049bb133111eb);
    return value ^ (value >> 31);
}

static inline uint64_t pair_key(uint32_t high, uint32_t low)
{
    return (uint64_t)high << 32 | low;
}

/* MINE_NONE if the key is absent. */
uint32_t id_map_find(const id_map *map, uint64_t key);
/* Returns the key's id, which becomes `id` if the key is new; MINE_NONE on failure. */
uint32_t id_map_add(id_map *map, uint64_t key, uint32_t id, mine_error *error);
void id_map_remove(id_map *map, uint64_t key);
/* Starts to load the key's slot, for a look-up that comes a little later. */
void id_map_prefetch(const id_map *map, uint64_t key);
void id_map_clear(id_map *map);

#endif
