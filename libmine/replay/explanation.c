/* Adds the fates of a replay's requests up, by group of URLs. */
#include <mine/explain.h>

#include "base/array.h"
#include "base/text.h"
#include "log/groups.h"
#include "replay/costly_urls.h"

typedef struct {
    uint32_t group;
    uint64_t total; /* Requests. */
    uint64_t requests[MINE_FATES], bytes[MINE_FATES];
} group_tally;

typedef struct {
    mine_explanation *explanation;
    ARRAY(mine_explained) rows;
    fate_source source;
    mine_strings *groups;
    uint8_t *group; /* By object; NULL for a plain trace, which is one group. */
} explainer;

static bool find_groups(explainer *self, const mine_log *log, mine_error *error)
{
    self->groups = log ? groups_of_log(log, error) : mine_strings_new(error);
    if (!self->groups)
        return false;
    if (!log)
        return mine_strings_add(self->groups, TEXT("*"), error) != MINE_NONE;
    self->group = groups_assign(self->groups, log->objects, error);
    return self->group != NULL;
}

static int busiest_first(const void *left, const void *right)
{
    const group_tally *a = left;
    const group_tally *b = right;
    return a->total != b->total ? (a->total < b->total ? 1 : -1)
                                : compare_ids(&a->group, &b->group);
}

static const char *keep(mine_explanation *explanation, mine_text text, mine_error *error)
{
    const uint32_t id = mine_strings_add(explanation->strings, text, error);
    return id == MINE_NONE ? NULL : mine_strings_get(explanation->strings, id).data;
}

static bool add_run(explainer *self, const mine_result *run, mine_error *error)
{
    group_tally tallies[GROUP_LIMIT] = {0};
    const uint32_t count = mine_strings_count(self->groups);
    for (uint32_t group = 0; group < count; group++)
        tallies[group].group = group;
    for (fate_walk walk = fate_start(&self->source, run->causes); fate_next(&walk);) {
        group_tally *tally = &tallies[self->group ? self->group[walk.object] : 0];
        tally->total++;
        tally->requests[walk.fate]++;
        tally->bytes[walk.fate] += walk.bytes;
    }
    qsort(tallies, count, sizeof *tallies, busiest_first);

    mine_explained row = {.policy = keep(self->explanation, mine_text_of(run->policy), error),
                          .cache_bytes = run->cache_bytes};
    for (const group_tally *tally = tallies; tally < tallies + count; tally++) {
        row.group = keep(self->explanation, mine_strings_get(self->groups, tally->group), error);
        for (row.cause = 0; row.cause < MINE_FATES; row.cause++) {
            row.requests = tally->requests[row.cause];
            row.bytes = tally->bytes[row.cause];
            if (!row.policy || !row.group || (row.requests && !ARRAY_PUSH(&self->rows, row, error)))
                return false;
        }
    }
    return true;
}

static bool add_runs(explainer *self, const mine_results *results, mine_error *error)
{
    bool is_first = true;
    for (const mine_result *run = results->rows; run < results->rows + results->count; run++) {
        if (!run->causes)
            continue;
        if (!add_run(self, run, error) ||
            (is_first && self->source.paths &&
             !costly_urls_find(self->explanation, &self->source, run->causes, error)))
            return false;
        is_first = false;
    }
    return !is_first || MINE_FAIL(error, MINE_BAD_USAGE,
                                  "a bound does not say which requests miss: explain a policy");
}

static mine_explanation *explain(const mine_trace *trace, const mine_replay_options *options,
                                 bool by_verdicts, const mine_runtime *runtime, mine_error *error)
{
    if (options->interval || options->interval_requests || (trace->log && !trace->log->bytes)) {
        mine_error_set(error, MINE_BAD_USAGE,
                       "an explanation is of a whole run, over a log that still has its bytes");
        return NULL;
    }
    mine_replay_options replay = *options;
    replay.explains = true;
    replay.cluster = NULL;
    mine_results *results = mine_replay(trace, &replay, runtime, error);
    explainer self = {.explanation = results ? NEW(mine_explanation, 1, error) : NULL};
    if (self.explanation)
        self.explanation->strings = mine_strings_new(error);
    const bool ok =
        self.explanation && self.explanation->strings &&
        fate_source_init(&self.source, trace, results->warmup, options->warmup, error) &&
        (!by_verdicts || fate_source_follow_verdicts(&self.source, error)) &&
        find_groups(&self, trace->log, error) && add_runs(&self, results, error);
    fate_source_clear(&self.source);
    mine_strings_free(self.groups);
    free(self.group);
    mine_results_free(results);
    if (!ok) {
        free(self.rows.items);
        mine_explanation_free(self.explanation);
        return NULL;
    }
    self.explanation->rows = self.rows.items;
    self.explanation->count = self.rows.count;
    return self.explanation;
}

mine_explanation *mine_explain(const mine_trace *trace, const mine_replay_options *options,
                               const mine_runtime *runtime, mine_error *error)
{
    return explain(trace, options, false, runtime, error);
}

mine_explanation *mine_explain_verdicts(const mine_trace *trace, const mine_replay_options *options,
                                        const mine_runtime *runtime, mine_error *error)
{
    return explain(trace, options, trace->log && mine_log_has(trace->log, MINE_COLUMN_VERDICT),
                   runtime, error);
}

void mine_explanation_free(mine_explanation *explanation)
{
    if (!explanation)
        return;
    free(explanation->rows);
    mine_strings_free(explanation->strings);
    free(explanation);
}

bool mine_explanation_write(const mine_explanation *explanation, mine_output *output,
                            mine_table_format format, mine_error *error)
{
    mine_table *table =
        mine_table_open(output, format, "policy cache_bytes group cause requests bytes", error);
    if (!table)
        return false;
    for (size_t i = 0; i < explanation->count; i++) {
        const mine_explained *row = &explanation->rows[i];
        mine_table_string(table, row->policy);
        if (row->cache_bytes == MINE_UNLIMITED)
            mine_table_string(table, "");
        else
            mine_table_count(table, row->cache_bytes);
        mine_table_string(table, row->group);
        mine_table_string(table, mine_fate_name(row->cause));
        mine_table_count(table, row->requests);
        mine_table_count(table, row->bytes);
    }
    return mine_table_finish(table, error);
}
