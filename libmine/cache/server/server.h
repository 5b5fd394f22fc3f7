/* Models of real cache servers. Each serves whole requests itself, since each counts bytes, evicts
 * and expires in its own way. They take one request at a time, from an origin that answers at once.
 */
#ifndef CACHE_SERVER_SERVER_H
#define CACHE_SERVER_SERVER_H

#include <mine/policy_hooks.h>

#include <math.h>

#include "base/map.h"

extern const mine_policy policy_nginx;
extern const mine_policy policy_varnish;
extern const mine_policy policy_squid;

/* The places of their parameters. */
enum {
    NGINX_INACTIVE,
    NGINX_MIN_USES,
    NGINX_MAX_OBJECT,
    NGINX_LADDER
};
enum {
    VARNISH_NUKE_LIMIT,
    VARNISH_LRU_INTERVAL,
    VARNISH_DEFAULT_GRACE,
    VARNISH_MAX_OBJECT,
    VARNISH_ADMIT
};
enum {
    SQUID_POLICY,
    SQUID_MAX_OBJECT
};

/* What each stores beside a body, with a short key and about 230 bytes of response headers. */
#define NGINX_OVERHEAD 605
#define VARNISH_OVERHEAD 344
#define SQUID_OVERHEAD 363
#define DISK_BLOCK 4096
#define MEBIBYTE (UINT64_C(1) << 20)

#define NGINX_LADDER_RUNGS 8

/* A larger body that loses the draw is passed, so that its ranges reach the origin. */
#define VARNISH_PASS_ABOVE (1 << 20)

/* cache_swap_low and cache_swap_high, as shares of the directory. */
#define SQUID_LOW_WATER 0.90
#define SQUID_HIGH_WATER 0.95

/* A double holds every whole number up to this, so a parameter can. */
#define LARGEST_SETTING 0x1p53
/* A hundred years, in seconds. */
#define LONGEST_SETTING (36500.0 * 86400)

/* The cause of a miss that the cache works out for itself. */
#define CAUSE_UNTOLD ((mine_cause)0)

#define MAX_OBJECT_PARAMETER(stock)                                                                \
    {                                                                                              \
        .key = "max_object", .help = "the largest body that is stored; 0 for no limit",            \
        .unit = MINE_UNIT_BYTES, .initial = (stock), .highest = LARGEST_SETTING                    \
    }

static inline uint64_t largest_body(double max_object)
{
    return max_object > 0 ? (uint64_t)max_object : UINT64_MAX;
}

/* In a sampled replay an object takes the room of all that it stands for. */
static inline uint32_t server_copies(const uint16_t *copies, uint32_t object)
{
    return copies ? copies[object] : 1;
}

/* The blocks of a file that holds a body and `overhead` bytes more. */
static inline uint64_t file_blocks(uint64_t body, uint32_t overhead)
{
    return body / DISK_BLOCK + (body % DISK_BLOCK + overhead + DISK_BLOCK - 1) / DISK_BLOCK;
}

/* A cache_dir takes whole mebibytes. Smaller ones exist only in the model. */
static inline uint64_t squid_directory_size(uint64_t capacity)
{
    return capacity < MEBIBYTE ? capacity : capacity - capacity % MEBIBYTE;
}

static inline mine_time duration_of(double seconds)
{
    return (mine_time)llround(seconds * (double)MINE_SECOND);
}

/* nginx and Squid keep time in whole seconds. */
static inline int64_t whole_seconds(mine_time time)
{
    return time / MINE_SECOND - (time % MINE_SECOND < 0);
}

/* Uniform from 0 to below 1. It depends on the seed and the position alone, so that two settings
 * are compared under the same luck. */
static inline double server_draw(uint64_t seed, const mine_access *access)
{
    return (double)(mix_bits(mix_bits(seed + 1) + access->position) >> 11) * 0x1p-53;
}

#endif
