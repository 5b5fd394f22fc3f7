#include "cache/segments.h"

#include "base/array.h"
#include "cache/growth.h"

bool segments_init(segment_set *set, const mine_cache_setup *setup, mine_error *error)
{
    *set = (segment_set){.segment = NEW(uint8_t, setup->object_count, error),
                         .links = NEW(queue_link, setup->object_count, error),
                         .size = setup->size,
                         .counted = NEW(uint64_t, setup->object_count, error)};
    for (size_t i = 0; i < SEGMENT_LIMIT; i++)
        set->queue[i] = EMPTY_QUEUE;
    return set->segment && set->links && set->counted;
}

void segments_clear(segment_set *set)
{
    free(set->segment);
    free(set->links);
    free(set->counted);
}

void segments_put(segment_set *set, uint32_t object, uint8_t segment)
{
    const uint8_t before = set->segment[object];
    if (before != NO_SEGMENT) {
        queue_remove(&set->queue[before], set->links, object);
        set->bytes[before] -= set->counted[object];
    } else {
        set->counted[object] = set->size[object];
    }
    if (segment != NO_SEGMENT) {
        queue_push(&set->queue[segment], set->links, object);
        set->bytes[segment] += set->counted[object];
    }
    set->segment[object] = segment;
}

void segments_trim(segment_set *set, uint8_t from, uint64_t limit, uint8_t to)
{
    while (set->bytes[from] > limit)
        segments_put(set, segments_oldest(set, from), to);
}

bool segments_grow(segment_set *set, const mine_cache_setup *setup, uint32_t old_count,
                   mine_error *error)
{
    set->size = setup->size;
    return GROW(set->segment, old_count, setup->object_count, error) &&
           GROW(set->links, old_count, setup->object_count, error) &&
           GROW(set->counted, old_count, setup->object_count, error);
}

void segments_forget(void *state, uint32_t object)
{
    segments_put(state, object, NO_SEGMENT);
}

bool segments_grow_state(void *state, const mine_cache_setup *setup, uint32_t old_count,
                         mine_error *error)
{
    return segments_grow(state, setup, old_count, error);
}

bool segments_keep_ghost(void *state, uint32_t object, uint32_t position)
{
    (void)position;
    const segment_set *set = state;
    return set->segment[object] != NO_SEGMENT;
}
