#include "replay/policy_run.h"

#include <string.h>

#include "base/runtime.h"
#include "cache/cache.h"
#include "cache/catalog.h"
#include "cache/policies.h"
#include "replay/bounds.h"
#include "replay/lru_curve.h"
#include "replay/prefetch.h"

/* The requests between two looks at progress and failure. */
#define STRIDE 262144
#define LOOK_AHEAD 12
/* For fewer sizes, replaying each is quicker. */
#define FEWEST_FOR_A_CURVE 8

typedef struct {
    const mine_trace *trace;
    const uint32_t *next; /* NULL for a policy that may not see the future. */
    mine_cache *cache;
    prefetcher *chooser;               /* NULL without prefetching. */
    const mine_move *move, *moves_end; /* Those yet to come. */
    const run_meter *meter;
    const char *busiest; /* The policy's array by object, or NULL. */
    size_t item_size;
} policy_run;

static void run_meter_add(const run_meter *meter, uint64_t requests)
{
    const uint64_t done = atomic_fetch_add(meter->done, requests) + requests;
    if (meter->runtime)
        runtime_progress(meter->runtime, "replaying", "requests", done, meter->total);
}

static inline void read_request(const policy_run *run, uint32_t position, mine_access *access)
{
    const mine_trace *trace = run->trace;
    const uint32_t row = mine_trace_row(trace, position);
    access->object = trace->object[row];
    access->position = position;
    access->size = trace->size[access->object];
    access->time = mine_trace_time(trace, position);
    if (run->next)
        access->next = run->next[position];
    if (!trace->log)
        return;
    access->client = trace->log->client[row];
    if (trace->log->session) {
        access->session = trace->log->session[row];
        access->embedded = trace->log->flags[row] & MINE_IS_EMBEDDED;
    }
}

static inline void serve(policy_run *run, const mine_access *access, mine_tally *tally)
{
    const mine_outcome outcome = cache_demand(run->cache, access);
    if (outcome <= MINE_PREFETCH_HIT)
        tally_hits(tally, 1, access->size);
    if (outcome == MINE_PREFETCH_HIT)
        tally->prefetches_used++;
    if (run->chooser)
        prefetcher_observe(run->chooser, access);
}

static void prefetch_after(policy_run *run, const mine_move *move, const mine_access *now,
                           mine_tally *tally)
{
    if (!run->chooser || move->page == MINE_NONE)
        return;
    uint32_t count;
    const prefetch_candidate *candidates = prefetcher_choose(run->chooser, move, now, &count);
    mine_access access = *now;
    access.prefetch = true;
    for (uint32_t i = 0; i < count; i++) {
        access.object = candidates[i].object;
        access.probability = candidates[i].probability;
        access.size = run->cache->setup.size[access.object];
        if (access.size == 0)
            continue;
        const mine_outcome outcome = mine_cache_access(run->cache, &access);
        if (outcome == MINE_ADMITTED || outcome == MINE_REFRESHED) {
            tally->prefetches++;
            tally->origin_bytes += access.size;
        }
    }
}

/* A view that is not replayed, such as a 304, came before the request and may prefetch for it. The
 * view that is the request itself is the last move, and prefetches only once it has been served. */
static void serve_with_moves(policy_run *run, const mine_access *access, mine_tally *tally)
{
    const mine_move *own_view = NULL;
    for (; run->move != run->moves_end && run->move->position <= access->position; run->move++) {
        mine_cache_move(run->cache, run->move);
        if (run->move->page == access->object)
            own_view = run->move;
        else
            prefetch_after(run, run->move, access, tally);
    }
    serve(run, access, tally);
    if (own_view)
        prefetch_after(run, own_view, access, tally);
}

/* A large trace is limited by the wait for memory, so a later request's data is loaded early. */
__attribute__((always_inline)) static inline void load_ahead(const policy_run *run,
                                                             uint32_t position)
{
    if (run->trace->count - position <= LOOK_AHEAD)
        return;
    const uint32_t object = mine_trace_object(run->trace, position + LOOK_AHEAD);
    __builtin_prefetch(&run->trace->size[object]);
    __builtin_prefetch(&run->cache->copy[object]);
    if (run->busiest)
        __builtin_prefetch(run->busiest + object * run->item_size);
}

static void run_stride(policy_run *run, uint32_t first, uint32_t end, mine_tally *tally)
{
    mine_access access = {.client = MINE_NONE, .session = MINE_NONE, .next = MINE_NONE};
    for (uint32_t position = first; position < end; position++) {
        load_ahead(run, position);
        read_request(run, position, &access);
        if (run->move != run->moves_end && run->move->position <= position)
            serve_with_moves(run, &access, tally);
        else
            serve(run, &access, tally);
    }
}

static bool run_span(policy_run *run, uint32_t first, uint32_t end, mine_tally *tally,
                     mine_error *error)
{
    while (first < end) {
        const uint32_t count = MIN(STRIDE, end - first);
        run_stride(run, first, first + count, tally);
        first += count;
        run_meter_add(run->meter, count);
        if (!mine_cache_check(run->cache, error))
            return false;
    }
    return true;
}

static bool run_windows(policy_run *run, const replay_workload *workload, mine_tally *tallies,
                        mine_error *error)
{
    mine_tally unscored = {0};
    if (!run_span(run, 0, workload->warmup, &unscored, error))
        return false;
    if (run->chooser)
        cache_forget_prefetches(run->cache);
    for (size_t i = 0; i < workload->windows.count; i++) {
        const scored_window *window = &workload->windows.items[i];
        tallies[i] = window_misses(window);
        if (!run_span(run, window->first, window->end, &tallies[i], error))
            return false;
    }
    return true;
}

static mine_cache_setup setup_for(const replay_workload *workload, const mine_policy_choice *choice,
                                  uint64_t capacity)
{
    const mine_trace *trace = workload->trace;
    mine_cache_setup setup = {.capacity = capacity,
                              .object_count = trace->object_count,
                              .size = trace->size,
                              .names = trace->log ? trace->log->objects : NULL,
                              .seed = workload->options->seed};
    if (catalog_parts_read(choice) & catalog_parts(workload->options->model)) {
        setup.model = workload->options->model;
        setup.predictions = workload->predictions;
        setup.object_count = workload->predictions->object_count;
        setup.size = workload->predicted_size;
    }
    return setup;
}

static bool run_cache(const replay_workload *workload, const mine_policy_choice *choice,
                      uint64_t capacity, const run_meter *meter, mine_tally *tallies,
                      mine_error *error)
{
    const mine_cache_setup setup = setup_for(workload, choice, capacity);
    policy_run run = {.trace = workload->trace,
                      .next = choice->policy->offline ? workload->next : NULL,
                      .cache = mine_cache_new(choice, &setup, workload->options->ttl, error),
                      .meter = meter};
    if (setup.predictions && setup.predictions->move_count) {
        run.move = setup.predictions->moves;
        run.moves_end = run.move + setup.predictions->move_count;
    }
    if (run.cache && choice->policy->busiest_array)
        run.busiest = choice->policy->busiest_array(run.cache->state, &run.item_size);
    const bool ok = run.cache &&
                    (choice->prefetch == 0 ||
                     (run.chooser = prefetcher_new(&setup, choice->prefetch, error))) &&
                    run_windows(&run, workload, tallies, error);
    prefetcher_free(run.chooser);
    mine_cache_free(run.cache);
    return ok;
}

bool run_takes_sizes_together(const replay_workload *workload, const mine_policy_choice *choice,
                              size_t size_count)
{
    return choice->policy == &policy_infinite ||
           (choice->policy == &policy_lru && choice->prefetch == 0 &&
            workload->options->ttl == MINE_FOREVER && size_count >= FEWEST_FOR_A_CURVE);
}

static bool run_infinite(const replay_workload *workload, size_t size_count, mine_tally *tallies,
                         mine_error *error)
{
    if (!bound_infinite(workload, tallies, error))
        return false;
    const size_t windows = workload->windows.count;
    for (size_t i = 1; i < size_count; i++)
        memcpy(&tallies[i * windows], tallies, windows * sizeof *tallies);
    return true;
}

bool run_policy(const replay_workload *workload, const mine_policy_choice *choice,
                const uint64_t *sizes, size_t size_count, const run_meter *meter,
                mine_tally *tallies, mine_error *error)
{
    bool ok;
    if (choice->policy == &policy_infinite)
        ok = run_infinite(workload, size_count, tallies, error);
    else if (choice->policy == &policy_pfoo_l)
        ok = bound_pfoo_l(workload, sizes[0], tallies, error);
    else if (size_count > 1)
        ok = lru_curve(workload, sizes, size_count, tallies, error);
    else
        return run_cache(workload, choice, sizes[0], meter, tallies, error);
    run_meter_add(meter, workload->trace->count);
    return ok;
}
