#include <mine/job.h>

#include "base/text.h"
#include "plot/markup.h"
#include "report/answer.h"

#define WINDOWS_WANTED 32
/* Beyond the default sizes only LRU is run: that is cheap, and shows where growth stops paying. */
#define LARGER_SIZES "20%,35%,50%,100%"

static const char *const contenders[] = {
    "lru",
    "sieve",
    "s3fifo",
    "gdsf",
    "ngram-gdsf",
    "pn-gram",
    "ipn-gram",
    "forecast",
    "forecast:goal=bytes",
    "forecast:prefetch=0.5",
    "pfoo-l",
    "infinite",
};

typedef struct {
    const mine_log *log;
    const mine_job_options *options;
    mine_report *report;
    const mine_runtime *caller;
    /* For the stages. It drops their summaries, and copies their warnings into the report. */
    mine_runtime runtime;
    mine_error remark_failure;
} job_state;

mine_job_options mine_job_defaults(void)
{
    return (mine_job_options){.until = {.kind = MINE_CUT_SHARE, .share = MINE_WHOLE / 2},
                              .embedded = mine_embedded_defaults(),
                              .rules = mine_rule_defaults(),
                              .topics = mine_plsa_defaults(),
                              .replay = mine_replay_defaults(),
                              .min_clients = MINE_MIN_CLIENTS};
}

bool mine_job_check(const mine_job_options *options, mine_error *error)
{
    /* Stands for the model that is yet to be learned. */
    uint32_t no_lists = 0;
    const mine_model complete = {.embedded.objects = {.count = 1, .start = &no_lists},
                                 .rules.order = 1,
                                 .topics = {{.topic_count = 1}, {.topic_count = 1}}};
    mine_replay_options replay = options->replay;
    if (!replay.model)
        replay.model = &complete;
    return mine_replay_check(&replay, error);
}

static void remark(job_state *job, const prose *words)
{
    if (!job->remark_failure.status)
        mine_report_remark(job->report, words->text, &job->remark_failure);
}

static void pass_note(void *listener, mine_level level, const char *line)
{
    job_state *job = listener;
    if (level != MINE_WARNING)
        return;
    prose words = {0};
    prose_add(&words, "Warning: %s.", line);
    remark(job, &words);
    mine_note(job->caller, level, "%s", line);
}

static void pass_progress(void *listener, const char *stage, const char *unit, uint64_t done,
                          uint64_t total)
{
    const mine_runtime *caller = ((const job_state *)listener)->caller;
    caller->progress(caller->listener, stage, unit, done, total);
}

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
    const char *before = " The rest are left out of these figures: ";
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        if (counts[i] == 0)
            continue;
        prose_add(&words, "%s%s %s", before, mine_format_count(counts[i]).text, reasons[i]);
        before = ", ";
    }
    if (log->replayed < log->count)
        prose_add(&words, ".");
    if (replay->warmup.kind == MINE_CUT_SHARE)
        prose_add(&words, " The first %.4g%% only warmed the caches%s.",
                  100 * (double)replay->warmup.share / MINE_WHOLE,
                  replay->model && !job->options->replay.model ? " and trained the model" : "");
    remark(job, &words);
}

/* Turns a stage's complaint about its data into a warning. Any other failure stands. */
static bool forgive(job_state *job, const char *consequence, const mine_error *error)
{
    if (error->status != MINE_BAD_INPUT)
        return false;
    mine_note(&job->runtime, MINE_WARNING, "%s: %s", consequence, error->message);
    return true;
}

static bool learn_from(job_state *job, const mine_visits *visits, mine_model **model,
                       mine_error *error)
{
    const mine_job_options *options = job->options;
    *model = mine_model_mine(visits, options->embedded, &options->rules, &job->runtime, error);
    if (!*model)
        return false;
    if ((*model)->rules.contexts.count == 0)
        mine_note(&job->runtime, MINE_WARNING,
                  "there is too little to mine for rules: in %s session%s, no click from one page "
                  "to another came often enough",
                  mine_format_count(visits->session_count).text, plural(visits->session_count));
    if (mine_plsa_train(*model, visits, &options->topics, &job->runtime, error))
        return true;
    mine_model_free(*model);
    *model = NULL;
    if (forgive(job, "there is too little to mine for topics", error))
        *model = mine_model_mine(visits, options->embedded, &options->rules, NULL, error);
    return *model != NULL;
}

static bool learn(job_state *job, mine_model **model, mine_error *error)
{
    mine_log_check_mining(job->log, &job->runtime);
    mine_visits *visits = mine_visits_new(job->log, job->options->until, error);
    if (!visits)
        return forgive(job, "only policies that need no model are compared", error);
    const bool ok = learn_from(job, visits, model, error);
    mine_visits_free(visits);
    return ok;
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

static bool add_replay(job_state *job, const mine_trace *trace, const mine_replay_options *replay,
                       mine_error *error)
{
    mine_results *results = mine_replay(trace, replay, &job->runtime, error);
    const bool ok = results && mine_report_add_results(job->report, results, error);
    mine_results_free(results);
    return ok;
}

static bool compare(job_state *job, const mine_trace *trace, const mine_model *learned,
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
    const prose policies = choose_policies(replay);
    if (!asked->policies)
        replay.policies = policies.text;
    if (!asked->interval && !asked->interval_requests)
        replay.interval = choose_interval(job->log, replay.warmup);
    describe_log(job, &replay);
    if (!add_replay(job, trace, &replay, error))
        return false;
    if (asked->policies || asked->sizes)
        return true;

    job->runtime.note = NULL; /* The first replay has said it all. */
    replay.interval = replay.interval_requests = 0;
    replay.policies = "lru";
    replay.sizes = LARGER_SIZES;
    return add_replay(job, trace, &replay, error);
}

bool mine_job_run(mine_log *log, const mine_job_options *options, mine_report *report,
                  mine_model **model, const mine_runtime *runtime, mine_error *error)
{
    job_state job = {.log = log, .options = options, .report = report, .caller = runtime};
    job.runtime = (mine_runtime){.threads = runtime ? runtime->threads : 0,
                                 .note = pass_note,
                                 .progress = runtime && runtime->progress ? pass_progress : NULL,
                                 .listener = &job};
    *model = NULL;
    /* Learning comes first, since it reads a column that the trace frees. */
    if (!options->replay.model && log->replayed && !learn(&job, model, error)) {
        mine_log_free(log);
        return false;
    }
    const mine_model *hinting = *model ? *model : options->replay.model;
    if (hinting && !mine_report_score_hints(report, hinting, log, options->min_clients, error)) {
        mine_log_free(log);
        return false;
    }
    mine_trace *trace = mine_trace_take_log(log, &job.runtime, error);
    const bool ok = trace && compare(&job, trace, *model, error);
    mine_trace_free(trace);
    if (ok && job.remark_failure.status)
        *error = job.remark_failure;
    return ok && !job.remark_failure.status;
}
