#include "job/state.h"

#include "base/array.h"

#define LONG_LOG 200000
/* No gain below this share of the requests is reported. */
#define FEWEST_REPEATS 0.01

void job_remark(job_state *job, const prose *words)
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
    job_remark(job, &words);
    mine_note(job->caller, level, "%s", line);
}

static void pass_progress(void *listener, const char *stage, const char *unit, uint64_t done,
                          uint64_t total)
{
    const mine_runtime *caller = ((const job_state *)listener)->caller;
    caller->progress(caller->listener, stage, unit, done, total);
}

bool job_size_up(job_state *job, const mine_trace *trace, mine_error *error)
{
    bool *seen = NEW(bool, trace->object_count, error);
    if (!seen)
        return false;
    const uint32_t late = MAX(trace->count / 4, 1);
    uint32_t repeats = 0, fresh = 0;
    for (uint32_t position = 0; position < trace->count; position++) {
        const uint32_t object = mine_trace_object(trace, position);
        repeats += seen[object];
        fresh += !seen[object] && position >= trace->count - late;
        seen[object] = true;
    }
    free(seen);
    job->new_share = (double)fresh / late;
    job->is_long = job->options->replay.sample != 0 && trace->count >= LONG_LOG;
    job->is_futile = job->is_long && repeats < FEWEST_REPEATS * trace->count;
    return true;
}

void job_state_init(job_state *job, const mine_log *log, const mine_job_options *options,
                    mine_report *report, const mine_runtime *runtime)
{
    *job = (job_state){.log = log, .options = options, .report = report, .caller = runtime};
    job->quiet = (mine_runtime){.threads = runtime ? runtime->threads : 0,
                                .progress = runtime && runtime->progress ? pass_progress : NULL,
                                .listener = job};
    job->runtime = job->quiet;
    job->runtime.note = pass_note;
}
