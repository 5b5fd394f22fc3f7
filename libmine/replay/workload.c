#include "replay/workload.h"

#include "cache/catalog.h"
#include "replay/model_parts.h"
#include "trace/trace.h"

/* A model and a log of one site have at least this share of their objects in common. */
#define LEAST_OVERLAP 0.01

/* The number of requests earlier than `time`. */
static uint32_t count_before(const mine_trace *trace, mine_time time)
{
    uint32_t low = 0, high = trace->count;
    while (low < high) {
        const uint32_t middle = low + (high - low) / 2;
        if (mine_trace_time(trace, middle) < time)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void warn_in_sample(const mine_facts *facts, const char *advice, const mine_runtime *runtime)
{
    mine_note(runtime, MINE_WARNING,
              "results are in-sample: the model learned from the scored time or later (%s to %s), "
              "which flatters the policies that use it; %s",
              mine_format_time(facts->first_time).text, mine_format_time(facts->last_time).text,
              advice);
}

static bool find_warmup(replay_workload *workload, const mine_runtime *runtime, mine_error *error)
{
    const mine_trace *trace = workload->trace;
    const mine_cut cut = workload->options->warmup;
    if (cut.kind == MINE_CUT_SHARE)
        workload->warmup = (uint32_t)MIN(mine_share_of(cut.share, trace->count), trace->count);
    if (cut.kind == MINE_CUT_TIME)
        workload->warmup = count_before(trace, cut.time);
    if (workload->warmup == trace->count)
        return MINE_FAIL(error, MINE_BAD_USAGE,
                         "--warmup leaves no request to score: the last is at %s",
                         mine_format_time(mine_trace_time(trace, trace->count - 1)).text);

    const mine_model *model = workload->options->model;
    if (!model || !model->facts.has_span)
        return true;
    const uint32_t after_span = count_before(trace, model->facts.last_time + 1);
    const bool follows = after_span < mine_trace_span(trace).end;
    if (cut.kind == MINE_CUT_NONE && follows)
        workload->warmup = after_span;
    /* A model of a later time has seen the future too, so only the span's end matters. */
    workload->in_sample = after_span > workload->warmup;
    if (workload->in_sample)
        warn_in_sample(&model->facts,
                       follows ? "leave out --warmup to score only what follows"
                               : "train it with --until 50%",
                       runtime);
    return true;
}

/* Strays count in the first or the last window. */
static scored_window window_from(const replay_workload *workload, mine_span span, uint32_t first)
{
    const mine_trace *trace = workload->trace;
    const mine_time interval = workload->options->interval;
    const uint32_t requests = workload->options->interval_requests;
    const mine_time start = MIN(MAX(mine_trace_time(trace, first), span.first), span.last);
    scored_window window = {first, trace->count, start, 0, 0};
    if (interval > 0) {
        window.start -= (window.start % interval + interval) % interval;
        if (span.last - window.start >= interval)
            window.end = count_before(trace, window.start + interval);
    } else if (requests > 0) {
        window.end = first + MIN(requests, trace->count - first);
    }
    return window;
}

/* False if a sum overflows. */
static bool add_bytes(const mine_trace *trace, uint32_t first, uint32_t end, uint64_t *bytes,
                      uint64_t *fetch_bytes)
{
    uint64_t sum = *fetch_bytes;
    for (uint32_t position = first; position < end; position++)
        if (__builtin_add_overflow(sum, mine_trace_fetch_size(trace, position), &sum))
            return false;
    *fetch_bytes = sum;
    if (!trace->bytes)
        *bytes = sum;
    for (uint32_t position = first; trace->bytes && position < end; position++)
        if (__builtin_add_overflow(*bytes, mine_trace_bytes(trace, position), bytes))
            return false;
    return true;
}

static bool cut_windows(replay_workload *workload, mine_error *error)
{
    const mine_trace *trace = workload->trace;
    const mine_span span = mine_trace_span(trace);
    uint64_t bytes = 0, fetch_bytes = 0;
    for (uint32_t position = workload->warmup; position < trace->count;) {
        scored_window window = window_from(workload, span, position);
        const uint64_t bytes_before = bytes, fetch_bytes_before = fetch_bytes;
        if (!add_bytes(trace, position, window.end, &bytes, &fetch_bytes))
            return MINE_FAIL(error, MINE_BAD_INPUT,
                             "the requests add up to more bytes than 64 bits can count");
        window.bytes = bytes - bytes_before;
        window.fetch_bytes = fetch_bytes - fetch_bytes_before;
        position = window.end;
        if (!ARRAY_PUSH(&workload->windows, window, error))
            return false;
    }
    return true;
}

static void warn_if_foreign(const mine_model *model, const mine_log *log,
                            const mine_runtime *runtime)
{
    const uint32_t known = mine_strings_count(model->objects);
    const uint32_t fewer = MIN(known, mine_strings_count(log->objects));
    const double enough = LEAST_OVERLAP * fewer;
    uint32_t shared = 0;
    for (uint32_t i = 0; i < known && shared < enough; i++)
        shared += mine_strings_find(log->objects, mine_strings_get(model->objects, i)) != MINE_NONE;
    if (shared < enough)
        mine_note(
            runtime, MINE_WARNING,
            "the log has %s of the model's %s objects, so the model can hardly help: is it of "
            "another site, or does only one of the two name hosts?",
            mine_format_count(shared).text, mine_format_count(known).text);
}

static bool predict(replay_workload *workload, uint32_t parts, double least_guess,
                    const mine_runtime *runtime, mine_error *error)
{
    const mine_trace *trace = workload->trace;
    if (!trace->log)
        return MINE_FAIL(error, MINE_BAD_USAGE,
                         "a plain trace has no URLs or clients for a model to work on");
    if (trace->is_derived)
        return MINE_FAIL(error, MINE_BAD_USAGE, "a model predicts a log, not a derived trace");
    if (!trace->log->session)
        return MINE_FAIL(error, MINE_BAD_USAGE, "a replay with a model needs the log's sessions");
    warn_if_foreign(workload->options->model, trace->log, runtime);
    mine_predict_options options = mine_predict_defaults();
    options.least_guess = least_guess;
    options.top_pages = workload->options->top_pages;
    options.topics[MINE_PLAIN] = parts & MINE_PART_PLAIN_TOPICS;
    options.topics[MINE_SIMILAR] = parts & MINE_PART_SIMILAR_TOPICS;
    const mine_predictions *predictions = workload->predictions =
        mine_predictions_new(workload->options->model, trace->log, &options, runtime, error);
    if (!predictions ||
        !(workload->predicted_size = NEW(uint64_t, predictions->object_count, error)))
        return false;
    for (uint32_t object = 0; object < predictions->object_count; object++) {
        const bool is_replayed = object < trace->object_count && trace->size[object];
        workload->predicted_size[object] = is_replayed             ? trace->size[object]
                                           : trace->log->unit_size ? 1
                                                                   : predictions->size[object];
    }
    return true;
}

bool workload_init(replay_workload *workload, const mine_trace *trace,
                   const mine_replay_options *options, const replay_selection *selection,
                   const mine_runtime *runtime, mine_error *error)
{
    *workload = (replay_workload){.trace = trace, .options = options};
    uint32_t parts = 0;
    double least_guess = 0;
    bool offline = false;
    for (size_t i = 0; i < selection->policies.count; i++) {
        parts |= catalog_parts_read(&selection->policies.items[i].choice);
        const double prefetch = selection->policies.items[i].choice.prefetch;
        if (prefetch > 0 && (least_guess == 0 || prefetch < least_guess))
            least_guess = prefetch;
        offline |= selection->policies.items[i].choice.policy->offline;
    }
    parts &= model_parts(options->model);
    return find_warmup(workload, runtime, error) && cut_windows(workload, error) &&
           (!parts || predict(workload, parts, least_guess, runtime, error)) &&
           (!offline || (workload->next = trace_next_requests(trace, error)));
}

void workload_clear(replay_workload *workload)
{
    free(workload->windows.items);
    mine_predictions_free(workload->predictions);
    free(workload->predicted_size);
    free(workload->next);
}

mine_tally tally_sum(const mine_tally *tallies, size_t count)
{
    mine_tally sum = {0};
    for (size_t i = 0; i < count; i++) {
        sum.requests += tallies[i].requests;
        sum.hits += tallies[i].hits;
        sum.bytes += tallies[i].bytes;
        sum.hit_bytes += tallies[i].hit_bytes;
        sum.origin_bytes += tallies[i].origin_bytes;
        sum.prefetches += tallies[i].prefetches;
        sum.prefetches_used += tallies[i].prefetches_used;
        sum.failed_fetches += tallies[i].failed_fetches;
        sum.hits_error += tallies[i].hits_error;
        sum.hit_bytes_error += tallies[i].hit_bytes_error;
    }
    return sum;
}
