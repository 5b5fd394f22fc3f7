/* One cache, stepped by its caller. <mine/replay.h> runs whole traces through these. */
#ifndef MINE_CACHE_H
#define MINE_CACHE_H

#include <mine/policy.h>

MINE_BEGIN_DECLS

/* It takes memory by `object_count`, so give each of many small caches its own dense ids. */
typedef struct mine_cache mine_cache;

/* Copies `choice` and `setup`, and borrows what they point to. If the setup's `size` is NULL, the
 * cache learns the size of each copy from the request that fetches it. */
MINE_API mine_cache *mine_cache_new(const mine_policy_choice *choice, const mine_cache_setup *setup,
                                    mine_time ttl, mine_error *error);
MINE_API void mine_cache_free(mine_cache *cache);
/* From now on, `evicted` hears of each object that leaves. It must not step the cache. */
MINE_API void mine_cache_listen(mine_cache *cache, void (*evicted)(void *listener, uint32_t object),
                                void *listener);

/* True if a request at `time` would be a hit. It changes nothing. A model of a server keeps its
 * contents to itself: to these two functions and to a listener, it seems empty. */
MINE_API bool mine_cache_holds(const mine_cache *cache, uint32_t object, mine_time time);
MINE_API uint64_t mine_cache_used(const mine_cache *cache);

/* Serves a request. Positions and times never fall, and `size` is the one in the setup. With no
 * sizes there, it is what a miss would fetch, or 0 to store nothing. A prefetch of a fresh copy
 * gives MINE_HIT and changes nothing. */
MINE_API mine_outcome mine_cache_access(mine_cache *cache, const mine_access *access);
/* Passes a session's move to the policy. */
MINE_API void mine_cache_move(mine_cache *cache, const mine_move *move);
/* False once the policy has failed, or has evicted what the cache did not hold. */
MINE_API bool mine_cache_check(const mine_cache *cache, mine_error *error);

MINE_END_DECLS

#endif
