/* When the copies that forecast holds expire. It takes no memory until one does. */
#ifndef CACHE_POLICY_FORECAST_EXPIRY_H
#define CACHE_POLICY_FORECAST_EXPIRY_H

#include <mine/policy_hooks.h>

#include "base/heap.h"

typedef struct {
    uint32_t position;
    mine_time time;
} moment;

/* Start it zeroed. */
typedef struct {
    id_heap by_time;   /* The slots of copies that will expire, by their last fresh time. */
    size_t slot_count; /* That it has room for. */
    moment now;
    moment marks[2]; /* The pace of requests is measured from the first, which is the older. */
} expiry_watch;

void expiry_clear(expiry_watch *watch);

/* For every request, from the first whose copy expires. */
void expiry_tick(expiry_watch *watch, const mine_access *access);
/* A copy is stored at `time`. `ttl` may be MINE_FOREVER. Without memory it never expires. */
void expiry_set(expiry_watch *watch, uint32_t slot, mine_time time, mine_time ttl,
                mine_error *error);
void expiry_cancel(expiry_watch *watch, uint32_t slot);
/* A slot whose copy has expired, or MINE_NONE. It is not watched any more. */
uint32_t expiry_take_due(expiry_watch *watch);

/* The requests that are expected in that time, at their recent pace: at least 1, or infinite. */
float expiry_requests_in(const expiry_watch *watch, double duration);
/* The same for the time that the slot's copy has left. */
float expiry_requests_left(const expiry_watch *watch, uint32_t slot);

#endif
