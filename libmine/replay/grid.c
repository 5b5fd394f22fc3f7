/* The grid of every pair of a policy and a size, spread over threads and ranks. */
#include <mine/replay.h>

#include <string.h>

#include "base/runtime.h"
#include "replay/sample.h"
#include "replay/target.h"

/* One policy at some of the sizes. Pairs are numbered by policy, then size. */
typedef struct {
    const mine_policy_choice *choice;
    size_t first_pair, pair_count;
} grid_task;

typedef struct {
    replay_selection selection;
    replay_workload workload;
    const mine_runtime *runtime;
    size_t pair_count;
    uint64_t *capacity;  /* By pair. */
    mine_tally *tallies; /* By pair, then window. */
    uint8_t *causes;     /* By pair, then position; NULL unless the options ask. */
    ARRAY(grid_task) tasks;
    uint32_t rank, ranks; /* Task i falls to rank i % ranks. */
    size_t own_task_count;
    atomic_uint_fast64_t done;
    atomic_bool failed;
    mine_error failure;
} replay_grid;

mine_replay_options mine_replay_defaults(void)
{
    return (mine_replay_options){
        .top_pages = mine_predict_defaults().top_pages, .ttl = MINE_FOREVER, .seed = 1};
}

bool mine_replay_check(const mine_replay_options *options, mine_error *error)
{
    replay_selection selection;
    const bool ok = selection_init(&selection, options, 0, error) && sample_check(options, error);
    selection_clear(&selection);
    return ok;
}

static mine_tally *tallies_of(const replay_grid *grid, size_t pair)
{
    return &grid->tallies[pair * grid->workload.windows.count];
}

static const selected_policy *policy_of(const replay_grid *grid, size_t pair)
{
    return &grid->selection.policies.items[pair / grid->selection.sizes.count];
}

/* NULL if the pair has none. */
static uint8_t *causes_of(const replay_grid *grid, size_t pair)
{
    return grid->causes && run_has_causes(&policy_of(grid, pair)->choice)
               ? &grid->causes[pair * grid->workload.trace->count]
               : NULL;
}

static bool list_tasks(replay_grid *grid, mine_error *error)
{
    const size_t size_count = grid->selection.sizes.count;
    grid->pair_count = grid->selection.policies.count * size_count;
    if (!(grid->capacity = NEW(uint64_t, grid->pair_count, error)) ||
        !(grid->tallies = NEW(mine_tally, grid->pair_count * grid->workload.windows.count, error)))
        return false;
    if (grid->workload.options->explains &&
        !(grid->causes = NEW(uint8_t, grid->pair_count * grid->workload.trace->count, error)))
        return false;
    for (size_t policy = 0; policy < grid->selection.policies.count; policy++) {
        const mine_policy_choice *choice = &grid->selection.policies.items[policy].choice;
        const size_t step =
            run_takes_sizes_together(&grid->workload, choice, size_count) ? size_count : 1;
        memcpy(&grid->capacity[policy * size_count], grid->selection.sizes.items,
               size_count * sizeof *grid->capacity);
        for (size_t size = 0; size < size_count; size += step) {
            const grid_task task = {choice, policy * size_count + size, step};
            grid->own_task_count += grid->tasks.count % grid->ranks == grid->rank;
            if (!ARRAY_PUSH(&grid->tasks, task, error))
                return false;
        }
    }
    return true;
}

static void run_task(void *context, size_t own_task, uint32_t worker)
{
    replay_grid *grid = context;
    const replay_workload *workload = &grid->workload;
    const grid_task *task = &grid->tasks.items[own_task * grid->ranks + grid->rank];
    const bool searches = selection_has_target(workload->options);
    const run_meter meter = {worker == 0 ? grid->runtime : NULL, &grid->done,
                             searches ? 0
                                      : (uint64_t)grid->own_task_count * workload->trace->count};
    uint64_t *sizes = &grid->capacity[task->first_pair];
    mine_tally *tallies = tallies_of(grid, task->first_pair);
    mine_error error;
    if (atomic_load(&grid->failed))
        return;
    uint8_t *causes = causes_of(grid, task->first_pair);
    bool ok = !searches || target_find(workload, task->choice, &meter, sizes, tallies, &error);
    if (ok && causes)
        ok = run_explained(workload, task->choice, sizes[0], &meter, tallies, causes, &error);
    else if (!searches)
        ok = run_policy(workload, task->choice, sizes, task->pair_count, &meter, tallies, &error);
    if (!ok && !atomic_exchange(&grid->failed, true))
        grid->failure = error;
}

static bool run_tasks(replay_grid *grid, mine_error *error)
{
    parallel_for(grid->runtime, grid->own_task_count, run_task, grid);
    runtime_progress_end(grid->runtime);
    if (atomic_load(&grid->failed)) {
        *error = grid->failure;
        return false;
    }
    const mine_cluster *cluster = grid->workload.options->cluster;
    for (size_t i = 0; i < grid->tasks.count; i++) {
        const grid_task *task = &grid->tasks.items[i];
        const uint32_t owner = (uint32_t)(i % grid->ranks);
        const size_t tally_count = task->pair_count * grid->workload.windows.count;
        if (!mine_cluster_broadcast(cluster, owner, &grid->capacity[task->first_pair],
                                    task->pair_count * sizeof *grid->capacity, error) ||
            !mine_cluster_broadcast(cluster, owner, tallies_of(grid, task->first_pair),
                                    tally_count * sizeof *grid->tallies, error))
            return false;
        uint8_t *causes = causes_of(grid, task->first_pair);
        if (causes &&
            !mine_cluster_broadcast(cluster, owner, causes, grid->workload.trace->count, error))
            return false;
    }
    return true;
}

static bool add_rows(const replay_grid *grid, size_t pair, mine_results *results, mine_error *error)
{
    const replay_workload *workload = &grid->workload;
    const selected_policy *policy = policy_of(grid, pair);
    const mine_tally *tallies = tallies_of(grid, pair);
    const bool falls_short = !target_is_reached(workload, tallies);
    if (falls_short)
        target_warn_of_miss(workload, policy->name, tallies, grid->runtime);
    const uint32_t name = mine_strings_add(results->strings, policy->name, error);
    if (name == MINE_NONE)
        return false;
    for (size_t i = 0; i < workload->windows.count; i++)
        results->rows[results->count++] =
            (mine_result){.policy = mine_strings_get(results->strings, name).data,
                          .cache_bytes = falls_short ? MINE_UNLIMITED : grid->capacity[pair],
                          .falls_short = falls_short,
                          .offline = policy->choice.policy->offline,
                          .interval_start = workload->windows.items[i].start,
                          .tally = tallies[i],
                          .causes = causes_of(grid, pair)};
    results->has_servers |= policy->choice.policy->serve != NULL;
    return true;
}

static mine_results *collect_results(replay_grid *grid, mine_error *error)
{
    const replay_workload *workload = &grid->workload;
    mine_results *results = NEW(mine_results, 1, error);
    if (!results)
        return NULL;
    *results = (mine_results){
        .rows = NEW(mine_result, grid->pair_count * workload->windows.count, error),
        .in_sample = workload->in_sample,
        .synthetic = workload->trace->log && workload->trace->log->synthetic,
        .has_intervals = workload->options->interval || workload->options->interval_requests,
        .ttl = workload->options->ttl,
        .target_hit_ratio = workload->options->target_hit_ratio,
        .target_byte_hit_ratio = workload->options->target_byte_hit_ratio,
        .footprint = workload->trace->footprint,
        .strings = mine_strings_new(error),
        .kind = workload->trace->kind,
        .has_errors = workload->options->sample != 0,
        .warmup = workload->warmup};
    bool ok = results->rows && results->strings;
    for (size_t pair = 0; ok && pair < grid->pair_count; pair++)
        ok = add_rows(grid, pair, results, error);
    results->causes = grid->causes;
    grid->causes = NULL;
    if (ok)
        return results;
    mine_results_free(results);
    return NULL;
}

static void summarize(const replay_workload *workload, const mine_runtime *runtime)
{
    const mine_trace *trace = workload->trace;
    const uint32_t scored = trace->count - workload->warmup;
    uint32_t objects = 0;
    for (uint32_t object = 0; object < trace->object_count; object++)
        objects += trace->size[object] > 0;
    mine_note(runtime, MINE_SUMMARY,
              "%s object%s, %s in all; scoring %s request%s from %s, after %s of warm-up%s",
              mine_format_count(objects).text, objects == 1 ? "" : "s",
              mine_format_size(trace->footprint).text, mine_format_count(scored).text,
              scored == 1 ? "" : "s",
              mine_format_time(mine_trace_time(trace, workload->warmup)).text,
              mine_format_count(workload->warmup).text,
              trace->log && trace->log->synthetic ? "; the log is synthetic" : "");
}

mine_results *mine_replay(const mine_trace *trace, const mine_replay_options *options,
                          const mine_runtime *runtime, mine_error *error)
{
    replay_grid grid = {.runtime = runtime,
                        .rank = mine_cluster_rank(options->cluster),
                        .ranks = mine_cluster_size(options->cluster)};
    mine_results *results = NULL;
    if (selection_init(&grid.selection, options, trace->footprint, error) &&
        workload_init(&grid.workload, trace, options, &grid.selection, runtime, error)) {
        summarize(&grid.workload, runtime);
        if (samples_draw(&grid.workload, &grid.selection, runtime, error) &&
            list_tasks(&grid, error) && run_tasks(&grid, error))
            results = collect_results(&grid, error);
    }
    free(grid.capacity);
    free(grid.tallies);
    free(grid.causes);
    free(grid.tasks.items);
    samples_free(&grid.workload);
    workload_clear(&grid.workload);
    selection_clear(&grid.selection);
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
