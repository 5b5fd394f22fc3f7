/* Writes map blocks that nginx loads whatever their keys and values hold, and however many. */
#ifndef HINTS_NGINX_MAP_H
#define HINTS_NGINX_MAP_H

#include <mine/output.h>

#include "base/array.h"

/* nginx reads no parameter over 4096 bytes. This much also leaves a header room in the 4K that a
 * proxy allows for all of them by default. */
#define NGINX_VALUE_LIMIT 3000

/* Whether a key is short enough, even as a regular expression. */
bool nginx_key_fits(mine_text host, mine_text target);
/* The bytes that escaping adds to a value. */
size_t nginx_value_overhead(mine_text value);

/* Set the first two fields, then write each key and its value to `text`, calling nginx_map_mark
 * after each. Put the busiest first. Keys that start with "/" match on any host. */
typedef struct {
    const char *variable;
    mine_output *text; /* A memory output. */
    bool by_host;      /* Keys are a host and a target, not only a target. */
    ARRAY(size_t) ends;
} nginx_map;

bool nginx_map_mark(nginx_map *map, mine_error *error);
void nginx_map_clear(nginx_map *map);

/* Writes the maps and what they need. With `hash`, a comment first asks for larger tables. */
bool nginx_maps_write(const nginx_map *maps, size_t count, bool hash, mine_output *output,
                      const mine_runtime *runtime, mine_error *error);

#endif
