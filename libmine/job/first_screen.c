/* Works out what to change, how much cache is enough, and where the requests go. */
#include <inttypes.h>
#include <math.h>

#include <mine/explain.h>

#include "base/text.h"
#include "job/settings_change.h"
#include "report/results.h"

/* Memory or disk that any server has to spare. */
#define SMALL_CACHE (UINT64_C(1) << 30)
/* With this share of first requests late in a log, it is too short to show all that a cache needs.
 */
#define STILL_GROWING 0.1
/* Left to itself, the search for settings keeps at least this much of a log: far more than the
 * comparison of policies does, since a wrong choice would show on the first screen. */
#define SEARCHED_REQUESTS 500000.0
#define SEARCHED_OBJECTS 5000.0
#define MOST_SEARCHED 0.25

/* The cache that the user runs, as far as the options and the log tell. */
typedef struct {
    mine_server_settings settings;
    uint64_t bytes; /* 0 if it is not known. */
    mine_time ttl;
} present_cache;

/* The first of the sizes that were asked for, or 0. */
static uint64_t given_size(const job_state *job, const mine_trace *trace)
{
    mine_error ignored;
    mine_text rest = mine_text_of(job->options->replay.sizes);
    const mine_text first = text_trim(text_take(&rest, ','));
    mine_share share;
    uint64_t bytes;
    if (trace && mine_parse_share(first, &share, &ignored))
        return mine_share_of(share, trace->footprint);
    return mine_parse_size(first, &bytes, &ignored) ? bytes : 0;
}

static void describe_traffic(const mine_log *log, const mine_advice *advice, log_overview *overview)
{
    const mine_span span = mine_log_span(log);
    const bool has_verdicts = advice && advice->has_verdicts;
    *overview =
        (log_overview){.requests = log->count,
                       .first = span.first,
                       .last = span.last,
                       .crawler_share = advice && (advice->crawler_share > 0 ||
                                                   mine_log_has(log, MINE_COLUMN_AGENT))
                                            ? advice->crawler_share
                                            : NAN,
                       .logged = {has_verdicts ? advice->hit_ratio : NAN,
                                  has_verdicts && log->has_sizes ? advice->byte_hit_ratio : NAN}};
    for (uint32_t row = 0; row < log->count; row++)
        if (__builtin_add_overflow(overview->bytes, log->bytes[row], &overview->bytes))
            overview->bytes = UINT64_MAX - 1;
}

static bool add_findings(report_diagnosis *diagnosis, const mine_advice *advice, mine_error *error)
{
    diagnosis->is_advised = true;
    for (size_t i = 0; i < advice->count; i++) {
        const mine_finding *finding = &advice->findings[i];
        if (!diagnosis_add_change(diagnosis,
                                  (report_change){.title = finding->title,
                                                  .advice = finding->advice,
                                                  .lines = finding->lines,
                                                  .gain = {finding->hit_gain, finding->byte_gain}},
                                  error))
            return false;
    }
    return true;
}

/* What the user gave goes before what the verdicts show. */
static void take_inferred(present_cache *present, const mine_inferred *inferred)
{
    const mine_server_settings stock = mine_server_defaults(present->settings.server);
    if (!inferred->known) {
        /* The hits may still refute nginx's own idle limit. */
        if (present->settings.server == MINE_NGINX &&
            present->settings.inactive == stock.inactive &&
            inferred->idle_survived > stock.inactive)
            present->settings.inactive = MINE_LONG_INACTIVE;
        return;
    }
    if (!present->bytes && inferred->cache_bytes != UINT64_MAX)
        present->bytes = inferred->cache_bytes;
    if (present->ttl == MINE_FOREVER)
        present->ttl = inferred->ttl;
    if (present->settings.server != MINE_NGINX)
        return;
    if (present->settings.inactive == stock.inactive)
        present->settings.inactive =
            inferred->inactive == MINE_FOREVER ? MINE_LONG_INACTIVE : inferred->inactive;
    if (present->settings.min_uses == stock.min_uses)
        present->settings.min_uses = MAX(inferred->min_uses, 1);
}

static double search_rate(const job_state *job, const mine_trace *trace)
{
    if (job->options->replay.sample != MINE_SAMPLE_AUTO)
        return job->options->replay.sample;
    const double rate =
        fmax(SEARCHED_REQUESTS / trace->count, SEARCHED_OBJECTS / trace->object_count);
    return rate <= MOST_SEARCHED ? rate : 0;
}

static mine_tuning *tune(job_state *job, const mine_trace *trace, const present_cache *present,
                         mine_error *error)
{
    const mine_label size = label_printf("%" PRIu64, present->bytes);
    mine_tune_options options = mine_tune_defaults(present->settings.server);
    options.present = present->settings;
    options.size = present->bytes ? size.text : NULL;
    options.ttl = present->ttl;
    options.seed = job->options->replay.seed;
    options.compares = false;
    options.sample = search_rate(job, trace);
    options.scores_exactly = true;
    if (job->is_futile)
        options.size_rule = MINE_SIZE_RULE_NEVER;
    return mine_tune(trace, &options, &job->quiet, error);
}

static void say_enough(report_diagnosis *diagnosis, const mine_tuning *tuning, double new_share,
                       uint64_t present_bytes)
{
    prose *words = &diagnosis->enough;
    diagnosis->enough_bytes = tuning->recommended_bytes;
    prose_add(words, "With %s, a larger one would gain little on this log.",
              mine_server_name(tuning->tuned.server));
    if (present_bytes)
        prose_add(words, " Yours has %s.", label_size(present_bytes).text);
    if (new_share >= STILL_GROWING)
        prose_add(words,
                  " But %s of the log's last requests are for new objects, so a longer log would "
                  "need more.",
                  label_percent(new_share).text);
    else if (tuning->everything_bytes <= SMALL_CACHE)
        prose_add(words,
                  " Everything fits in so small a cache (%s) that the policy does not matter.",
                  label_size(tuning->everything_bytes).text);
}

static void say_assumptions(prose *words, const job_state *job, const mine_advice *advice,
                            const present_cache *present)
{
    if (advice && advice->has_verdicts) {
        prose_add(words, "%s", advice->inferred.summary);
        if (!job->options->names_server)
            prose_add(words, " The server is taken to be nginx; --server names another.");
        return;
    }
    prose_add(words,
              "The log has no cache verdicts, so your cache's size and lifetimes, and what it "
              "refuses to store, cannot be seen. The gains assume %s",
              mine_server_format(&present->settings).text);
    if (!job->options->names_server)
        prose_add(words, " as it comes (--server)");
    if (!present->bytes)
        prose_add(words, ", with room enough (--size)");
    if (present->ttl == MINE_FOREVER)
        prose_add(words, ", and that nothing expires (--ttl)");
    prose_add(words, ".");
    if (advice && advice->log_format)
        prose_add(words, " This line would log the verdicts:");
}

static bool add_causes(job_state *job, const mine_trace *trace, const present_cache *present,
                       mine_error *error)
{
    const mine_server_label policy = mine_server_format(&present->settings);
    const mine_label size =
        label_printf("%" PRIu64, present->bytes ? present->bytes : job->enough_bytes);
    mine_replay_options replay = mine_replay_defaults();
    replay.policies = job->log->unit_size ? "lru" : policy.text;
    replay.sizes = size.text;
    replay.ttl = present->ttl;
    replay.seed = job->options->replay.seed;
    mine_explanation *explanation = mine_explain_verdicts(trace, &replay, &job->quiet, error);
    const bool ok = explanation && mine_report_add_explanation(job->report, explanation, error);
    job->report->diagnosis.follows_verdicts = mine_log_has(job->log, MINE_COLUMN_VERDICT);
    mine_explanation_free(explanation);
    return ok;
}

static void remember_tuning(job_state *job, const mine_tuning *tuning)
{
    const char *stock = mine_server_name(tuning->present.server);
    if (strcmp(mine_server_format(&tuning->present).text, stock) != 0)
        return;
    job->tuned = tuning->tuned;
    job->tuned_bytes = tuning->facts.cache_bytes;
}

/* The size that is enough is for the lifetime that the user gave: an inferred one may be the fault.
 */
static bool size_and_tune(job_state *job, const mine_trace *trace, const mine_advice *advice,
                          const present_cache *present, mine_error *error)
{
    report_diagnosis *diagnosis = &job->report->diagnosis;
    present_cache roomy = *present;
    roomy.ttl = job->options->replay.ttl;
    mine_tuning *tuning = tune(job, trace, &roomy, error);
    if (!tuning)
        return false;
    say_enough(diagnosis, tuning, job->new_share, present->bytes);
    job->enough_bytes = tuning->recommended_bytes;
    remember_tuning(job, tuning);
    if (roomy.ttl != present->ttl) {
        present_cache sized = *present;
        sized.bytes = tuning->facts.cache_bytes;
        mine_tuning_free(tuning);
        tuning = tune(job, trace, &sized, error);
    }
    const bool ok = tuning && settings_change_add(job, trace, tuning, advice, error);
    mine_tuning_free(tuning);
    return ok;
}

static mine_advice *advise(job_state *job, const present_cache *present, mine_error *error)
{
    mine_advice_options options = mine_advice_defaults();
    options.server = present->settings.server;
    options.has_server = options.server != MINE_SQUID;
    options.ttl = present->ttl;
    if (present->bytes)
        options.cache_bytes = present->bytes;
    return mine_advise(job->log, &options, &job->quiet, error);
}

bool job_diagnose(job_state *job, const mine_trace *trace, mine_error *error)
{
    const mine_log *log = job->log;
    report_diagnosis *diagnosis = &job->report->diagnosis;
    present_cache present = {job->options->present, given_size(job, trace),
                             job->options->replay.ttl};
    const bool has_columns =
        mine_log_has(log, MINE_COLUMN_STATUS) && mine_log_has(log, MINE_COLUMN_METHOD);
    mine_advice *advice = has_columns ? advise(job, &present, error) : NULL;
    if (has_columns && !advice)
        return false;
    if (advice && !log->unit_size)
        take_inferred(&present, &advice->inferred);
    job->present_bytes = present.bytes;
    describe_traffic(log, advice, &diagnosis->overview);
    diagnosis->log_format = advice ? advice->log_format : NULL;

    /* A server counts bytes, and a tuning needs two halves. */
    const bool tunes = trace && trace->count > 1 && !log->unit_size;
    const double rate = tunes ? search_rate(job, trace) : 0;
    if (rate > 0 && rate <= 0.5)
        prose_add(&diagnosis->assumptions, "Settings were searched on a sample of the objects, but "
                                           "these figures are from the whole log. ");
    say_assumptions(&diagnosis->assumptions, job, advice, &present);
    for (job->enough_bytes = 1;
         trace && job->enough_bytes < MIN(trace->footprint, UINT64_C(1) << 60);)
        job->enough_bytes *= 2;
    const bool ok = (!advice || add_findings(diagnosis, advice, error)) &&
                    (!tunes || size_and_tune(job, trace, advice, &present, error)) &&
                    (!trace || !has_columns || add_causes(job, trace, &present, error));
    mine_advice_free(advice);
    return ok;
}
