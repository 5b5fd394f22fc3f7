/* Workloads A to D: readers who use a HyperDB one after another. */
#include <mine/synth.h>
#include <mine/units.h>

#include <math.h>

#include "synth/combined.h"
#include "synth/hyperdb.h"
#include "synth/locality.h"

#define PATH_WORKLOAD_DOCUMENTS 2000
#define NEXT_READER_SHARE 0.2 /* After each issue. */
#define ABANDON_SHARE 0.02    /* At each link of a path. */
/* In seconds. The two overlap, so a pause does not give away where a path ends. */
#define LEAST_PAUSE 3.0
#define MEDIAN_LINK_PAUSE 8.0
#define MEDIAN_ISSUE_PAUSE 30.0
#define PAUSE_SIGMA 0.8

typedef struct {
    const mine_hyperdb_options *options;
    hyperdb database;
    gsl_rng *random;
    locality_stream issues;
    locality_stream *region_paths; /* For workload D, by region. */
    combined_log log;
    mine_time now;
    uint32_t reader;
} workload_run;

mine_hyperdb_options mine_hyperdb_defaults(void)
{
    const mine_synth_options site = mine_synth_defaults();
    return (mine_hyperdb_options){.requests = site.requests,
                                  .seed = site.seed,
                                  .site_seed = site.site_seed,
                                  .start = site.start,
                                  .regions = 20,
                                  .mu = 0.7};
}

static void wait_about(workload_run *run, double median)
{
    const double seconds = LEAST_PAUSE + gsl_ran_lognormal(run->random, log(median), PAUSE_SIGMA);
    run->now += (mine_time)(seconds * MINE_SECOND);
}

/* `referrer` is a document, or MINE_NONE. */
static bool request_object(workload_run *run, uint32_t object, uint32_t referrer, mine_error *error)
{
    const site_url url = hyperdb_url(&run->database, object);
    const site_url from =
        referrer == MINE_NONE ? (site_url){0} : hyperdb_url(&run->database, referrer);
    const combined_request request = {.time = run->now,
                                      .user = run->reader,
                                      .url = {url.text, url.length},
                                      .status = 200,
                                      .bytes = hyperdb_size(&run->database, object),
                                      .referrer = {from.text, from.length}};
    return combined_write(&run->log, &request, error);
}

static bool request_document(workload_run *run, uint32_t id, uint32_t referrer, mine_error *error)
{
    const hyperdb_document *document = &run->database.documents[id];
    bool ok = request_object(run, id, referrer, error);
    for (uint32_t i = 0; ok && i < document->component_count; i++)
        ok = request_object(run, document->components[i], id, error);
    return ok;
}

static bool traverse_path(workload_run *run, uint32_t id, mine_error *error)
{
    const hyperdb_path *path = &run->database.paths[id];
    bool ok = request_document(run, path->documents[0], MINE_NONE, error);
    for (uint32_t i = 1; ok && i < path->length; i++) {
        if (gsl_rng_uniform(run->random) < ABANDON_SHARE)
            break;
        wait_about(run, MEDIAN_LINK_PAUSE);
        ok = request_document(run, path->documents[i], path->documents[i - 1], error);
    }
    return ok;
}

static bool enter_region(workload_run *run, uint32_t region, mine_error *error)
{
    const uint32_t member = locality_next(&run->region_paths[region], run->random, error);
    return member != MINE_NONE &&
           traverse_path(run, region + member * run->database.region_count, error);
}

static bool issue(workload_run *run, mine_error *error)
{
    const uint32_t item = locality_next(&run->issues, run->random, error);
    if (item == MINE_NONE)
        return false;
    switch (run->options->workload) {
    case MINE_WORKLOAD_A:
        return request_object(run, item, MINE_NONE, error);
    case MINE_WORKLOAD_B:
        return request_document(run, item, MINE_NONE, error);
    case MINE_WORKLOAD_C:
        return traverse_path(run, item, error);
    default:
        return enter_region(run, item, error);
    }
}

static bool start_streams(workload_run *run, mine_error *error)
{
    const hyperdb *database = &run->database;
    const uint32_t paths = database->path_count;
    const uint32_t regions = database->region_count;
    const uint32_t items[] = {hyperdb_object_count(database), database->document_count, paths,
                              regions};
    const double mu = run->options->mu;
    bool ok = locality_init(&run->issues, items[run->options->workload], mu, error);
    if (!ok || run->options->workload != MINE_WORKLOAD_D)
        return ok;
    run->region_paths = NEW(locality_stream, regions, error);
    ok = run->region_paths != NULL;
    for (uint32_t region = 0; ok && region < regions; region++)
        ok = locality_init(&run->region_paths[region], (paths - region + regions - 1) / regions, mu,
                           error);
    return ok;
}

static bool write_workload(workload_run *run, mine_error *error)
{
    while (!combined_is_full(&run->log)) {
        if (!issue(run, error))
            return false;
        wait_about(run, MEDIAN_ISSUE_PAUSE);
        if (gsl_rng_uniform(run->random) < NEXT_READER_SHARE)
            run->reader = (run->reader + 1) % COMBINED_USER_LIMIT;
    }
    return true;
}

static uint32_t document_count(const mine_hyperdb_options *options)
{
    if (options->documents)
        return options->documents;
    if (options->workload >= MINE_WORKLOAD_C)
        return PATH_WORKLOAD_DOCUMENTS;
    /* A document brings more than two objects on average, which leaves a margin. */
    const double wanted = (1 - options->mu) * (double)options->requests / 2 + 1000;
    return (uint32_t)MIN(wanted, MINE_SYNTH_PAGE_LIMIT);
}

static bool check_options(const mine_hyperdb_options *options, mine_error *error)
{
    if (options->workload > MINE_WORKLOAD_D || !(options->mu >= 0 && options->mu <= 1) ||
        options->regions < 1 || options->regions > MINE_SYNTH_TOPIC_LIMIT ||
        options->documents > MINE_SYNTH_PAGE_LIMIT)
        return MINE_FAIL(error, MINE_BAD_USAGE,
                         "the workload, mu, documents or regions are out of range");
    if (document_count(options) < options->regions)
        return MINE_FAIL(error, MINE_BAD_USAGE, "%u regions need at least as many pages, not %u",
                         options->regions, document_count(options));
    return combined_check_time(options->start, error);
}

bool mine_synth_hyperdb(const mine_hyperdb_options *options, mine_output *output, mine_output *site,
                        const mine_runtime *runtime, mine_error *error)
{
    if (!check_options(options, error))
        return false;
    workload_run run = {.options = options,
                        .random = random_new(options->seed, 0, error),
                        .log = {.output = output, .runtime = runtime, .wanted = options->requests},
                        .now = options->start};
    const bool ok = run.random &&
                    hyperdb_build(&run.database, document_count(options), options->regions,
                                  options->site_seed, error) &&
                    (!site || hyperdb_write(&run.database, site, error)) &&
                    start_streams(&run, error) && write_workload(&run, error);
    if (ok)
        mine_note(runtime, MINE_SUMMARY,
                  "%s synthetic requests to %s components, %s documents, %s paths and %u regions",
                  mine_format_count(options->requests).text,
                  mine_format_count(run.database.components.count).text,
                  mine_format_count(run.database.document_count).text,
                  mine_format_count(run.database.path_count).text, options->regions);
    for (uint32_t region = 0; run.region_paths && region < options->regions; region++)
        locality_clear(&run.region_paths[region]);
    free(run.region_paths);
    locality_clear(&run.issues);
    hyperdb_clear(&run.database);
    free(run.random);
    return ok;
}
