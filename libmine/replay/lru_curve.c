/* Stack distances (Mattson, Gecsei, Slutz and Traiger, 1970), weighted by bytes: a request hits in
 * every cache that can hold its object and all that were asked for since its last request.
 *
 * An object larger than a cache evicts nothing there, so it must not count in that cache's
 * distances. Objects that fit some of the sizes and not others are "heavy", and are looked at one
 * by one. Where they are too many for that, the sizes are split into two bands, each with fewer. */
#include "replay/lru_curve.h"

#include <string.h>

#include "cache/queue.h"
#include "replay/stack.h"

/* A band is split once its heavy objects have cost more steps than these allow. */
#define STEPS_A_REQUEST 24
#define FREE_STEPS 1000000
#define LOOK_AHEAD 16
#define GRADE_BITS 7
#define GRADES (64 << GRADE_BITS)

typedef struct {
    uint64_t bytes;
    mine_tally *tallies; /* By window. */
} curve_size;

typedef struct {
    uint64_t hits, bytes;
} hit_count;

typedef struct {
    const replay_workload *workload;
    const curve_size *sizes; /* Ascending. */
    size_t size_count;
    uint32_t first_of_grade[GRADES]; /* Where the search among the sizes starts. */
    hit_count *gains; /* By size: what it hits in this window, less what the one before does. */
    lru_stack stack;
    id_queue heavy_queue;
    queue_link *links;
    uint64_t heaviest;   /* Of the heavy objects so far. */
    uint64_t *too_large; /* Room for the sizes of all heavy objects. */
    uint64_t steps;
} curve_band;

/* Rises with `bytes`, by about 2^GRADE_BITS an octave. */
static size_t grade_of(uint64_t bytes)
{
    const int shift = 63 - __builtin_clzll(bytes | 1U << GRADE_BITS) - GRADE_BITS;
    return ((size_t)shift << GRADE_BITS) + (size_t)(bytes >> shift);
}

static void grade_sizes(curve_band *band)
{
    uint32_t first = 0;
    for (size_t grade = 0; grade < GRADES; grade++) {
        while (first < band->size_count && grade_of(band->sizes[first].bytes) < grade)
            first++;
        band->first_of_grade[grade] = first;
    }
}

/* The index of the first size of at least `bytes`, or the count of sizes. */
static size_t first_to_hold(const curve_band *band, uint64_t bytes)
{
    size_t first = band->first_of_grade[grade_of(bytes)];
    while (first < band->size_count && band->sizes[first].bytes < bytes)
        first++;
    return first;
}

/* Counts a hit in the sizes from `capacity` up; a `sign` of -1 takes it back. */
static void add_hit(curve_band *band, uint64_t capacity, uint64_t size, int sign)
{
    hit_count *gain = &band->gains[first_to_hold(band, capacity)];
    gain->hits += (uint64_t)sign;
    gain->bytes += (uint64_t)sign * size;
}

/* Adds to `*distance` the first `count` of `too_large` that it has outgrown, and keeps the rest.
 * Returns the least of those. */
static uint64_t absorb(curve_band *band, size_t *count, uint64_t *distance)
{
    uint64_t least = UINT64_MAX;
    size_t kept = 0;
    for (size_t i = 0; i < *count; i++) {
        const uint64_t size = band->too_large[i];
        if (size <= *distance) {
            *distance += size;
        } else {
            band->too_large[kept++] = size;
            least = MIN(least, size);
        }
    }
    band->steps += *count;
    *count = kept;
    return least;
}

/* Counts the hits of caches that a heavy object passed by. `distance` starts without any heavy
 * object, and is always one that a cache needs at least. */
static void add_hits_past_heavy(curve_band *band, uint32_t object, uint64_t distance)
{
    const uint32_t *slot = band->stack.slot;
    const uint64_t *size = band->stack.size;
    size_t count = 0;
    for (uint32_t above = band->heavy_queue.newest;
         distance < band->heaviest && above != MINE_NONE && slot[above] > slot[object];
         above = band->links[above].older) {
        if (size[above] <= distance)
            distance += size[above];
        else
            band->too_large[count++] = size[above];
        band->steps++;
    }
    while (count && distance < band->heaviest) {
        const uint64_t least = absorb(band, &count, &distance);
        if (count && distance < least) {
            add_hit(band, distance, size[object], 1);
            add_hit(band, least, size[object], -1);
            distance += least;
            size_t place = 0;
            while (band->too_large[place] != least)
                place++;
            band->too_large[place] = band->too_large[--count];
        }
    }
}

static void score(curve_band *band, uint32_t object)
{
    const lru_stack *stack = &band->stack;
    const uint64_t size = stack->size[object];
    const uint32_t newest_heavy = band->heavy_queue.newest;
    uint64_t distance = size + stack_bytes_above(stack, &stack->light, object);
    if (newest_heavy != MINE_NONE && stack->slot[newest_heavy] > stack->slot[object]) {
        add_hits_past_heavy(band, object, distance);
        distance += stack_bytes_above(stack, &stack->heavy, object);
    }
    add_hit(band, distance, size, 1);
}

static void touch(curve_band *band, uint32_t object)
{
    const uint64_t size = band->stack.size[object];
    if (size >= band->stack.lightest_heavy) {
        if (band->stack.slot[object])
            queue_remove(&band->heavy_queue, band->links, object);
        queue_push(&band->heavy_queue, band->links, object);
        band->heaviest = MAX(band->heaviest, size);
    }
    stack_touch(&band->stack, object);
}

/* Starts to load what later requests will need: first an object's slot, then the slot's sums. */
__attribute__((always_inline)) static inline void load_ahead(const curve_band *band,
                                                             uint32_t position)
{
    const mine_trace *trace = band->workload->trace;
    const lru_stack *stack = &band->stack;
    if (trace->count - position <= 2 * LOOK_AHEAD)
        return;
    const uint32_t far = mine_trace_object(trace, position + 2 * LOOK_AHEAD);
    const uint32_t slot = stack->slot[mine_trace_object(trace, position + LOOK_AHEAD)];
    __builtin_prefetch(&stack->slot[far]);
    __builtin_prefetch(&stack->size[far]);
    __builtin_prefetch(&band->links[far]);
    __builtin_prefetch(&stack->light.sums[slot]);
    __builtin_prefetch(&stack->heavy.sums[slot]);
    __builtin_prefetch(&stack->holder[slot]);
}

/* False if the band has to be split. */
static bool pass_span(curve_band *band, uint32_t first, uint32_t end)
{
    const replay_workload *workload = band->workload;
    const uint64_t largest = band->sizes[band->size_count - 1].bytes;
    for (uint32_t position = first; position < end; position++) {
        load_ahead(band, position);
        const uint32_t object = mine_trace_object(workload->trace, position);
        if (workload->trace->size[object] > largest)
            continue;
        if (position >= workload->warmup && band->stack.slot[object]) {
            score(band, object);
            if (band->steps >
                FREE_STEPS + (uint64_t)(position - workload->warmup) * STEPS_A_REQUEST)
                return false;
        }
        touch(band, object);
    }
    return true;
}

static bool pass_windows(curve_band *band)
{
    const replay_workload *workload = band->workload;
    pass_span(band, 0, workload->warmup);
    for (size_t i = 0; i < workload->windows.count; i++) {
        const scored_window *window = &workload->windows.items[i];
        memset(band->gains, 0, band->size_count * sizeof *band->gains);
        if (!pass_span(band, window->first, window->end))
            return false;
        mine_tally tally = window_misses(window);
        for (size_t size = 0; size < band->size_count; size++) {
            tally_hits(&tally, band->gains[size].hits, band->gains[size].bytes);
            band->sizes[size].tallies[i] = tally;
        }
    }
    return true;
}

/* A band of one size has no heavy objects, so the splitting ends. */
static bool trace_band(const replay_workload *workload, const curve_size *sizes, size_t count,
                       mine_error *error)
{
    const mine_trace *trace = workload->trace;
    curve_band band = {.workload = workload,
                       .sizes = sizes,
                       .size_count = count,
                       .gains = NEW(hit_count, count + 1, error),
                       .heavy_queue = EMPTY_QUEUE,
                       .links = NEW(queue_link, trace->object_count, error),
                       .too_large = NEW(uint64_t, trace->object_count, error)};
    const bool ok = band.gains && band.links && band.too_large &&
                    stack_init(&band.stack, trace->size, trace->object_count,
                               MIN(sizes[0].bytes, UINT64_MAX - 1) + 1, error);
    grade_sizes(&band);
    const bool done = ok && pass_windows(&band);
    stack_clear(&band.stack);
    free(band.gains);
    free(band.links);
    free(band.too_large);
    return done || (ok && trace_band(workload, sizes, count / 2, error) &&
                    trace_band(workload, sizes + count / 2, count - count / 2, error));
}

static int compare_sizes(const void *left, const void *right)
{
    const uint64_t a = ((const curve_size *)left)->bytes, b = ((const curve_size *)right)->bytes;
    return (a > b) - (a < b);
}

bool lru_curve(const replay_workload *workload, const uint64_t *sizes, size_t size_count,
               mine_tally *tallies, mine_error *error)
{
    curve_size *sorted = NEW(curve_size, size_count, error);
    if (!sorted)
        return false;
    for (size_t i = 0; i < size_count; i++)
        sorted[i] = (curve_size){sizes[i], &tallies[i * workload->windows.count]};
    qsort(sorted, size_count, sizeof *sorted, compare_sizes);
    const bool ok = trace_band(workload, sorted, size_count, error);
    free(sorted);
    return ok;
}
