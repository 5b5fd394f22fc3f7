/* The caches that a report asks for, and the table that compares them. */
#include "base/runtime.h"
#include "base/text.h"
#include "query/explain.h"

#define KINDS (MINE_QUERY_KNOWLEDGE + 1)
#define SUMMARY_COLUMNS                                                                            \
    "cache cache_bytes queries exact containing contained overlapping disjoint coverage_ratio "    \
    "source_requests source_requests_saved mean_response_ms upper_estimate synthetic policy "      \
    "knowledge_matches source_bytes peak_bytes"

static const char *const kind_names[KINDS] = {"none", "exact", "semantic", "knowledge"};
static const char *const policy_names[] = {"lru", "mru"};

typedef ARRAY(mine_query_cache) cache_list;

mine_query_report mine_query_report_defaults(void)
{
    return (mine_query_report){.sizes = "unlimited",
                               .policies = "lru",
                               .kind = MINE_QUERY_SEMANTIC,
                               .latency = MINE_SECOND / 5,
                               .bandwidth = 0x1p20,
                               .format = MINE_TABLE_AUTO};
}

static bool parse_policy(mine_text text, mine_query_policy *policy, mine_error *error)
{
    for (*policy = 0; *policy < COUNT_OF(policy_names); ++*policy)
        if (text_equal_nocase(text, mine_text_of(policy_names[*policy])))
            return true;
    return MINE_FAIL(error, MINE_BAD_USAGE, "--policy: '%.*s' is not lru or mru",
                     MINE_TEXT_ARGS(text));
}

static bool parse_budget(mine_text text, uint64_t footprint, uint64_t *bytes, mine_error *error)
{
    mine_share share;
    if (text_is(text, "unlimited") || text_is(text, "-"))
        *bytes = MINE_QUERY_UNLIMITED;
    else if (text_ends_nocase(text, "%") && mine_parse_share(text, &share, error) && share > 0)
        *bytes = mine_share_of(share, footprint);
    else if (!mine_parse_size(text, bytes, error) || *bytes == 0)
        return MINE_FAIL(error, MINE_BAD_USAGE,
                         "--size: '%.*s' is not a size above 0, such as 200K, 5%% or unlimited",
                         MINE_TEXT_ARGS(text));
    return true;
}

/* Lists each policy at each size. A percentage is of `footprint`. */
static bool list_caches(const mine_query_report *report, uint64_t footprint, cache_list *caches,
                        mine_error *error)
{
    mine_text policies = mine_text_of(report->policies);
    do {
        mine_query_cache cache = {.kind = report->kind};
        mine_text sizes = mine_text_of(report->sizes);
        if (!parse_policy(text_trim(text_take(&policies, ',')), &cache.policy, error))
            return false;
        do {
            if (!parse_budget(text_trim(text_take(&sizes, ',')), footprint, &cache.bytes, error) ||
                !ARRAY_PUSH(caches, cache, error))
                return false;
        } while (sizes.length);
    } while (policies.length);
    return true;
}

bool mine_query_report_check(const mine_query_report *report, mine_error *error)
{
    cache_list caches = {0};
    const bool ok = list_caches(report, 0, &caches, error);
    free(caches.items);
    if (ok && caches.count > 1 && report->rows != MINE_QUERY_SUMMARY)
        return MINE_FAIL(error, MINE_BAD_USAGE,
                         "--explain and --answers follow one cache: give one size and one policy");
    return ok && (report->bandwidth > 0 ||
                  MINE_FAIL(error, MINE_BAD_USAGE, "the bandwidth must be above 0"));
}

typedef struct summary_row {
    mine_query_cache cache;
    const struct summary_row *twin; /* An earlier row that must have the same result, or NULL. */
    mine_query_result result;
    bool failed;
    mine_error error;
} summary_row;

typedef struct {
    const mine_queries *queries;
    const mine_runtime *runtime;
    summary_row *rows;
} summary_job;

static void replay_row(void *context, size_t task, uint32_t worker)
{
    const summary_job *job = context;
    summary_row *row = &job->rows[task];
    if (!row->twin)
        row->failed = !mine_query_replay(job->queries, row->cache, worker ? NULL : job->runtime,
                                         &row->result, &row->error);
}

static void write_row(const mine_query_report *report, const mine_queries *queries,
                      const summary_row *row, mine_table *table)
{
    const mine_query_result *result = row->twin ? &row->twin->result : &row->result;
    const double count = (double)MAX(result->queries, 1);
    const double seconds = (double)result->source_requests * (double)report->latency / MINE_SECOND +
                           (double)result->source_bytes / report->bandwidth;
    mine_table_string(table, kind_names[row->cache.kind]);
    if (row->cache.bytes == MINE_QUERY_UNLIMITED)
        mine_table_string(table, "");
    else
        mine_table_count(table, row->cache.bytes);
    mine_table_count(table, result->queries);
    for (mine_match type = 0; type < MINE_MATCH_TYPES; type++)
        mine_table_count(table, result->matches[type]);
    mine_table_real(table, result->coverage / count, 6);
    mine_table_count(table, result->source_requests);
    mine_table_count(table, result->source_requests_saved);
    mine_table_real(table, 1000 * seconds / count, 3);
    mine_table_count(table, queries->sources->assume_filters);
    mine_table_count(table, queries->log->synthetic);
    mine_table_string(table, policy_names[row->cache.policy]);
    mine_table_count(table, result->knowledge_matches);
    mine_table_count(table, result->source_bytes);
    mine_table_count(table, result->peak_bytes);
}

static bool write_rows(const mine_query_report *report, const summary_job *job, size_t count,
                       mine_output *output, mine_error *error)
{
    for (size_t i = 0; i < count; i++) {
        if (job->rows[i].failed) {
            *error = job->rows[i].error;
            return false;
        }
    }
    mine_table *table = mine_table_open(output, report->format, SUMMARY_COLUMNS, error);
    for (size_t i = 0; table && i < count; i++)
        write_row(report, job->queries, &job->rows[i], table);
    return table && mine_table_finish(table, error);
}

static bool write_summary(const mine_query_report *report, const mine_queries *queries,
                          const cache_list *caches, mine_output *output,
                          const mine_runtime *runtime, mine_error *error)
{
    const size_t count = caches->count * KINDS;
    summary_job job = {queries, runtime, NEW(summary_row, count, error)};
    if (!job.rows)
        return false;
    const bool has_rules = sources_rule_count(queries->sources) > 0;
    for (size_t i = 0; i < count; i++) {
        summary_row *row = &job.rows[i];
        row->cache = caches->items[i / KINDS];
        row->cache.kind = (mine_query_cache_kind)(i % KINDS);
        if (row->cache.kind == MINE_QUERY_NO_CACHE && i > 0)
            row->twin = &job.rows[0];
        else if (row->cache.kind == MINE_QUERY_KNOWLEDGE && !has_rules)
            row->twin = row - 1;
    }
    parallel_for(runtime, count, replay_row, &job);
    const bool ok = write_rows(report, &job, count, output, error);
    free(job.rows);
    return ok;
}

static void note_assumptions(const mine_sources *sources, const mine_runtime *runtime)
{
    const uint64_t rules = sources_rule_count(sources);
    if (sources->assume_filters)
        mine_note(runtime, MINE_WARNING,
                  "these figures are an upper estimate: they assume that every parameter %sis an "
                  "equality filter",
                  sources->described ? "not described " : "");
    else if (!sources->described)
        mine_note(runtime, MINE_SUMMARY,
                  "with no --source, only equal queries match; try --suggest or --assume-filters");
    if (rules)
        mine_note(runtime, MINE_SUMMARY, "rules: %s", mine_format_count(rules).text);
}

bool mine_query_report_write(const mine_query_report *report, const mine_queries *queries,
                             mine_output *output, const mine_runtime *runtime, mine_error *error)
{
    const mine_query_cache boundless = {.kind = MINE_QUERY_EXACT, .bytes = MINE_QUERY_UNLIMITED};
    mine_query_result whole = {0};
    cache_list caches = {0};
    bool ok = mine_query_report_check(report, error) &&
              (!strchr(report->sizes, '%') ||
               mine_query_replay(queries, boundless, runtime, &whole, error)) &&
              list_caches(report, whole.peak_bytes, &caches, error);
    if (ok) {
        note_assumptions(queries->sources, runtime);
        ok = report->rows == MINE_QUERY_SUMMARY
                 ? write_summary(report, queries, &caches, output, runtime, error)
                 : query_explain(report, queries, caches.items[0], output, runtime, error);
    }
    free(caches.items);
    return ok;
}
