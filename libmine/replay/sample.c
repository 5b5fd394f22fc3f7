#include "replay/sample.h"

#include <math.h>

#include "base/map.h"
#include "base/text.h"
#include "replay/census.h"
#include "replay/sampled_lists.h"

/* No object's copies have more than one part in so many of the requests or the bytes. */
#define TRAFFIC_PARTS 128

/* An automatic rate keeps this many requests and objects, and is not worth it with fewer copies. */
#define AUTO_REQUESTS 50000
#define AUTO_OBJECTS 500
#define AUTO_LEAST_COPIES 4
/* Nor is it if hot and huge objects leave more than this share of the requests to replay. */
#define AUTO_MOST_KEPT 0.6

/* After this many requests an object is hot. A request for it is then not replayed if it comes
 * soon after one that is: within a part of the least time in which the cache can turn over, and of
 * the time to live, and within the ten seconds that no server's timer is finer than. */
#define HOT_REQUESTS 256
#define TURNOVER_PARTS 16
#define SOON (10 * MINE_SECOND)

/* Objects that are alike, within half an octave in requests and in size, form a stratum. */
#define REQUEST_CLASSES 66
#define SIZE_CLASSES 130
#define STRATA ((size_t)REQUEST_CLASSES * SIZE_CLASSES)

typedef struct {
    double due;     /* The objects that the chances so far add up to, less those that were kept. */
    uint32_t drawn; /* By chance. */
} stratum;

typedef struct {
    uint32_t requests; /* So far. */
    uint32_t latest;   /* Its latest entry among the sample's requests. */
    uint8_t group;
} object_progress;

bool mine_parse_sample(mine_text text, double *rate, mine_error *error)
{
    if (text_is(text, "auto")) {
        *rate = MINE_SAMPLE_AUTO;
        return true;
    }
    const bool is_percent = text_ends_nocase(text, "%");
    if (mine_parse_real(text_head(text, text.length - is_percent), rate, error)) {
        *rate /= is_percent ? 100 : 1;
        if (*rate > 0 && *rate <= 1)
            return true;
    }
    return MINE_FAIL(error, MINE_BAD_USAGE,
                     "--sample takes auto, or a rate above 0 and up to 1, such as 0.01 or 1%%, not "
                     "'%.*s'",
                     MINE_TEXT_ARGS(text));
}

static bool needs_every_request(const mine_replay_options *options)
{
    return options->explains || selection_has_target(options);
}

bool sample_check(const mine_replay_options *options, mine_error *error)
{
    const double rate = options->sample;
    if (rate != MINE_SAMPLE_AUTO && !(rate >= 0 && rate <= 1))
        return MINE_FAIL(error, MINE_BAD_USAGE, "a sample's rate is from 0 to 1");
    return rate <= 0 || rate == 1 || !needs_every_request(options) ||
           MINE_FAIL(error, MINE_BAD_USAGE, "%s needs every request: leave out --sample",
                     options->explains ? "--explain" : "a target");
}

static unsigned octave_of(uint64_t number)
{
    return 63 - (unsigned)__builtin_clzll(number | 1);
}

static unsigned half_octave_of(uint64_t number)
{
    const unsigned octave = octave_of(number);
    return octave ? 2 * octave + (number >> (octave - 1) & 1) : 0;
}

/* How many an ordinary object stands for. The margin keeps 1 / 0.1 from falling below 10. */
static uint16_t usual_copies(double rate, const object_census *census)
{
    if (rate != MINE_SAMPLE_AUTO)
        return (uint16_t)fmin(1 / rate + 1e-6, UINT16_MAX);
    const double most =
        fmin(census->requests / AUTO_REQUESTS, (double)census->count / AUTO_OBJECTS);
    return most < AUTO_LEAST_COPIES ? 1 : (uint16_t)fmin(most, UINT16_MAX);
}

static uint16_t copies_of(const census_entry *entry, const object_census *census, uint16_t usual,
                          double most_room, const mine_replay_options *options)
{
    double copies = MIN(usual, census->requests / TRAFFIC_PARTS / entry->requests);
    if (entry->bytes > 0)
        copies = MIN(copies, census->bytes / TRAFFIC_PARTS / entry->bytes);
    if (entry->size)
        copies = MIN(copies, most_room / (double)room_of(options, entry->size));
    return (uint16_t)MAX(copies, 1);
}

static size_t stratum_of(const census_entry *entry)
{
    return (size_t)half_octave_of(entry->requests) * SIZE_CLASSES + half_octave_of(entry->size);
}

/* Stratum after stratum, so that each group has the sample's mix. */
static void deal_groups(const trace_sample *sample, const object_census *census, stratum *strata,
                        object_progress *objects)
{
    for (size_t i = 1; i < STRATA; i++)
        strata[i].drawn += strata[i - 1].drawn;
    for (uint32_t i = 0; i < census->count; i++) {
        const census_entry *entry = &census->entries[i];
        objects[entry->object].group = sample->copies[entry->object] > 1
                                           ? --strata[stratum_of(entry)].drawn % SAMPLE_GROUPS
                                           : GROUP_CERTAIN;
    }
}

/* Takes every N-th object of each stratum, in the order of their hashes. The sample then has the
 * trace's mix of hot and cold, and of large and small, which independent draws would not. */
static bool choose_objects(trace_sample *sample, const replay_workload *workload,
                           const object_census *census, uint16_t usual, uint64_t capacity,
                           object_progress *objects, mine_error *error)
{
    stratum *strata = NEW(stratum, STRATA, error);
    if (!strata)
        return false;
    for (size_t i = 0; i < STRATA; i++)
        strata[i].due =
            (double)(mix_bits(mix_bits(workload->options->seed + 1) + i) >> 11) * 0x1p-53;
    for (uint32_t i = 0; i < census->count; i++) {
        const census_entry *entry = &census->entries[i];
        const uint16_t copies =
            copies_of(entry, census, usual, (double)capacity / CACHE_PARTS, workload->options);
        stratum *alike = &strata[stratum_of(entry)];
        alike->due += 1.0 / copies;
        if (copies > 1 && alike->due < 1)
            continue;
        alike->due--;
        alike->drawn += copies > 1;
        sample->copies[entry->object] = copies;
    }
    deal_groups(sample, census, strata, objects);
    free(strata);
    return true;
}

/* The positions from `first` up to `end` are the warm-up or one window. */
static bool choose_requests(trace_sample *sample, const replay_workload *workload, double reach,
                            uint32_t first, uint32_t end, object_progress *objects,
                            request_amount *repeats, mine_error *error)
{
    const mine_trace *trace = workload->trace;
    const mine_time soon = MIN(SOON, workload->options->ttl / TURNOVER_PARTS);
    for (uint32_t position = first; position < end; position++) {
        const uint32_t id = mine_trace_object(trace, position);
        object_progress *object = &objects[id];
        const uint64_t bytes = mine_trace_bytes(trace, position);
        const uint64_t fetch_bytes = mine_trace_fetch_size(trace, position);
        const bool is_first = object->requests++ == 0;
        if (!is_first && sample->copies[id] != 1) {
            repeats->requests++;
            repeats->bytes += bytes;
            repeats->fetch_bytes += fetch_bytes;
        }
        if (!sample->copies[id])
            continue;
        sampled_request *leader =
            object->requests > HOT_REQUESTS ? &sample->requests.items[object->latest] : NULL;
        if (leader && leader->position >= first && position - leader->position < reach &&
            mine_trace_time(trace, position) - mine_trace_time(trace, leader->position) < soon) {
            leader->followers++;
            leader->follower_bytes += bytes;
            leader->follower_fetch_bytes += fetch_bytes;
            continue;
        }
        object->latest = (uint32_t)sample->requests.count;
        const sampled_request request = {
            .position = position, .group = object->group, .is_first = is_first};
        if (!ARRAY_PUSH(&sample->requests, request, error))
            return false;
    }
    return true;
}

static bool fill(trace_sample *sample, const replay_workload *workload, const object_census *census,
                 uint16_t usual, uint64_t capacity, mine_error *error)
{
    const mine_trace *trace = workload->trace;
    /* A cache may use one id more than it is given. */
    const size_t ids = 1 + (size_t)(workload->predictions ? workload->predictions->object_count
                                                          : trace->object_count);
    const double mean_room = (double)room_of(
        workload->options, (uint64_t)fmin(census->fetch_bytes / census->requests + 1, 0x1p62));
    const double reach = (double)capacity / mean_room / TURNOVER_PARTS;
    object_progress *objects = NEW(object_progress, trace->object_count, error);
    request_amount unscored = {0};
    bool ok =
        objects && (sample->copies = NEW(uint16_t, ids, error)) &&
        (sample->repeats = NEW(request_amount, workload->windows.count, error)) &&
        choose_objects(sample, workload, census, usual, capacity, objects, error) &&
        choose_requests(sample, workload, reach, 0, workload->warmup, objects, &unscored, error);
    for (size_t i = 0; ok && i < workload->windows.count; i++)
        ok = choose_requests(sample, workload, reach, workload->windows.items[i].first,
                             workload->windows.items[i].end, objects, &sample->repeats[i], error);
    /* What is never asked for may still be prefetched. */
    for (size_t id = 0; ok && id < ids; id++)
        if (id >= trace->object_count || objects[id].requests == 0)
            sample->copies[id] = 1;
    free(objects);
    return ok &&
           (!workload->predictions ||
            sampled_lists_init(&sample->predictions, workload->predictions, sample->copies, error));
}

static void sample_free(trace_sample *sample)
{
    if (!sample)
        return;
    sampled_lists_clear(&sample->predictions);
    free(sample->copies);
    free(sample->requests.items);
    free(sample->repeats);
    free(sample);
}

static bool draw_octave(replay_workload *workload, const object_census *census, uint16_t usual,
                        unsigned octave, mine_error *error)
{
    trace_sample *sample = NEW(trace_sample, 1, error);
    const bool ok = sample && fill(sample, workload, census, usual, UINT64_C(1) << octave, error);
    if (ok && (workload->options->sample != MINE_SAMPLE_AUTO ||
               (double)sample->requests.count <= AUTO_MOST_KEPT * census->requests))
        workload->samples[octave] = sample;
    else
        sample_free(sample);
    return ok;
}

static void summarize(const replay_workload *workload, uint16_t usual, const mine_runtime *runtime)
{
    size_t fewest = SIZE_MAX, most = 0;
    for (size_t octave = 0; octave < COUNT_OF(workload->samples); octave++) {
        if (workload->samples[octave]) {
            fewest = MIN(fewest, workload->samples[octave]->requests.count);
            most = MAX(most, workload->samples[octave]->requests.count);
        }
    }
    if (fewest <= most)
        mine_note(runtime, MINE_SUMMARY,
                  "sampling one object in %u, and more of the hot and huge ones: a cache sees "
                  "%s%s%s of %s requests",
                  usual, mine_format_count(fewest).text, fewest < most ? " to " : "",
                  fewest < most ? mine_format_count(most).text : "",
                  mine_format_count(workload->trace->count).text);
    else if (workload->options->sample == MINE_SAMPLE_AUTO)
        mine_note(runtime, MINE_SUMMARY,
                  "not sampling: the log or the caches are too small to sample well");
    else
        mine_note(runtime, MINE_SUMMARY, "not sampling: a rate above 0.5 keeps every object");
}

bool samples_draw(replay_workload *workload, const replay_selection *selection,
                  const mine_runtime *runtime, mine_error *error)
{
    const mine_replay_options *options = workload->options;
    if (!sample_check(options, error))
        return false;
    if (options->sample == 0 || needs_every_request(options))
        return true;
    object_census census = {0};
    const bool is_short = options->sample == MINE_SAMPLE_AUTO &&
                          workload->trace->count < AUTO_LEAST_COPIES * AUTO_REQUESTS;
    bool ok = is_short || census_take(&census, workload->trace, options->seed, error);
    const uint16_t usual = usual_copies(options->sample, &census);
    uint64_t drawn = 0;
    for (size_t i = 0; ok && usual > 1 && i < selection->sizes.count; i++) {
        const unsigned octave = octave_of(selection->sizes.items[i]);
        ok = (drawn >> octave & 1) || draw_octave(workload, &census, usual, octave, error);
        drawn |= UINT64_C(1) << octave;
    }
    free(census.entries);
    if (ok)
        summarize(workload, usual, runtime);
    return ok;
}

/* Nothing tells how a policy from outside counts its bytes, so it cannot be shown copies. */
const trace_sample *sample_for(const replay_workload *workload, const mine_policy_choice *choice,
                               uint64_t capacity)
{
    for (size_t i = 0; i < workload->options->own.count; i++)
        if (workload->options->own.items[i] == choice->policy)
            return NULL;
    return workload->samples[octave_of(capacity)];
}

void samples_free(replay_workload *workload)
{
    for (size_t octave = 0; octave < COUNT_OF(workload->samples); octave++)
        sample_free(workload->samples[octave]);
}
