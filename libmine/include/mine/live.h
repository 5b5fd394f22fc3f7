/* A cache for a running program, with the policies that cachereplay compares: see libmine-cache(7).
 *
 * It decides what stays. The caller keeps the values, and hears of each one that leaves. Separate
 * caches may be used on separate threads. One cache needs a lock around every call, gets included.
 */
#ifndef MINE_LIVE_H
#define MINE_LIVE_H

#include <mine/base.h>

MINE_BEGIN_DECLS

typedef struct mine_live mine_live;

/* Why a value left. */
typedef enum {
    MINE_LIVE_EVICTED,  /* The policy gave its room to another. */
    MINE_LIVE_EXPIRED,  /* A get found it too old. */
    MINE_LIVE_REPLACED, /* A put had its key. */
    MINE_LIVE_REMOVED,
    MINE_LIVE_CLOSED /* The cache was freed. */
} mine_live_reason;

typedef struct {
    mine_text key;
    void *value;
    uint64_t size;
} mine_live_item;

/* Members that are left out are 0, which is their default. */
typedef struct {
    uint64_t capacity;  /* The most that the sizes of the values add up to. */
    const char *policy; /* Such as "gdsf:admit=all". NULL is "lru". */
    /* For the hash of keys, and for policies that draw lots. Make it random if strangers choose the
     * keys. cachereplay's is 1. */
    uint64_t seed;
    /* May be NULL. Called once for each value that was stored, from the call that makes it leave.
     * It must not call the cache, and the item's key lives only until it returns. */
    void (*leave)(void *listener, const mine_live_item *item, mine_live_reason reason);
    void *listener;
} mine_live_options;

typedef enum {
    MINE_LIVE_STORED,  /* The value will come back through `leave`. */
    MINE_LIVE_REFUSED, /* It is too large, or the policy kept it out. It is still the caller's. */
    MINE_LIVE_FAILED   /* Likewise, because memory ran out. The cache can still be used. */
} mine_live_result;

typedef struct {
    uint64_t values, bytes; /* What is stored, and has not yet left. */
    uint64_t keys;          /* Those, and the hashes of keys that have left: what takes memory. */
} mine_live_usage;

/* Fails with MINE_BAD_USAGE for a policy that is unknown, needs a model or sees the future. */
MINE_API mine_live *mine_live_new(const mine_live_options *options, mine_error *error);
MINE_API void mine_live_free(mine_live *live);

/* True on a hit, which sets `*value` unless `value` is NULL. `now` is on any clock, and matters
 * only for values that expire. The policy hears of a miss from the put that follows it. */
MINE_API bool mine_live_get(mine_live *live, mine_text key, mine_time now, void **value);
/* Offers a value, and copies its key. An earlier value of that key leaves, whatever becomes of the
 * new one. A get misses once it is more than `ttl` after `now`; a `ttl` of 0 is for ever. A size of
 * 0 counts as 1. */
MINE_API mine_live_result mine_live_put(mine_live *live, mine_live_item item, mine_time now,
                                        mine_time ttl, mine_error *error);
/* False if the key had no value. */
MINE_API bool mine_live_remove(mine_live *live, mine_text key);
MINE_API mine_live_usage mine_live_usage_of(const mine_live *live);

/* Which of `count` caches a key belongs in, from 0. It is safe on any thread. */
MINE_API uint32_t mine_live_shard(mine_text key, uint64_t seed, uint32_t count);

MINE_END_DECLS

#endif
