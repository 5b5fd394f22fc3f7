/* The dense ids of a live cache's keys. An id stays with the hash of its key while the cache holds
 * it or the policy keeps its ghost, and then goes to another. */
#ifndef CACHE_LIVE_KEYS_H
#define CACHE_LIVE_KEYS_H

#include <mine/live.h>

#include "base/map.h"
#include "cache/cache.h"

typedef struct {
    char *key; /* NULL unless it has a value. */
    size_t key_length;
    void *value;
    mine_time last_fresh;
    uint32_t next_free;
    bool is_bound; /* To a hash. */
} live_entry;

typedef struct {
    id_map ids;          /* By hash. */
    uint64_t *hash;      /* By id. */
    live_entry *entries; /* By id. */
    uint32_t used;       /* The ids that were ever given out. */
    uint32_t first_free; /* Among those, or MINE_NONE. */
    uint32_t hand;       /* Where the search for ids to free goes on. */
} live_keys;

uint64_t live_hash(mine_text key, uint64_t seed);
/* For the ids below `count`. Call keys_clear even if it fails. */
bool keys_init(live_keys *keys, uint32_t count, mine_error *error);
void keys_clear(live_keys *keys);
/* The id of a hash, which gets one if it is new. The cache grows with the ids. MINE_NONE on
 * failure.
 */
uint32_t keys_bind(live_keys *keys, mine_cache *cache, uint64_t hash, uint32_t position,
                   mine_error *error);

#endif
