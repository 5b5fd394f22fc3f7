/* cachereport: results, and optionally a model, as one HTML page. */
#include <unistd.h>

#include <mine/job.h>

#include "shared/report_options.h"

typedef struct {
    report_settings page;
    option_list model_paths;
    mine_report *report;
    mine_model *model;
} report_run;

/* For a log in place of results: runs the missing stages, as logmine does by default. */
static bool replay_logs(tool_state *tool, report_run *run)
{
    mine_error *error = &tool->error;
    mine_log_options reading = mine_log_defaults();
    reading.cacheable = mine_cacheable_defaults(MINE_REPLAY_LOGGED);
    reading.columns |= MINE_JOB_COLUMNS;
    const mine_session_options sessions = mine_session_defaults();
    mine_log *log = mine_log_read(tool->inputs, &reading, &tool->runtime, error);
    if (!log) {
        if (error->status == MINE_BAD_INPUT)
            mine_error_prefix(
                error, "the input is neither results (of cachereplay, cacheadvise, browsesim or "
                       "querycache) nor a log: ");
        return false;
    }
    if (!mine_log_cut_sessions(log, &sessions, &tool->runtime, error)) {
        mine_log_free(log);
        return false;
    }
    mine_job_options job = mine_job_defaults();
    job.replay.model = run->model;
    job.min_clients = run->page.options.min_clients;
    mine_model *learned = NULL;
    const bool ok = mine_job_run(log, &job, run->report, &learned, &tool->runtime, error);
    if (learned)
        run->model = learned;
    return ok;
}

static bool read_input(report_run *run, mine_input *input, mine_error *error)
{
    mine_text start;
    if (!mine_input_peek(input, &start, error))
        return false;
    if (!mine_model_detect(start))
        return mine_report_read(run->report, input, error);
    if (!run->model)
        run->model = mine_model_new(error);
    return run->model && mine_model_read(run->model, input, error);
}

static bool read_inputs(tool_state *tool, report_run *run)
{
    mine_error *error = &tool->error;
    mine_input *input = mine_inputs_first(tool->inputs, error);
    mine_text start;
    if (!input || !mine_input_peek(input, &start, error))
        return false;
    if (start.length && !mine_report_detect(start) && !mine_model_detect(start))
        return report_refuse_plain_trace(tool) && replay_logs(tool, run);
    mine_step step;
    while ((step = mine_inputs_next(tool->inputs, &input, error)) == MINE_RECORD)
        if (!read_input(run, input, error))
            return false;
    return step == MINE_END;
}

static bool make_report(tool_state *tool, report_run *run)
{
    const option_list *paths = &run->model_paths;
    const bool model_alone = paths->count && tool->operand_count == 0 && isatty(STDIN_FILENO);
    if ((!model_alone && !tool_inputs(tool)) || !report_open(tool, &run->page) ||
        (paths->count && !(run->model = mine_model_load(paths->items, paths->count, &tool->error))))
        return false;
    run->report = mine_report_new(&tool->error);
    if (!run->report || (!model_alone && !read_inputs(tool, run)))
        return false;
    run->page.options.model = run->model;
    return report_write(tool, &run->page, run->report);
}

int main(int argc, char **argv)
{
    tool_state tool;
    report_run run = {0};
    tool_start(
        &tool, "cachereport", "[OPTION]... [RESULTS]...",
        "Turn the tables of cachereplay, cacheadvise, browsesim or querycache into\none HTML page.",
        "cachereplay -m m.bin access.log | cachereport -m m.bin -o report.html");
    tool_offer_models(&tool, &run.model_paths);
    report_offer(&tool, &run.page);
    tool_offer_threads(&tool);
    const bool ok = tool_parse(&tool, argc, argv) && make_report(&tool, &run);
    mine_report_free(run.report);
    mine_model_free(run.model);
    return tool_finish(&tool, ok);
}
