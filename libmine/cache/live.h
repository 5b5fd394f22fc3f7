/* The state of a live cache: the replay's loop, behind keys that are bytes. */
#ifndef CACHE_LIVE_H
#define CACHE_LIVE_H

#include "cache/live_keys.h"

/* Policies count requests in 32 bits. At this position the policy starts afresh. */
#define LIVE_LAST_POSITION (UINT32_MAX - (UINT32_C(1) << 20))

struct mine_live {
    mine_live_options options;
    mine_cache *cache; /* Nothing expires in it: each entry has its own time. */
    live_keys keys;
    uint32_t position;
    uint64_t values, bytes;
};

#endif
