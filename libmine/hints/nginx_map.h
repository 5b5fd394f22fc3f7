/* Writes map blocks that nginx loads whatever their keys and values hold, and however many. */
#ifndef HINTS_NGINX_MAP_H
#define HINTS_NGINX_MAP_H

#include <mine/output.h>

#include "base/array.h"

/* nginx reads no parameter over 4096 bytes. Quoting takes some of those. */
#define NGINX_VALUE_LIMIT 3000

/* Whether a key is short enough, even as a regular expression. */
bool nginx_key_fits(mine_text host, mine_text target);
/* The bytes that escaping adds to a value. */
size_t nginx_value_overhead(mine_text value);

/* Set all but `ends`, then write each key and its value to `text`, calling nginx_map_mark after
 * each. Put the busiest first. Keys that start with "/" match on any host. */
typedef struct {
    const char *variable, *source; /* The names of the variables that it sets and reads. */
    const char *fallback;          /* The one that gives its default; NULL for none. */
    mine_output *text;             /* A memory output. */
    bool by_host;                  /* Keys are a host and a target, not only a target. */
    bool has_patterns;             /* A star in a key is any text, and the first match wins. */
    ARRAY(size_t) ends;
} nginx_map;

bool nginx_map_mark(nginx_map *map, mine_error *error);
void nginx_map_clear(nginx_map *map);

/* Writes the maps and what they need. With `hash`, a comment first asks for larger tables. */
bool nginx_maps_write(const nginx_map *maps, size_t count, bool hash, mine_output *output,
                      const mine_runtime *runtime, mine_error *error);

#endif
