#include <mine/job.h>

#include "job/state.h"
#include "report/results.h"

mine_job_options mine_job_defaults(void)
{
    return (mine_job_options){.until = {.kind = MINE_CUT_SHARE, .share = MINE_WHOLE / 2},
                              .embedded = mine_embedded_defaults(),
                              .rules = mine_rule_defaults(),
                              .topics = mine_plsa_defaults(),
                              .replay = mine_replay_defaults(),
                              .min_clients = MINE_MIN_CLIENTS,
                              .present = mine_server_defaults(MINE_NGINX)};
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

/* With nothing to replay there may still be advice, as when a parameter makes every URL dynamic.
 * `error` holds why there is no trace. */
static bool advise_alone(job_state *job, mine_error *error)
{
    const mine_error reason = *error;
    if (reason.status != MINE_BAD_INPUT || job->log->count == 0 || !job_diagnose(job, NULL, error))
        return false;
    if (job->report->diagnosis.changes.count == 0) {
        *error = reason;
        return false;
    }
    mine_note(&job->runtime, MINE_WARNING, "no policies are compared: %s", reason.message);
    *error = (mine_error){0};
    return true;
}

bool mine_job_run(mine_log *log, const mine_job_options *options, mine_report *report,
                  mine_model **model, const mine_runtime *runtime, mine_error *error)
{
    job_state job;
    job_state_init(&job, log, options, report, runtime);
    *model = NULL;
    mine_error no_trace = {0};
    mine_trace *trace = mine_trace_of_log(log, &job.runtime, &no_trace);
    bool ok = (!trace || job_size_up(&job, trace, error)) &&
              (options->replay.model || !log->replayed || job_learn(&job, model, error));
    const mine_model *hinting = *model ? *model : options->replay.model;
    ok = ok &&
         (!hinting || mine_report_score_hints(report, hinting, log, options->min_clients, error));
    ok = ok && (!hinting || mine_report_score_next(report, hinting, log, error));
    if (ok && !trace)
        *error = no_trace;
    if (ok)
        ok = trace ? job_diagnose(&job, trace, error) && job_compare(&job, trace, *model, error)
                   : advise_alone(&job, error);
    mine_trace_free(trace);
    mine_log_free(log);
    if (ok && job.remark_failure.status)
        *error = job.remark_failure;
    return ok && !job.remark_failure.status;
}
