/* A cache, the keys that it uses and what it does with each request: as it is, or with one change.
 *
 * Its replay is not that of replay/, since it must follow what a log's verdicts show and no policy
 * has: lifetimes by group, purges, replies that are not stored, and a cache that starts warm. */
#ifndef ADVICE_SCENARIO_H
#define ADVICE_SCENARIO_H

#include <mine/cache.h>

#include "advice/survey.h"

typedef enum {
    ROLE_CACHED,
    ROLE_OVERLAPS, /* It missed while another request was fetching the same reply. */
    /* These keep their logged verdict, and leave the cache as it is. */
    ROLE_UNSTORED, /* It missed, as such requests always do. */
    ROLE_PASSED,
    ROLE_OUTSIDE,
    /* This one is not even counted. */
    ROLE_GONE
} request_role;

typedef enum {
    VARIES_NOT,
    VARIES_BY_AGENT,
    VARIES_BY_CLIENT,
    VARIES_BY_ENCODING /* A compressed copy and a plain one, which is no fault. */
} key_variation;

typedef enum {
    EVICTS_LRU,
    EVICTS_LRU_BLOCKS, /* It charges whole blocks, as nginx and Squid do on a disk. */
    EVICTS_FIFO
} eviction_order;

#define EVICTION_ORDERS 3

/* A copy goes once it is beyond a limit. */
typedef struct {
    uint64_t bytes;
    eviction_order order;
    mine_time inactive;
    mine_time ttl[GROUP_LIMIT];
    mine_time grace; /* A hit so near the end of the ttl also refreshes the copy. */
    uint32_t min_uses;
    const uint32_t *purges; /* The requests before which everything goes, ascending. */
    size_t purge_count;
    mine_time fetch[GROUP_LIMIT]; /* How long requests overlap a fetch. */
} cache_limits;

typedef struct {
    uint32_t *of_request; /* MINE_NONE for a reply that no cache keeps. */
    uint64_t *size;       /* By key. */
    uint32_t count;
} request_keys;

/* It owns nothing. */
typedef struct {
    request_keys keys;
    const uint8_t *role; /* By request. */
    cache_limits limits;
} scenario;

typedef struct {
    double hits, bytes;
} hit_ratios;

cache_limits cache_limits_new(uint64_t bytes, mine_time ttl);
/* The room that a body takes. */
uint64_t eviction_charge(eviction_order order, uint64_t size);

/* `merged` gives, by object, the object whose key it shares; `varies` is by group. Call
 * request_keys_clear even if it fails. */
bool request_keys_init(request_keys *keys, const log_survey *survey, const uint32_t *merged,
                       const uint8_t *varies, mine_error *error);
void request_keys_clear(request_keys *keys);

bool scenario_replay(const scenario *scene, const log_survey *survey, hit_ratios *ratios,
                     mine_error *error);

#endif
