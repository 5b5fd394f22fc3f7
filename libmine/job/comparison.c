/* Chooses the policies and the sizes to compare, and replays them. */
#include <inttypes.h>

#include <mine/next.h>

#include "base/array.h"
#include "base/text.h"
#include "job/state.h"
#include "report/results.h"

#define WINDOWS_WANTED 32
#define SIZES_WANTED 6
#define FEWEST_SIZES 3
/* A cache is worth comparing if it holds this many of the objects that most requests ask for. */
#define FEWEST_OBJECTS 4
#define MOST_REQUESTS 0.75

static const char *const contenders[] = {
    "lru",        "sieve",    "s3fifo",   "gdsf",
    "ngram-gdsf", "pn-gram",  "ipn-gram", "forecast:prefetch=0.5",
    "pfoo-l",     "infinite",
};
/* A model would triple their time, and add nothing to their hits. */
#define SELF_TAUGHT "forecast,forecast:goal=bytes"

static void describe_log(job_state *job, const mine_replay_options *replay)
{
    const mine_log *log = job->log;
    const mine_left_out *out = &log->left_out;
    prose words = {0};
    prose_add(&words, "The log has %s request%s, and %s of them could be cached.",
              mine_format_count(log->count).text, plural(log->count),
              label_percent((double)log->replayed / log->count).text);
    const uint64_t counts[] = {out->method, out->status, out->dynamic, out->size};
    const char *const reasons[] = {"for their method", "for their status", "as dynamic",
                                   "for their size"};
    const char *before = " The rest are left out of the replays: ";
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        if (counts[i] == 0)
            continue;
        prose_add(&words, "%s%s %s", before, mine_format_count(counts[i]).text, reasons[i]);
        before = ", ";
    }
    if (log->replayed < log->count)
        prose_add(&words, ".");
    if (job->is_futile)
        prose_add(&words,
                  " Under 1%% of those repeat an earlier one, so no policy or size can gain more.");
    if (replay->warmup.kind == MINE_CUT_SHARE)
        prose_add(&words,
                  " In the comparison of policies, the first %.4g%% only warmed the caches%s.",
                  100 * (double)replay->warmup.share / MINE_WHOLE,
                  replay->model && !job->options->replay.model ? " and trained the model" : "");
    job_remark(job, &words);
}

/* The least power of two that the objects of most requests fit in. */
static uint64_t usual_size(const mine_trace *trace)
{
    uint32_t counts[64] = {0};
    for (uint32_t position = 0; position < trace->count; position++) {
        const uint64_t size =
            MIN(trace->size[mine_trace_object(trace, position)], UINT64_C(1) << 60);
        counts[size > 1 ? 64 - __builtin_clzll(size - 1) : 0]++;
    }
    unsigned power = 0;
    for (uint32_t covered = counts[0]; covered < MOST_REQUESTS * trace->count;)
        covered += counts[++power];
    return UINT64_C(1) << power;
}

/* Halvings of the size that is enough, as long as they hold a few objects; and the user's own.
 * A long log gets every other one. Gives the one that the answer speaks of. */
static uint64_t choose_sizes(const job_state *job, const mine_trace *trace, prose *list)
{
    const uint64_t least = FEWEST_OBJECTS * usual_size(trace);
    uint64_t smallest = job->enough_bytes;
    unsigned count = 1;
    for (; count < SIZES_WANTED && smallest / 2 >= least; count++)
        smallest /= 2;
    count = MAX(count, FEWEST_SIZES);
    const unsigned middle = (count - 1) / 2;
    const uint64_t headline = job->present_bytes ? job->present_bytes : smallest << middle;
    const bool skips = job->is_long && count > FEWEST_SIZES + 1;
    bool has_headline = false;
    for (unsigned i = 0; i < count && !job->is_futile; i++) {
        if (skips && i % 2 != middle % 2 && i + 1 < count)
            continue;
        prose_add(list, "%s%" PRIu64, list->text[0] ? "," : "", smallest << i);
        has_headline |= smallest << i == headline;
    }
    if (!has_headline)
        prose_add(list, "%s%" PRIu64, list->text[0] ? "," : "", headline);
    return headline;
}

static bool tune_server(job_state *job, const mine_trace *trace, mine_server server, uint64_t size,
                        mine_server_settings *tuned, mine_error *error)
{
    if (job->tuned_bytes == size && job->tuned.server == server) {
        *tuned = job->tuned;
        return true;
    }
    const mine_label bytes = label_printf("%" PRIu64, size);
    mine_tune_options options = mine_tune_defaults(server);
    options.size = bytes.text;
    options.ttl = job->options->replay.ttl;
    options.seed = job->options->replay.seed;
    options.sample = job->options->replay.sample;
    options.compares = false;
    if (job->is_futile)
        options.size_rule = MINE_SIZE_RULE_NEVER;
    mine_tuning *tuning = mine_tune(trace, &options, &job->quiet, error);
    if (!tuning)
        return false;
    *tuned = tuning->tuned;
    mine_tuning_free(tuning);
    return true;
}

/* Each server as it comes, and as cachetune would set it for that size. */
static bool add_servers(job_state *job, const mine_trace *trace, uint64_t size, prose *list,
                        mine_error *error)
{
    for (mine_server server = MINE_NGINX; server <= MINE_SQUID; server++) {
        mine_server_settings settings;
        if (!tune_server(job, trace, server, size, &settings, error))
            return false;
        const mine_server_label tuned = mine_server_format(&settings);
        prose_add(list, ",%s", mine_server_name(server));
        if (strcmp(tuned.text, mine_server_name(server)) != 0)
            prose_add(list, ",%s", tuned.text);
    }
    return true;
}

/* Passes over those that need more than the model has. */
static prose choose_policies(mine_replay_options replay)
{
    prose list = {0};
    for (size_t i = 0; i < COUNT_OF(contenders); i++) {
        mine_error reason;
        replay.policies = contenders[i];
        if (mine_replay_check(&replay, &reason))
            prose_add(&list, "%s%s", list.text[0] ? "," : "", contenders[i]);
    }
    return list;
}

static mine_time choose_interval(const mine_log *log, mine_cut warmup)
{
    static const mine_time seconds[] = {1,    10,   60,    300,   900,   1800,
                                        3600, 7200, 21600, 43200, 86400, 604800};
    const uint32_t first = warmup.kind == MINE_CUT_NONE ? 0 : mine_log_before(log, warmup);
    const mine_span whole = mine_log_span(log);
    const mine_time span = whole.last - MAX(log->time[MIN(first, log->count - 1)], whole.first);
    size_t i = 0;
    while (i + 1 < COUNT_OF(seconds) && seconds[i] * MINE_SECOND * WINDOWS_WANTED < span)
        i++;
    return seconds[i] * MINE_SECOND;
}

/* A warm-up that the model's span set is written into `replay`, to hold without the model too. */
static bool add_replay(job_state *job, const mine_trace *trace, mine_replay_options *replay,
                       const mine_runtime *runtime, mine_error *error)
{
    mine_results *results = mine_replay(trace, replay, runtime, error);
    const bool ok = results && mine_report_add_results(job->report, results, error);
    if (ok && replay->warmup.kind == MINE_CUT_NONE && results->warmup)
        replay->warmup =
            (mine_cut){.kind = MINE_CUT_TIME, .time = mine_trace_time(trace, results->warmup)};
    mine_results_free(results);
    return ok;
}

static bool add_self_taught(job_state *job, const mine_trace *trace, mine_replay_options replay,
                            mine_error *error)
{
    replay.model = NULL;
    replay.policies = SELF_TAUGHT;
    return add_replay(job, trace, &replay, &job->quiet, error);
}

/* Guessing the page after every view cannot be sampled by object, and would take longer than all
 * the replays. `plain` borrows the rest of the model. */
static void spare_guesses(job_state *job, mine_replay_options *replay, mine_model *plain)
{
    if (!job->is_long || !replay->model || !mine_model_predicts(replay->model))
        return;
    *plain = *replay->model;
    plain->next = (mine_next_counts){0};
    replay->model = plain;
    prose words = {0};
    prose_add(&words, "On a log this long, prefetching goes by the rules and the embedded objects. "
                      "With --exact it goes by the next-page predictor, which is slower.");
    job_remark(job, &words);
}

/* LRU is cheap, so it alone goes on to show that the curve has ended. */
static bool add_larger_sizes(job_state *job, const mine_trace *trace, mine_replay_options replay,
                             mine_error *error)
{
    const uint64_t largest = MAX(job->enough_bytes << (FEWEST_SIZES - 1), job->present_bytes);
    prose sizes = {0};
    for (uint64_t size = job->enough_bytes * 2; size <= largest && size > job->enough_bytes;
         size *= 2)
        prose_add(&sizes, "%s%" PRIu64, sizes.text[0] ? "," : "", size);
    replay.interval = replay.interval_requests = 0;
    replay.policies = "lru";
    replay.sizes = sizes.text;
    return !sizes.text[0] || add_replay(job, trace, &replay, &job->quiet, error);
}

bool job_compare(job_state *job, const mine_trace *trace, const mine_model *learned,
                 mine_error *error)
{
    const mine_replay_options *asked = &job->options->replay;
    mine_replay_options replay = *asked;
    if (!asked->model) {
        replay.model = learned;
        if (asked->warmup.kind == MINE_CUT_NONE &&
            mine_log_before(job->log, job->options->until) < job->log->count)
            replay.warmup = job->options->until;
    }
    if (asked->policies && !asked->model && !mine_replay_check(&replay, error))
        return MINE_FAIL(error, MINE_BAD_INPUT,
                         "the log has too little to mine for --policy %s: use a longer log, or "
                         "policies that need no model",
                         asked->policies);
    prose sizes = {0};
    prose policies = choose_policies(replay);
    const uint64_t headline = asked->sizes ? job->present_bytes : choose_sizes(job, trace, &sizes);
    if (!asked->policies && headline && trace->count > 1 && !trace->log->unit_size &&
        !add_servers(job, trace, headline, &policies, error))
        return false;
    job->report->replay.headline_size = headline;
    replay.policies = asked->policies ? asked->policies : policies.text;
    replay.sizes = asked->sizes ? asked->sizes : sizes.text;
    if (!asked->interval && !asked->interval_requests)
        replay.interval = choose_interval(job->log, replay.warmup);
    describe_log(job, &replay);
    mine_model plain;
    if (!asked->policies)
        spare_guesses(job, &replay, &plain);
    return add_replay(job, trace, &replay, &job->runtime, error) &&
           (asked->policies || add_self_taught(job, trace, replay, error)) &&
           (asked->policies || asked->sizes || add_larger_sizes(job, trace, replay, error));
}
