/* The event loop, and the figures of a run. */
#include <gsl/gsl_statistics_double.h>
#include <math.h>

#include "base/heap.h"
#include "base/runtime.h"
#include "browse/browser.h"

#define MILLISECOND 1000.0
#define PROGRESS_CLIENTS 1024

/* The perceptual limits of Schatz's section 5.2.1: to react, to read a screen, for a session. */
#define REACTION_LIMIT (250 * MILLISECOND)
#define READING_LIMIT (1000 * MILLISECOND)
#define SESSION_LIMIT (2500 * MILLISECOND)

typedef struct {
    const mine_workload *workload;
    const mine_scenario *scenarios;
    size_t count;
    mine_waits *waits;
    mine_error *errors; /* By scenario. */
    const mine_runtime *runtime;
} browse_job;

typedef struct {
    browse_run run;
    id_heap events;     /* Of the clients present, by the time of their next event. */
    browser **browsers; /* By client. */
    uint32_t arrived;
} event_loop;

/* Only a shared cache ties clients together. Without one they take turns, which saves memory. */
static bool is_arrival_next(const event_loop *loop)
{
    const mine_workload *workload = loop->run.workload;
    return loop->arrived < workload->clients.count &&
           (loop->events.count == 0 ||
            (loop->run.scenario->shared_bytes > 0 &&
             (sim_time)workload->clients.items[loop->arrived].start < loop->events.entries[0].key));
}

static bool next_event(event_loop *loop)
{
    const bool arrival = is_arrival_next(loop);
    const uint32_t client = arrival ? loop->arrived++ : loop->events.entries[0].id;
    if (arrival)
        loop->browsers[client] = browser_new(&loop->run, client);
    browser *user = loop->browsers[client];
    if (!user || (!arrival && !browser_step(user)))
        return false;
    const sim_time due = browser_due(user);
    if (isfinite(due)) {
        heap_set(&loop->events, client, due, client);
    } else {
        heap_remove(&loop->events, client);
        browser_free(user);
        loop->browsers[client] = NULL;
    }
    return true;
}

static bool open_shared_cache(browse_run *run)
{
    if (run->scenario->shared_bytes == 0)
        return true;
    run->shared.workload = run->workload;
    for (uint32_t object = 0; object < run->workload->object_count; object++)
        if (!shelf_expect(&run->shared, object, run->error))
            return false;
    return shelf_open(&run->shared, &run->replacement, run->scenario->shared_bytes, run->error);
}

static bool open_loop(event_loop *loop)
{
    browse_run *run = &loop->run;
    const mine_workload *workload = run->workload;
    run->waits = NEW(sim_time, workload->views.count, run->error);
    loop->browsers = NEW(browser *, workload->clients.count, run->error);
    return run->waits && loop->browsers &&
           heap_init(&loop->events, workload->clients.count, run->error) &&
           agenda_init(&run->agenda, workload, run->error) &&
           shelf_choose_policy(run->scenario->replacement, &run->replacement, run->error) &&
           open_shared_cache(run);
}

static void close_loop(event_loop *loop)
{
    for (uint32_t client = 0; client < loop->arrived; client++)
        browser_free(loop->browsers[client]);
    free(loop->browsers);
    heap_clear(&loop->events);
    agenda_clear(&loop->run.agenda);
    shelf_clear(&loop->run.shared);
    free(loop->run.waits);
}

static uint64_t whole_bytes(double bytes)
{
    return bytes < 0x1p64 ? (uint64_t)MAX(bytes, 0) : UINT64_MAX;
}

/* It reorders the waits. */
static double percentile(sim_time *waits, size_t count, size_t percent)
{
    return gsl_stats_select(waits, 1, count, (count * percent + 99) / 100 - 1) / MILLISECOND;
}

static mine_waits measure(const browse_run *run)
{
    const size_t count = run->workload->views.count;
    mine_waits result = {.views = count,
                         .requests = run->requests,
                         .fetched_bytes = whole_bytes(run->fetched_bytes),
                         .wasted_bytes = whole_bytes(run->wasted_bytes),
                         .origin_bytes = whole_bytes(run->origin_bytes)};
    sim_time total = 0, session = 0;
    for (size_t view = 0; view < count; view++) {
        const sim_time wait = run->waits[view];
        total += wait;
        session += wait;
        result.within_250ms += wait <= REACTION_LIMIT;
        result.within_1s += wait <= READING_LIMIT;
        result.within_2500ms += wait <= SESSION_LIMIT;
        if (run->workload->views.items[view].ends_session) {
            result.sessions++;
            result.sessions_within_2500ms += session <= SESSION_LIMIT;
            session = 0;
        }
    }
    result.within_250ms /= (double)count;
    result.within_1s /= (double)count;
    result.within_2500ms /= (double)count;
    result.sessions_within_2500ms /= (double)result.sessions;
    result.mean_wait = total / MILLISECOND / (double)count;
    result.session_wait = total / MILLISECOND / (double)result.sessions;
    result.median_wait = percentile(run->waits, count, 50);
    result.p95_wait = percentile(run->waits, count, 95);
    return result;
}

static void simulate(void *argument, size_t task, uint32_t worker)
{
    const browse_job *job = argument;
    const size_t clients = job->workload->clients.count;
    event_loop loop = {.run = {.workload = job->workload,
                               .scenario = &job->scenarios[task],
                               .error = &job->errors[task]}};
    bool ok = open_loop(&loop);
    for (uint32_t reported = 0; ok && (loop.arrived < clients || loop.events.count > 0);) {
        ok = next_event(&loop);
        if (worker == 0 && loop.arrived >= reported) {
            runtime_progress(job->runtime, "simulating", "clients", task * clients + loop.arrived,
                             job->count * clients);
            reported += PROGRESS_CLIENTS;
        }
    }
    if (ok)
        job->waits[task] = measure(&loop.run);
    close_loop(&loop);
}

static bool check_scenario(const mine_scenario *scenario, mine_error *error)
{
    if (scenario->think < MINE_OWN_THINK || scenario->link_think < MINE_OWN_THINK)
        return MINE_FAIL(error, MINE_BAD_USAGE, "a think time cannot be negative");
    return network_check(&scenario->network, error) &&
           (scenario->shared_bytes == 0 || network_check(&scenario->shared_network, error));
}

bool mine_browse(const mine_workload *workload, const mine_scenario *scenarios, size_t count,
                 mine_waits *waits, const mine_runtime *runtime, mine_error *error)
{
    for (size_t i = 0; i < count; i++)
        if (!check_scenario(&scenarios[i], error))
            return false;
    browse_job job = {workload, scenarios, count, waits, NEW(mine_error, count, error), runtime};
    if (!job.errors)
        return false;
    parallel_for(runtime, count, simulate, &job);
    runtime_progress_end(runtime);
    size_t failed = 0;
    while (failed < count && job.errors[failed].status == MINE_OK)
        failed++;
    if (failed < count)
        *error = job.errors[failed];
    free(job.errors);
    return failed == count;
}
