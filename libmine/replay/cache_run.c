#include "replay/cache_run.h"

#include "base/runtime.h"
#include "cache/cache.h"
#include "cache/catalog.h"
#include "replay/causes.h"
#include "replay/estimate.h"
#include "replay/model_parts.h"
#include "replay/prefetch.h"
#include "replay/sampled_policy.h"

/* The requests between two looks at progress and failure. */
#define STRIDE 262144
#define LOOK_AHEAD 12

typedef struct {
    const replay_workload *workload;
    const mine_trace *trace;
    const uint32_t *next; /* NULL for a policy that may not see the future. */
    mine_cache *cache;
    prefetcher *chooser;               /* NULL without prefetching. */
    const mine_move *move, *moves_end; /* Those yet to come. */
    const run_meter *meter;
    const char *busiest; /* The policy's array by object, or NULL. */
    size_t item_size;
    uint8_t *causes;            /* By position, or NULL. */
    object_past *past;          /* By object, if there are causes. */
    const trace_sample *sample; /* NULL if every request is replayed. */
    size_t sampled;             /* The sample's requests that have been served. */
    window_estimate estimate;
} cache_run;

static inline uint16_t copies_of(const cache_run *run, uint32_t object)
{
    return run->sample ? run->sample->copies[object] : 1;
}

void run_meter_add(const run_meter *meter, uint64_t requests)
{
    const uint64_t done = atomic_fetch_add(meter->done, requests) + requests;
    if (meter->runtime)
        runtime_progress(meter->runtime, "replaying", "requests", done, meter->total);
}

static inline void read_client(const mine_log *log, uint32_t row, mine_access *access)
{
    access->client = log->client[row];
    if (log->session) {
        access->session = log->session[row];
        access->embedded = log->flags[row] & MINE_IS_EMBEDDED;
    }
}

/* Fills in all but the size. */
static inline void read_request(const cache_run *run, uint32_t position, mine_access *access)
{
    const mine_trace *trace = run->trace;
    const uint32_t row = mine_trace_row(trace, position);
    access->object = trace->object[row];
    access->position = position;
    access->time = mine_trace_time(trace, position);
    if (run->next)
        access->next = run->next[position];
    if (trace->log)
        read_client(trace->log, row, access);
}

static mine_service ask_cache(cache_run *run, mine_access *access, uint64_t size)
{
    mine_cache *cache = run->cache;
    const mine_trace *trace = run->trace;
    access->partial = trace->fetch_size && trace->log &&
                      !(trace->log->flags[mine_trace_row(trace, access->position)] & MINE_IS_SIZED);
    if (cache->policy.serve) {
        access->range = access->partial &&
                        mine_log_status(trace->log, mine_trace_row(trace, access->position)) == 206;
        access->size = size;
        return cache->policy.serve(cache->state, access);
    }
    access->size = room_of(run->workload->options, size) * copies_of(run, access->object);
    return (mine_service){
        .outcome = cache->learned ? cache_access_sized(cache, access) : cache_demand(cache, access),
        .cause = access->size > cache->setup.capacity ? MINE_CAUSE_TOO_LARGE : MINE_CAUSE_HIT};
}

static void serve(cache_run *run, mine_access *access, mine_tally *tally)
{
    const uint32_t position = access->position;
    const uint64_t size = mine_trace_fetch_size(run->trace, position);
    const mine_service service = ask_cache(run, access, size);
    if (run->sample)
        estimate_add(&run->estimate, run->trace, &run->sample->requests.items[run->sampled],
                     copies_of(run, access->object), service);
    else if (service.outcome <= MINE_PREFETCH_HIT)
        tally_hit_at(tally, run->trace, position);
    else if (service.passed_on)
        tally->origin_bytes += mine_trace_bytes(run->trace, position) - size;
    tally->prefetches_used += service.outcome == MINE_PREFETCH_HIT;
    tally->failed_fetches += service.failed;
    if (run->chooser)
        prefetcher_observe(run->chooser, access->object, size);
    if (run->causes)
        run->causes[position] = (uint8_t)past_explain(&run->past[access->object], service,
                                                      access->time, run->cache->setup.ttl);
}

static void prefetch_after(cache_run *run, const mine_move *move, const mine_access *now,
                           mine_tally *tally)
{
    if (!run->chooser || move->page == MINE_NONE)
        return;
    uint32_t count;
    const prefetch_candidate *candidates = prefetcher_choose(run->chooser, move, &count);
    mine_access access = *now;
    access.time = run->trace->log->time[move->request];
    read_client(run->trace->log, move->request, &access);
    access.prefetch = true;
    access.partial = false;
    for (uint32_t i = 0; i < count; i++) {
        access.object = candidates[i].object;
        const uint16_t copies = copies_of(run, access.object);
        if (copies == 0)
            continue;
        access.probability = candidates[i].probability;
        const uint64_t size = run->trace->fetch_size ? candidates[i].size
                                                     : run->workload->predicted_size[access.object];
        access.size = room_of(run->workload->options, size) * copies;
        const mine_outcome outcome = mine_cache_access(run->cache, &access);
        if (outcome != MINE_ADMITTED && outcome != MINE_REFRESHED)
            continue;
        tally->prefetches += copies;
        tally->origin_bytes += size * copies;
        if (run->past)
            past_note_prefetch(&run->past[access.object], access.time);
    }
}

/* A view that is not replayed, such as a 304, came before the request and may prefetch for it. The
 * view that is the request itself is the last move, and prefetches only once it has been served. */
static void serve_with_moves(cache_run *run, mine_access *access, mine_tally *tally)
{
    const mine_move *own_view = NULL;
    for (; run->move != run->moves_end && run->move->position <= access->position; run->move++) {
        if (!run->move->only_guesses)
            mine_cache_move(run->cache, run->move);
        if (run->move->request == mine_trace_row(run->trace, access->position))
            own_view = run->move;
        else
            prefetch_after(run, run->move, access, tally);
    }
    serve(run, access, tally);
    if (own_view)
        prefetch_after(run, own_view, access, tally);
}

/* A large trace is limited by the wait for memory, so a later request's data is loaded early. */
__attribute__((always_inline)) static inline void load_ahead(const cache_run *run,
                                                             uint32_t position)
{
    if (run->trace->count - position <= LOOK_AHEAD)
        return;
    const uint32_t object = mine_trace_object(run->trace, position + LOOK_AHEAD);
    __builtin_prefetch(&run->cache->setup.size[object]);
    __builtin_prefetch(&run->cache->copy[object]);
    if (run->busiest)
        __builtin_prefetch(run->busiest + object * run->item_size);
}

static const mine_access blank_access = {
    .client = MINE_NONE, .session = MINE_NONE, .next = MINE_NONE};

static void run_stride(cache_run *run, uint32_t first, uint32_t end, mine_tally *tally)
{
    mine_access access = blank_access;
    for (uint32_t position = first; position < end; position++) {
        load_ahead(run, position);
        read_request(run, position, &access);
        serve_with_moves(run, &access, tally);
    }
}

/* The same for a policy with fixed sizes, no model and no causes, which is most of all work. */
static void run_plain_stride(const cache_run *run, uint32_t first, uint32_t end, mine_tally *tally)
{
    mine_access access = blank_access;
    for (uint32_t position = first; position < end; position++) {
        load_ahead(run, position);
        read_request(run, position, &access);
        access.size = run->trace->size[access.object];
        if (cache_demand(run->cache, &access) == MINE_HIT)
            tally_hits(tally, 1, access.size);
    }
}

/* The same for the sample's requests before `end`. */
static void run_sampled_stride(cache_run *run, uint32_t end, mine_tally *tally)
{
    const sampled_request *requests = run->sample->requests.items;
    mine_access access = blank_access;
    for (; run->sampled < run->sample->requests.count && requests[run->sampled].position < end;
         run->sampled++) {
        read_request(run, requests[run->sampled].position, &access);
        serve_with_moves(run, &access, tally);
    }
}

static bool run_span(cache_run *run, uint32_t first, uint32_t end, mine_tally *tally,
                     mine_error *error)
{
    const mine_cache *cache = run->cache;
    const bool is_plain =
        !cache->learned && !cache->policy.serve && !cache->setup.predictions && !run->causes;
    while (first < end) {
        const uint32_t count = MIN(STRIDE, end - first);
        if (run->sample)
            run_sampled_stride(run, first + count, tally);
        else if (is_plain)
            run_plain_stride(run, first, first + count, tally);
        else
            run_stride(run, first, first + count, tally);
        first += count;
        run_meter_add(run->meter, count);
        if (!mine_cache_check(cache, error))
            return false;
    }
    return true;
}

static bool run_windows(cache_run *run, mine_tally *tallies, mine_error *error)
{
    const replay_workload *workload = run->workload;
    mine_tally unscored = {0};
    if (!run_span(run, 0, workload->warmup, &unscored, error))
        return false;
    if (run->chooser)
        cache_forget_prefetches(run->cache);
    for (size_t i = 0; i < workload->windows.count; i++) {
        const scored_window *window = &workload->windows.items[i];
        tallies[i] = window_misses(window);
        if (run->sample)
            run->estimate = (window_estimate){.capacity = run->cache->setup.capacity};
        if (!run_span(run, window->first, window->end, &tallies[i], error))
            return false;
        if (run->sample)
            estimate_finish(&run->estimate, &run->sample->repeats[i], &tallies[i]);
    }
    return true;
}

static mine_cache_setup setup_for(const replay_workload *workload, const mine_policy_choice *choice,
                                  uint64_t capacity, const trace_sample *sample)
{
    const mine_trace *trace = workload->trace;
    mine_cache_setup setup = {.capacity = capacity,
                              .object_count = trace->object_count,
                              .size = trace->size,
                              .names = trace->log ? trace->log->objects : NULL,
                              .seed = workload->options->seed,
                              .copies = sample ? sample->copies : NULL};
    if (catalog_parts_read(choice) & model_parts(workload->options->model)) {
        setup.model = workload->options->model;
        setup.predictions = sample ? &sample->predictions : workload->predictions;
        setup.object_count = workload->predictions->object_count;
        setup.size = workload->predicted_size;
    }
    if ((sample || !workload_has_fixed_sizes(workload)) && !choice->policy->serve)
        setup.size = NULL;
    return setup;
}

bool run_cache(const replay_workload *workload, const mine_policy_choice *choice, uint64_t capacity,
               const run_meter *meter, mine_tally *tallies, uint8_t *causes, mine_error *error)
{
    const trace_sample *sample = sample_for(workload, choice, capacity);
    const mine_cache_setup setup = setup_for(workload, choice, capacity, sample);
    sampled_policy wrapper;
    const mine_policy_choice built = sample ? sampled_policy_wrap(&wrapper, choice) : *choice;
    cache_run run = {.workload = workload,
                     .trace = workload->trace,
                     .next = choice->policy->offline ? workload->next : NULL,
                     .cache = mine_cache_new(&built, &setup, workload->options->ttl, error),
                     .meter = meter,
                     .sample = sample};
    run.causes = causes;
    if (setup.predictions && setup.predictions->move_count) {
        run.move = setup.predictions->moves;
        run.moves_end = run.move + setup.predictions->move_count;
    }
    if (run.cache && built.policy->busiest_array)
        run.busiest = choice->policy->busiest_array(run.cache->state, &run.item_size);
    const bool ok =
        run.cache && (!causes || (run.past = NEW(object_past, setup.object_count, error))) &&
        (choice->prefetch == 0 || (run.chooser = prefetcher_new(&setup, choice, error))) &&
        run_windows(&run, tallies, error);
    prefetcher_free(run.chooser);
    free(run.past);
    mine_cache_free(run.cache);
    return ok;
}
