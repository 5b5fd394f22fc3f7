#include <mine/replay.h>

#include "base/runtime.h"
#include "cache/run.h"

mine_replay_options mine_replay_defaults(void)
{
    return (mine_replay_options){
        .top_pages = mine_predict_defaults().top_pages, .ttl = MINE_FOREVER, .seed = 1};
}

bool mine_replay_check(const mine_replay_options *options, mine_error *error)
{
    replay_plan plan;
    const bool ok = plan_init(&plan, options, 0, error);
    plan_clear(&plan);
    return ok;
}

typedef struct {
    replay_plan plan;
    replay_course course;
    const mine_runtime *runtime;
    mine_tally *tallies;
    atomic_uint_fast64_t done;
    atomic_bool failed;
    mine_error *error;
} replay_job;

static void run_pair(void *context, size_t pair, uint32_t worker)
{
    replay_job *job = context;
    const replay_plan *plan = &job->plan;
    const run_meter meter = {worker == 0 ? job->runtime : NULL, &job->done,
                             plan->policies.count * plan->sizes.count * job->course.trace->count};
    mine_error error;
    if (!run_policy(&job->course, &plan->policies.items[pair / plan->sizes.count].choice,
                    plan->sizes.items[pair % plan->sizes.count], &meter,
                    &job->tallies[pair * job->course.windows.count], &error) &&
        !atomic_exchange(&job->failed, true))
        *job->error = error;
}

static bool run_all(replay_job *job, mine_results *results, mine_error *error)
{
    const size_t pairs = job->plan.policies.count * job->plan.sizes.count;
    const size_t windows = job->course.windows.count;
    results->count = pairs * windows;
    if (!(job->tallies = NEW(mine_tally, results->count, error)) ||
        !(results->rows = NEW(mine_result, results->count, error)) ||
        !(results->strings = mine_strings_new(error)))
        return false;
    parallel_for(job->runtime, pairs, run_pair, job);
    runtime_progress_end(job->runtime);
    for (size_t i = 0; i < results->count; i++) {
        const planned_policy *policy =
            &job->plan.policies.items[i / windows / job->plan.sizes.count];
        const uint32_t name = mine_strings_add(results->strings, policy->name, error);
        if (name == MINE_NONE)
            return false;
        results->rows[i] =
            (mine_result){mine_strings_get(results->strings, name).data,
                          job->plan.sizes.items[i / windows % job->plan.sizes.count],
                          policy->choice.policy->offline,
                          job->course.windows.items[i % windows].start, job->tallies[i]};
    }
    return !job->failed;
}

mine_results *mine_replay(const mine_trace *trace, const mine_replay_options *options,
                          const mine_runtime *runtime, mine_error *error)
{
    replay_job job = {.runtime = runtime, .error = error};
    mine_results *results = NEW(mine_results, 1, error);
    if (results && plan_init(&job.plan, options, trace->footprint, error) &&
        course_init(&job.course, trace, options, &job.plan, runtime, error) &&
        run_all(&job, results, error)) {
        results->in_sample = job.course.in_sample;
        results->synthetic = trace->log && trace->log->synthetic;
        results->has_intervals = options->interval || options->interval_requests;
        results->ttl = options->ttl;
        results->footprint = trace->footprint;
    } else {
        mine_results_free(results);
        results = NULL;
    }
    free(job.tallies);
    course_clear(&job.course);
    plan_clear(&job.plan);
    return results;
}

mine_results *mine_replay_log(const mine_log *log, const mine_replay_options *options,
                              const mine_runtime *runtime, mine_error *error)
{
    mine_trace *trace = mine_trace_of_log(log, runtime, error);
    mine_results *results = trace ? mine_replay(trace, options, runtime, error) : NULL;
    mine_trace_free(trace);
    return results;
}
