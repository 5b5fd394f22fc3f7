#include "cache/sketch.h"

#include <string.h>

#include "base/array.h"
#include "base/map.h"

#define HASHES 4
#define HIGHEST_COUNT 15
#define LEAST_WIDTH 1024
#define COUNTERS_AN_OBJECT 32
/* Counts are halved after 8 to 16 requests for each object held; the paper has 10. */
#define COUNTERS_A_REQUEST 4

bool sketch_fit(count_sketch *sketch, size_t objects, mine_error *error)
{
    if (sketch->width == 0) {
        if (!(sketch->counters = NEW(uint8_t, LEAST_WIDTH, error)))
            return false;
        sketch->width = LEAST_WIDTH;
    }
    /* A counter's index gains a bit, so it is found in either copy. */
    for (; sketch->width / COUNTERS_AN_OBJECT < objects; sketch->width *= 2) {
        if (!RESIZE(sketch->counters, sketch->width * 2, error))
            return false;
        memcpy(sketch->counters + sketch->width, sketch->counters, sketch->width);
    }
    return true;
}

static uint8_t *counter_of(const count_sketch *sketch, uint32_t object, uint32_t hash)
{
    return &sketch->counters[mix_bits(pair_key(hash + 1, object)) & (sketch->width - 1)];
}

uint8_t sketch_count(const count_sketch *sketch, uint32_t object)
{
    uint8_t least = HIGHEST_COUNT;
    for (uint32_t hash = 0; hash < HASHES; hash++) {
        const uint8_t count = *counter_of(sketch, object, hash);
        least = count < least ? count : least;
    }
    return least;
}

/* Only the lowest counters rise: the others already overstate the object. */
void sketch_add(count_sketch *sketch, uint32_t object)
{
    const uint8_t least = sketch_count(sketch, object);
    if (least == HIGHEST_COUNT)
        return;
    for (uint32_t hash = 0; hash < HASHES; hash++) {
        uint8_t *counter = counter_of(sketch, object, hash);
        if (*counter == least)
            ++*counter;
    }
    if (++sketch->additions < sketch->width / COUNTERS_A_REQUEST)
        return;
    for (size_t i = 0; i < sketch->width; i++)
        sketch->counters[i] /= 2;
    sketch->additions /= 2;
}
