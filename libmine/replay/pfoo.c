/* PFOO-L (Berger, Beckmann and Harchol-Balter, 2018). A hit needs its object kept since its last
 * request, which costs size * distance of a budget of capacity * scored requests. No policy can do
 * better than to buy the intervals that cost least for what they gain: a hit, the request's bytes,
 * or the bytes that the origin is spared. Where an object's size changes, a cache may hold any copy
 * that was fetched so far, so an interval is charged for the smallest.
 *
 * The intervals are never stored or sorted. A few passes narrow down the price at which the budget
 * runs out, and a last one counts what is cheaper. */
#include <math.h>
#include <string.h>

#include "replay/bounds.h"

#define BUCKET_BITS 14
#define BUCKETS (1U << BUCKET_BITS)

enum {
    FOR_HITS,
    FOR_BYTES,
    FOR_ORIGIN, /* Searched for only where it is not the same as bytes. */
    GOALS
};

/* Bytes times requests: it can pass 2^64. */
typedef long double space_time;

typedef struct {
    uint32_t end, distance;
    uint64_t size;
    uint64_t gain[GOALS];
    double cost;
} reuse_interval;

typedef struct {
    const replay_workload *workload;
    uint64_t capacity;
    size_t goal_count;
    uint64_t
        *smallest; /* By object: its least room so far in this pass. NULL if sizes are fixed. */
} interval_source;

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

static void start_pass(const interval_source *source)
{
    if (source->smallest)
        memset(source->smallest, 0, source->workload->trace->object_count * sizeof(uint64_t));
}

/* 0 if no copy can have been stored yet. */
static inline uint64_t least_room(const interval_source *source, uint32_t position)
{
    const mine_trace *trace = source->workload->trace;
    const uint64_t room =
        room_of(source->workload->options, mine_trace_fetch_size(trace, position));
    if (!source->smallest)
        return room;
    uint64_t *smallest = &source->smallest[mine_trace_object(trace, position)];
    if (room && (*smallest == 0 || room < *smallest))
        *smallest = room;
    return *smallest;
}

/* False if no interval that a scored hit could come from starts at `position`. A pass asks for
 * every position in turn. */
static inline bool interval_at(const interval_source *source, uint32_t position,
                               reuse_interval *interval)
{
    const replay_workload *workload = source->workload;
    const mine_trace *trace = workload->trace;
    const uint32_t end = workload->next[position];
    if (end == MINE_NONE)
        return false;
    const uint64_t size = least_room(source, position);
    if (end < workload->warmup || size == 0 || size > source->capacity)
        return false;
    const uint32_t distance = end - MAX(position, workload->warmup);
    const uint64_t fetched = mine_trace_fetch_size(trace, trace->bytes ? end : position);
    const uint64_t bytes = trace->bytes ? mine_trace_bytes(trace, end) : fetched;
    *interval = (reuse_interval){end, distance, size, {1, bytes, fetched}, (double)size * distance};
    const mine_time ttl = workload->options->ttl;
    return ttl == MINE_FOREVER ||
           mine_trace_time(trace, end) - mine_trace_time(trace, position) <= ttl;
}

/* The bits of a double that is not negative sort as it does, and spread on a logarithmic scale. */
static inline uint64_t price_of(const reuse_interval *interval, size_t goal)
{
    const uint64_t gain = interval->gain[goal];
    const double price = goal == FOR_HITS         ? interval->cost
                         : gain == interval->size ? interval->distance
                         : gain                   ? interval->cost / (double)gain
                                                  : INFINITY;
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

static bool is_settled(const price_search *searches, size_t count)
{
    for (size_t goal = 0; goal < count; goal++)
        if (searches[goal].lowest < searches[goal].highest)
            return false;
    return true;
}

static void find_prices(const interval_source *source, price_search *searches)
{
    const uint32_t count = source->workload->trace->count;
    const size_t goal_count = source->goal_count;
    for (size_t goal = 0; goal < goal_count; goal++) {
        searches[goal].highest = UINT64_MAX / 2;
        searches[goal].budget = (space_time)source->capacity * (count - source->workload->warmup);
    }
    while (!is_settled(searches, goal_count)) {
        for (size_t goal = 0; goal < goal_count; goal++)
            empty_buckets(&searches[goal]);
        start_pass(source);
        reuse_interval interval;
        for (uint32_t position = 0; position < count; position++)
            if (interval_at(source, position, &interval))
                for (size_t goal = 0; goal < goal_count; goal++)
                    add_to_bucket(&searches[goal], price_of(&interval, goal), interval.cost);
        for (size_t goal = 0; goal < goal_count; goal++)
            narrow(&searches[goal]);
    }
}

/* How much of the interval's gain the budget pays for. */
static inline uint64_t buy(price_search *searches, const reuse_interval *interval, size_t goal)
{
    price_search *search = &searches[goal];
    const uint64_t price = price_of(interval, goal), gain = interval->gain[goal];
    if (price != search->lowest)
        return price < search->lowest ? gain : 0;
    if (interval->cost <= search->budget) {
        search->budget -= interval->cost;
        return gain;
    }
    const space_time budget = search->budget;
    search->budget = 0;
    return (uint64_t)(gain == interval->size ? budget / interval->distance
                                             : budget * gain / interval->cost);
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

/* Intervals know nothing of a copy's age, so expiry alone may give the tighter bound. It gives
 * none on bytes where requests differ in them: a cache could spend its misses on the small ones. */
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
            if (!workload->trace->bytes && most.hit_bytes < ours.hit_bytes) {
                tallies[i].hit_bytes = ceiling[i].hit_bytes;
                tallies[i].origin_bytes = ceiling[i].origin_bytes;
            }
        }
    }
    free(ceiling);
    return ok;
}

static void buy_all(const interval_source *source, price_search *searches, mine_tally *tallies)
{
    const replay_workload *workload = source->workload;
    for (size_t i = 0; i < workload->windows.count; i++)
        tallies[i] = window_misses(&workload->windows.items[i]);
    start_pass(source);
    reuse_interval interval;
    for (uint32_t position = 0; position < workload->trace->count; position++) {
        if (!interval_at(source, position, &interval))
            continue;
        mine_tally *tally = &tallies[window_of(workload, interval.end)];
        const uint64_t bytes = buy(searches, &interval, FOR_BYTES);
        tally->hits += buy(searches, &interval, FOR_HITS);
        tally->hit_bytes += bytes;
        tally->origin_bytes -=
            source->goal_count > FOR_ORIGIN ? buy(searches, &interval, FOR_ORIGIN) : bytes;
    }
}

bool bound_pfoo_l(const replay_workload *workload, uint64_t capacity, mine_tally *tallies,
                  mine_error *error)
{
    const mine_trace *trace = workload->trace;
    interval_source source = {workload, capacity, trace->bytes ? GOALS : FOR_ORIGIN, NULL};
    price_search *searches = NEW(price_search, source.goal_count, error);
    const bool ok = searches && (!trace->bytes ||
                                 (source.smallest = NEW(uint64_t, trace->object_count, error)));
    if (ok) {
        find_prices(&source, searches);
        buy_all(&source, searches, tallies);
    }
    free(searches);
    free(source.smallest);
    return ok &&
           (workload->options->ttl == MINE_FOREVER || cap_by_expiry(workload, tallies, error));
}
