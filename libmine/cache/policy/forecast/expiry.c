#include "cache/policy/forecast/expiry.h"

#include <math.h>

#include "base/array.h"
#include "cache/growth.h"

/* The pace is that of the last so many requests, or up to twice as many. */
#define PACE_REQUESTS 512

void expiry_clear(expiry_watch *watch)
{
    heap_clear(&watch->by_time);
}

void expiry_tick(expiry_watch *watch, const mine_access *access)
{
    watch->now = (moment){access->position, access->time};
    if (watch->slot_count == 0) {
        watch->marks[0] = watch->marks[1] = watch->now;
    } else if (access->position - watch->marks[1].position >= PACE_REQUESTS) {
        watch->marks[0] = watch->marks[1];
        watch->marks[1] = watch->now;
    }
}

static bool is_watched(const expiry_watch *watch, uint32_t slot)
{
    return slot < watch->slot_count && heap_has(&watch->by_time, slot);
}

void expiry_cancel(expiry_watch *watch, uint32_t slot)
{
    if (is_watched(watch, slot))
        heap_remove(&watch->by_time, slot);
}

void expiry_set(expiry_watch *watch, uint32_t slot, mine_time time, mine_time ttl,
                mine_error *error)
{
    if (ttl == MINE_FOREVER) {
        expiry_cancel(watch, slot);
        return;
    }
    if (slot >= watch->slot_count) {
        const size_t slot_count = (size_t)slot + slot / 4 + 64;
        if (!heap_grow(&watch->by_time, watch->slot_count, slot_count, error))
            return;
        watch->slot_count = slot_count;
    }
    heap_set(&watch->by_time, slot, (double)time + (double)ttl, 0);
}

uint32_t expiry_take_due(expiry_watch *watch)
{
    return watch->by_time.count && watch->by_time.entries[0].key < (double)watch->now.time
               ? heap_pop(&watch->by_time).id
               : MINE_NONE;
}

float expiry_requests_in(const expiry_watch *watch, double duration)
{
    const double elapsed = (double)watch->now.time - (double)watch->marks[0].time;
    const double requests = watch->now.position - watch->marks[0].position;
    return elapsed > 0 ? (float)MAX(duration * requests / elapsed, 1) : INFINITY;
}

float expiry_requests_left(const expiry_watch *watch, uint32_t slot)
{
    return is_watched(watch, slot) ? expiry_requests_in(watch, heap_get(&watch->by_time, slot).key -
                                                                   (double)watch->now.time)
                                   : INFINITY;
}
