/* TinyLFU's count-min sketch: small counts of recent requests, all halved now and then. */
#ifndef CACHE_SKETCH_H
#define CACHE_SKETCH_H

#include <mine/base.h>

/* Zeroed, it has no room yet. Free its `counters`. */
typedef struct {
    uint8_t *counters;
    size_t width; /* A power of two. */
    size_t additions;
} count_sketch;

/* Widens the sketch, keeping its counts, to suit a cache that holds so many objects. */
bool sketch_fit(count_sketch *sketch, size_t objects, mine_error *error);
void sketch_add(count_sketch *sketch, uint32_t object);
uint8_t sketch_count(const count_sketch *sketch, uint32_t object);

#endif
