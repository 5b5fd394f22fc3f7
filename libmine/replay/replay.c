/* The whole job: every pair of a policy and a size, spread over threads and ranks. */
#include <mine/replay.h>

#include <string.h>

#include "base/runtime.h"
#include "replay/target.h"

/* One policy at some of the sizes. Pairs are numbered by policy, then size. */
typedef struct {
    const mine_policy_choice *choice;
    size_t first_pair, pair_count;
} replay_task;

typedef struct {
    replay_plan plan;
    replay_course course;
    const mine_runtime *runtime;
    size_t pair_count;
    uint64_t *capacity;  /* By pair. */
    mine_tally *tallies; /* By pair, then window. */
    ARRAY(replay_task) tasks;
    uint32_t rank, ranks; /* Task i falls to rank i % ranks. */
    size_t own_task_count;
    atomic_uint_fast64_t done;
    atomic_bool failed;
    mine_error failure;
} replay_job;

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

static mine_tally *tallies_of(const replay_job *job, size_t pair)
{
    return &job->tallies[pair * job->course.windows.count];
}

static bool list_tasks(replay_job *job, mine_error *error)
{
    const size_t size_count = job->plan.sizes.count;
    job->pair_count = job->plan.policies.count * size_count;
    if (!(job->capacity = NEW(uint64_t, job->pair_count, error)) ||
        !(job->tallies = NEW(mine_tally, job->pair_count * job->course.windows.count, error)))
        return false;
    for (size_t policy = 0; policy < job->plan.policies.count; policy++) {
        const mine_policy_choice *choice = &job->plan.policies.items[policy].choice;
        const size_t step =
            run_takes_sizes_together(&job->course, choice, size_count) ? size_count : 1;
        memcpy(&job->capacity[policy * size_count], job->plan.sizes.items,
               size_count * sizeof *job->capacity);
        for (size_t size = 0; size < size_count; size += step) {
            const replay_task task = {choice, policy * size_count + size, step};
            job->own_task_count += job->tasks.count % job->ranks == job->rank;
            if (!ARRAY_PUSH(&job->tasks, task, error))
                return false;
        }
    }
    return true;
}

static void run_task(void *context, size_t own_task, uint32_t worker)
{
    replay_job *job = context;
    const replay_course *course = &job->course;
    const replay_task *task = &job->tasks.items[own_task * job->ranks + job->rank];
    const bool searches = plan_has_target(course->options);
    const run_meter meter = {worker == 0 ? job->runtime : NULL, &job->done,
                             searches ? 0 : (uint64_t)job->own_task_count * course->trace->count};
    uint64_t *sizes = &job->capacity[task->first_pair];
    mine_tally *tallies = tallies_of(job, task->first_pair);
    mine_error error;
    if (atomic_load(&job->failed))
        return;
    const bool ok = searches ? target_find(course, task->choice, &meter, sizes, tallies, &error)
                             : run_policy(course, task->choice, sizes, task->pair_count, &meter,
                                          tallies, &error);
    if (!ok && !atomic_exchange(&job->failed, true))
        job->failure = error;
}

static bool run_tasks(replay_job *job, mine_error *error)
{
    parallel_for(job->runtime, job->own_task_count, run_task, job);
    runtime_progress_end(job->runtime);
    if (atomic_load(&job->failed)) {
        *error = job->failure;
        return false;
    }
    const mine_cluster *cluster = job->course.options->cluster;
    for (size_t i = 0; i < job->tasks.count; i++) {
        const replay_task *task = &job->tasks.items[i];
        const uint32_t owner = (uint32_t)(i % job->ranks);
        const size_t tally_count = task->pair_count * job->course.windows.count;
        if (!mine_cluster_broadcast(cluster, owner, &job->capacity[task->first_pair],
                                    task->pair_count * sizeof *job->capacity, error) ||
            !mine_cluster_broadcast(cluster, owner, tallies_of(job, task->first_pair),
                                    tally_count * sizeof *job->tallies, error))
            return false;
    }
    return true;
}

static bool add_rows(const replay_job *job, size_t pair, mine_results *results, mine_error *error)
{
    const replay_course *course = &job->course;
    const planned_policy *policy = &job->plan.policies.items[pair / job->plan.sizes.count];
    const mine_tally *tallies = tallies_of(job, pair);
    const bool falls_short = !target_is_reached(course, tallies);
    if (falls_short)
        target_warn_of_miss(course, policy->name, tallies, job->runtime);
    const uint32_t name = mine_strings_add(results->strings, policy->name, error);
    if (name == MINE_NONE)
        return false;
    for (size_t i = 0; i < course->windows.count; i++)
        results->rows[results->count++] =
            (mine_result){.policy = mine_strings_get(results->strings, name).data,
                          .cache_bytes = falls_short ? MINE_UNLIMITED : job->capacity[pair],
                          .falls_short = falls_short,
                          .offline = policy->choice.policy->offline,
                          .interval_start = course->windows.items[i].start,
                          .tally = tallies[i]};
    return true;
}

static mine_results *collect_results(const replay_job *job, mine_error *error)
{
    const replay_course *course = &job->course;
    mine_results *results = NEW(mine_results, 1, error);
    if (!results)
        return NULL;
    *results = (mine_results){
        .rows = NEW(mine_result, job->pair_count * course->windows.count, error),
        .in_sample = course->in_sample,
        .synthetic = course->trace->log && course->trace->log->synthetic,
        .has_intervals = course->options->interval || course->options->interval_requests,
        .ttl = course->options->ttl,
        .target_hit_ratio = course->options->target_hit_ratio,
        .target_byte_hit_ratio = course->options->target_byte_hit_ratio,
        .footprint = course->trace->footprint,
        .strings = mine_strings_new(error)};
    bool ok = results->rows && results->strings;
    for (size_t pair = 0; ok && pair < job->pair_count; pair++)
        ok = add_rows(job, pair, results, error);
    if (ok)
        return results;
    mine_results_free(results);
    return NULL;
}

static void summarize(const replay_course *course, const mine_runtime *runtime)
{
    const mine_trace *trace = course->trace;
    const uint32_t scored = trace->count - course->warmup;
    uint32_t objects = 0;
    for (uint32_t object = 0; object < trace->object_count; object++)
        objects += trace->size[object] > 0;
    mine_note(runtime, MINE_SUMMARY,
              "%s object%s, %s in all; scoring %s request%s from %s, after %s of warm-up%s",
              mine_format_count(objects).text, objects == 1 ? "" : "s",
              mine_format_size(trace->footprint).text, mine_format_count(scored).text,
              scored == 1 ? "" : "s", mine_format_time(mine_trace_time(trace, course->warmup)).text,
              mine_format_count(course->warmup).text,
              trace->log && trace->log->synthetic ? "; the log is synthetic" : "");
}

mine_results *mine_replay(const mine_trace *trace, const mine_replay_options *options,
                          const mine_runtime *runtime, mine_error *error)
{
    replay_job job = {.runtime = runtime,
                      .rank = mine_cluster_rank(options->cluster),
                      .ranks = mine_cluster_size(options->cluster)};
    mine_results *results = NULL;
    if (plan_init(&job.plan, options, trace->footprint, error) &&
        course_init(&job.course, trace, options, &job.plan, runtime, error)) {
        summarize(&job.course, runtime);
        if (list_tasks(&job, error) && run_tasks(&job, error))
            results = collect_results(&job, error);
    }
    free(job.capacity);
    free(job.tallies);
    free(job.tasks.items);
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
