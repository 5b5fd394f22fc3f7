/* logmine: the whole job, from logs to the report. */
#include <mine/job.h>

#include "shared/log_options.h"
#include "shared/report_options.h"

typedef struct {
    log_settings log;
    report_settings report;
    mine_job_options job;
    option_list model_paths;
    const char *server, *save_path, *sample;
    bool is_exact;
    mine_model *model; /* Given or learned. */
} mine_settings;

static void offer_options(tool_state *tool, mine_settings *settings)
{
    mine_replay_options *replay = &settings->job.replay;
    report_offer(tool, &settings->report);
    TOOL_OPTIONS(
        tool, "Options",
        OPTION_STRING("server", 0, "NAME", &settings->server,
                      "the server that you run: nginx (the default), varnish or squid, with any "
                      "settings, as in nginx:inactive=1h"),
        OPTION_STRING("save-model", 0, "FILE", &settings->save_path,
                      "also write the model, for cachehints or browsesim"),
        OPTION_STRING("size", 's', "LIST", &replay->sizes,
                      "the size of your cache, as in 2G, and any more to compare, as in 2G,500M,8G "
                      "(default: what the log shows, and sizes that suit it)"),
        OPTION_STRING("policy", 'p', "LIST", &replay->policies,
                      "compare these policies; see cachereplay --list-policies"),
        OPTION_DURATION("ttl", 0, &replay->ttl, "an older copy is a miss (default: none expires)"),
        OPTION_STRING("sample", 0, "RATE|auto", &settings->sample,
                      "compare policies on this share of the objects, as in 0.01 (default auto, "
                      "which samples only a large log)"),
        OPTION_FLAG("exact", 0, &settings->is_exact, "sample nothing, however large the log"),
        OPTION_CUT("until", 0, &settings->job.until,
                   "learn from what comes before this, and score the rest (default 50%)"),
        OPTION_DURATION("interval", 0, &replay->interval,
                        "the step of the plots over time (default: by the log's length)"),
        OPTION_COUNT("topics", 'k', &settings->job.topics.topic_count, 1, MINE_TOPIC_LIMIT,
                     "learn N topics (default 20)"));
    tool_offer_models(tool, &settings->model_paths);
    log_offer(tool, &settings->log);
    settings->log.log.cacheable.replay = MINE_REPLAY_LOGGED;
    settings->log.log.columns |= MINE_JOB_COLUMNS;
    log_offer_cacheable(tool, &settings->log);
    log_offer_rules(tool, &settings->log);
    log_offer_embedded(tool, &settings->log);
    tool_offer_seed(tool, &replay->seed);
}

/* A log with nothing to mine gives an empty model, so that the steps after this one still run. */
static bool save_model(const mine_model *model, mine_output *output, mine_error *error)
{
    mine_model *empty = model ? NULL : mine_model_new(error);
    const bool ok = (model || empty) && mine_model_write(model ? model : empty, output, error);
    mine_model_free(empty);
    return ok;
}

static bool load_model(tool_state *tool, mine_settings *settings)
{
    const option_list *paths = &settings->model_paths;
    if (paths->count == 0)
        return true;
    if (tool_was_given(tool, "until"))
        return MINE_FAIL(&tool->error, MINE_BAD_USAGE,
                         "--until is for mining a log, not for a model");
    settings->model = mine_model_load(paths->items, paths->count, &tool->error);
    settings->job.replay.model = settings->model;
    return settings->model != NULL;
}

static bool read_sample(mine_settings *settings, mine_error *error)
{
    if (settings->is_exact)
        return !settings->sample ||
               MINE_FAIL(error, MINE_BAD_USAGE, "give either --exact or --sample");
    return mine_parse_sample(mine_text_of(settings->sample ? settings->sample : "auto"),
                             &settings->job.replay.sample, error);
}

static bool run(tool_state *tool, mine_settings *settings)
{
    mine_error *error = &tool->error;
    mine_job_options *job = &settings->job;
    job->embedded = settings->log.embedded;
    job->rules = settings->log.rules;
    job->min_clients = settings->report.options.min_clients;
    job->topics.seed = job->replay.seed;
    job->names_server = settings->server != NULL;
    if (settings->server &&
        !mine_server_parse(mine_text_of(settings->server), &job->present, error))
        return false;
    mine_output *model_output = NULL;
    if (!read_sample(settings, error) || !load_model(tool, settings) ||
        !mine_job_check(job, error) || !tool_inputs(tool) ||
        (!settings->log.reader.options.log_format && !report_refuse_plain_trace(tool)) ||
        !report_open(tool, &settings->report) ||
        (settings->save_path && !(model_output = tool_open(tool, settings->save_path))))
        return false;

    mine_model *learned = NULL;
    mine_report *report = mine_report_new(error);
    mine_log *log = report ? log_load(tool, &settings->log) : NULL;
    bool ok = log && mine_job_run(log, job, report, &learned, &tool->runtime, error);
    if (learned)
        settings->model = learned;
    settings->report.options.model = settings->model;
    ok = ok && report_write(tool, &settings->report, report) &&
         (!model_output || save_model(settings->model, model_output, error));
    mine_report_free(report);
    return ok;
}

int main(int argc, char **argv)
{
    tool_state tool;
    mine_settings settings = {.job = mine_job_defaults()};
    tool_start(&tool, "logmine", "[OPTION]... [LOG]...",
               "Say why requests miss, what to change and how much cache is enough, compare\n"
               "cache policies, and write it all as an HTML report.",
               "logmine access.log -o report.html");
    offer_options(&tool, &settings);
    const bool ok = tool_parse(&tool, argc, argv) && run(&tool, &settings);
    mine_model_free(settings.model);
    return tool_finish(&tool, ok);
}
