/* PFOO-L (Berger, Beckmann and Harchol-Balter, 2018). A hit needs its object kept since its last
 * request, which costs size * distance of a budget of capacity * scored requests. No policy can do
 * better than to buy the cheapest intervals: by cost for hits, and by distance for bytes.
 *
 * The intervals are never stored or sorted. A few passes narrow down the price at which the budget
 * runs out, and a last one counts what is cheaper. */
#include <string.h>

#include "cache/policies.h"
#include "replay/bounds.h"

#define BUCKET_BITS 14
#define BUCKETS (1U << BUCKET_BITS)

const mine_policy policy_pfoo_l = {
    .name = "pfoo-l",
    .summary = "Upper bound on all policies that do not prefetch",
    .offline = true,
};

enum {
    FOR_HITS,
    FOR_BYTES,
    GOALS
};

/* Bytes times requests: it can pass 2^64. */
typedef long double space_time;

typedef struct {
    uint32_t end, distance;
    uint64_t size;
    double cost;
} reuse_interval;

typedef struct {
    space_time cost;
    uint64_t lowest, highest; /* Of the prices in it; `lowest` is the greater if it is empty. */
} price_bucket;

/* Every interval cheaper than `lowest` is bought, and none dearer than `highest`. */
typedef struct {
    uint64_t lowest, highest;
    space_time budget; /* What is left for those between. */
    uint32_t shift;
    price_bucket buckets[BUCKETS];
} price_search;

/* False if no interval that a scored hit could come from starts at `position`. */
static inline bool interval_at(const replay_workload *workload, uint64_t capacity,
                               uint32_t position, reuse_interval *interval)
{
    const mine_trace *trace = workload->trace;
    const uint32_t end = workload->next[position];
    if (end == MINE_NONE || end < workload->warmup)
        return false;
    const uint64_t size = trace->size[mine_trace_object(trace, position)];
    const uint32_t distance = end - MAX(position, workload->warmup);
    *interval = (reuse_interval){end, distance, size, (double)size * distance};
    const mine_time ttl = workload->options->ttl;
    return size <= capacity &&
           (ttl == MINE_FOREVER ||
            mine_trace_time(trace, end) - mine_trace_time(trace, position) <= ttl);
}

/* The bits of a double that is not negative sort as it does, and spread on a logarithmic scale. */
static inline uint64_t price_of(const reuse_interval *interval, size_t goal)
{
    const double price = goal == FOR_HITS ? interval->cost : interval->distance;
    uint64_t bits;
    memcpy(&bits, &price, sizeof bits);
    return bits;
}

static void empty_buckets(price_search *search)
{
    search->shift = 0;
    while ((search->highest - search->lowest) >> search->shift >= BUCKETS)
        search->shift++;
    for (size_t i = 0; i < BUCKETS; i++)
        search->buckets[i] = (price_bucket){.lowest = UINT64_MAX};
}

static inline void add_to_bucket(price_search *search, uint64_t price, double cost)
{
    if (price < search->lowest || price > search->highest)
        return;
    price_bucket *bucket = &search->buckets[(price - search->lowest) >> search->shift];
    bucket->cost += cost;
    bucket->lowest = MIN(bucket->lowest, price);
    bucket->highest = MAX(bucket->highest, price);
}

/* Buys whole buckets, and goes on with the first that is too dear. */
static void narrow(price_search *search)
{
    for (size_t i = 0; i < BUCKETS; i++) {
        const price_bucket *bucket = &search->buckets[i];
        if (bucket->cost > search->budget) {
            search->lowest = bucket->lowest;
            search->highest = bucket->highest;
            return;
        }
        search->budget -= bucket->cost;
    }
    search->lowest = search->highest = UINT64_MAX;
}

static void find_prices(const replay_workload *workload, uint64_t capacity, price_search *searches)
{
    for (size_t goal = 0; goal < GOALS; goal++) {
        searches[goal].highest = UINT64_MAX / 2;
        searches[goal].budget = (space_time)capacity * (workload->trace->count - workload->warmup);
    }
    while (searches[FOR_HITS].lowest < searches[FOR_HITS].highest ||
           searches[FOR_BYTES].lowest < searches[FOR_BYTES].highest) {
        for (size_t goal = 0; goal < GOALS; goal++)
            empty_buckets(&searches[goal]);
        reuse_interval interval;
        for (uint32_t position = 0; position < workload->trace->count; position++)
            if (interval_at(workload, capacity, position, &interval))
                for (size_t goal = 0; goal < GOALS; goal++)
                    add_to_bucket(&searches[goal], price_of(&interval, goal), interval.cost);
        for (size_t goal = 0; goal < GOALS; goal++)
            narrow(&searches[goal]);
    }
}

/* How many of the interval's bytes the budget pays for. */
static inline uint64_t buy(price_search *search, const reuse_interval *interval, size_t goal)
{
    const uint64_t price = price_of(interval, goal);
    if (price != search->lowest)
        return price < search->lowest ? interval->size : 0;
    if (interval->cost <= search->budget) {
        search->budget -= interval->cost;
        return interval->size;
    }
    const uint64_t part = (uint64_t)(search->budget / interval->distance);
    search->budget = 0;
    return part;
}

static size_t window_of(const replay_workload *workload, uint32_t position)
{
    size_t low = 0, high = workload->windows.count - 1;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (workload->windows.items[middle].end <= position)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Intervals know nothing of a copy's age, so expiry alone may give the tighter bound. */
static bool cap_by_expiry(const replay_workload *workload, mine_tally *tallies, mine_error *error)
{
    const size_t count = workload->windows.count;
    mine_tally *ceiling = NEW(mine_tally, count, error);
    const bool ok = ceiling && bound_expiry(workload, ceiling, error);
    if (ok) {
        const mine_tally ours = tally_sum(tallies, count), most = tally_sum(ceiling, count);
        for (size_t i = 0; i < count; i++) {
            if (most.hits < ours.hits)
                tallies[i].hits = ceiling[i].hits;
            if (most.hit_bytes < ours.hit_bytes) {
                tallies[i].hit_bytes = ceiling[i].hit_bytes;
                tallies[i].origin_bytes = ceiling[i].origin_bytes;
            }
        }
    }
    free(ceiling);
    return ok;
}

bool bound_pfoo_l(const replay_workload *workload, uint64_t capacity, mine_tally *tallies,
                  mine_error *error)
{
    price_search *searches = NEW(price_search, GOALS, error);
    if (!searches)
        return false;
    find_prices(workload, capacity, searches);
    for (size_t i = 0; i < workload->windows.count; i++)
        tallies[i] = window_misses(&workload->windows.items[i]);
    reuse_interval interval;
    for (uint32_t position = 0; position < workload->trace->count; position++)
        if (interval_at(workload, capacity, position, &interval))
            tally_hits(&tallies[window_of(workload, interval.end)],
                       buy(&searches[FOR_HITS], &interval, FOR_HITS) == interval.size,
                       buy(&searches[FOR_BYTES], &interval, FOR_BYTES));
    free(searches);
    return workload->options->ttl == MINE_FOREVER || cap_by_expiry(workload, tallies, error);
}
