#include "query/replay.h"

#include "base/runtime.h"
#include "query/matching.h"

#define REQUESTS_BETWEEN_REPORTS 16384
/* With no rows to count, a partial match is taken to cover half, as in Lee and Chu (section 5.4).
 */
#define PARTIAL_COVERAGE 0.5

typedef struct {
    const mine_queries *queries;
    view_store store;
    match_workspace workspace;
    mine_query_result *result;

    id_array part_rows; /* The answer to one native query. Its first `cached` came from a view. */
    size_t cached;

    /* Over the parts of the current query. */
    query_outcome outcome;
    uint32_t matches[MINE_MATCH_TYPES];
    bool by_rules;
    uint64_t cached_rows;
    double assumed_coverage;
} query_replayer;

/* Takes what the view has of the answer, and for a partial match the remainder from the source. */
static bool fetch_rows(query_replayer *replayer, uint32_t query, view_match match,
                       mine_error *error)
{
    const mine_queries *queries = replayer->queries;
    const query_relation *relation = queries_source(queries, query)->relation;
    const query_box box = queries_box(queries, query);
    id_array *rows = &replayer->part_rows;
    if (match.view != MINE_NONE) {
        const stored_view *view = &replayer->store.views[match.view];
        for (uint32_t i = 0; i < view->row_count; i++)
            if (relation_admits(relation, box, view->rows[i]) &&
                !ARRAY_PUSH(rows, view->rows[i], error))
                return false;
    }
    replayer->cached = rows->count;
    if (match_is_complete(match.type))
        return true;
    if (!relation_select(relation, box, rows, error))
        return false;
    size_t kept = replayer->cached;
    for (size_t i = replayer->cached; i < rows->count; i++) {
        const uint32_t row = rows->items[i];
        if (match.view == MINE_NONE ||
            !relation_admits(relation, queries_box(queries, match.view), row)) {
            rows->items[kept++] = row;
            replayer->result->source_bytes += queries->sources->table->rows.items[row].bytes;
        }
    }
    rows->count = kept;
    return true;
}

static bool add_to_answer(query_replayer *replayer, uint32_t query, uint32_t filter,
                          mine_error *error)
{
    const mine_queries *queries = replayer->queries;
    const query_relation *relation = queries_source(queries, query)->relation;
    const query_box box = filter == MINE_NONE ? (query_box){NULL, 0} : queries_box(queries, filter);
    for (size_t i = 0; i < replayer->part_rows.count; i++) {
        const uint32_t row = replayer->part_rows.items[i];
        if (!relation_admits(relation, box, row))
            continue;
        replayer->cached_rows += i < replayer->cached;
        if (!ARRAY_PUSH(&replayer->outcome.rows, row, error))
            return false;
    }
    return true;
}

static void assume_answer(query_replayer *replayer, uint32_t query, mine_match type)
{
    const uint64_t bytes = replayer->queries->natives.items[query].logged_bytes;
    if (match_is_complete(type)) {
        replayer->assumed_coverage += 1;
    } else if (type == MINE_MATCH_DISJOINT) {
        replayer->result->source_bytes += bytes;
    } else {
        replayer->assumed_coverage += PARTIAL_COVERAGE;
        replayer->result->source_bytes += (uint64_t)((double)bytes * (1 - PARTIAL_COVERAGE));
    }
}

static bool answer_part(query_replayer *replayer, uint32_t object, uint32_t query,
                        mine_error *error)
{
    const mine_queries *queries = replayer->queries;
    view_store *store = &replayer->store;
    view_match match;
    if (!match_query(store, query, &replayer->workspace, &match, error))
        return false;
    replayer->matches[match.type]++;
    replayer->by_rules |= match.by_rules;
    if (match.view != MINE_NONE) {
        store_touch(store, match.view);
        if (replayer->outcome.view == MINE_NONE) {
            replayer->outcome.view = match.view;
            replayer->outcome.view_object = store->views[match.view].object_plus_one - 1;
        }
    }
    replayer->part_rows.count = 0;
    if (!queries_source(queries, query)->relation)
        assume_answer(replayer, query, match.type);
    else if (!fetch_rows(replayer, query, match, error) ||
             !add_to_answer(replayer, query, queries->inputs[object].filter, error))
        return false;
    return store->cache.kind == MINE_QUERY_NO_CACHE || match.view == query ||
           store_add(store, query, object, &replayer->part_rows, error);
}

/* What the union of the parts' views is to the whole query. */
static mine_match combine_matches(const uint32_t matches[static MINE_MATCH_TYPES], uint32_t parts)
{
    if (matches[MINE_MATCH_EXACT] == parts)
        return MINE_MATCH_EXACT;
    if (matches[MINE_MATCH_EXACT] + matches[MINE_MATCH_CONTAINING] == parts)
        return MINE_MATCH_CONTAINING;
    if (matches[MINE_MATCH_DISJOINT] == parts)
        return MINE_MATCH_DISJOINT;
    return matches[MINE_MATCH_CONTAINING] + matches[MINE_MATCH_OVERLAPPING] ? MINE_MATCH_OVERLAPPING
                                                                            : MINE_MATCH_CONTAINED;
}

static void score_query(query_replayer *replayer, uint32_t parts)
{
    mine_query_result *result = replayer->result;
    const query_outcome *outcome = &replayer->outcome;
    const uint32_t saved =
        replayer->matches[MINE_MATCH_EXACT] + replayer->matches[MINE_MATCH_CONTAINING];
    result->queries++;
    result->matches[outcome->match]++;
    result->knowledge_matches += saved == parts && replayer->by_rules;
    result->source_requests += parts - saved;
    result->source_requests_saved += saved;
    if (saved == parts)
        result->coverage += 1;
    else if (outcome->rows.count)
        result->coverage += (double)replayer->cached_rows / (double)outcome->rows.count;
    else
        result->coverage += replayer->assumed_coverage / parts;
}

static bool answer_query(query_replayer *replayer, uint32_t request, mine_error *error)
{
    const mine_queries *queries = replayer->queries;
    const uint32_t object = queries->log->object[request];
    const input_query input = queries->inputs[object];
    query_outcome *outcome = &replayer->outcome;
    outcome->request = request;
    outcome->view = outcome->view_object = MINE_NONE;
    outcome->rows.count = 0;
    for (mine_match type = 0; type < MINE_MATCH_TYPES; type++)
        replayer->matches[type] = 0;
    replayer->by_rules = false;
    replayer->cached_rows = 0;
    replayer->assumed_coverage = 0;
    for (uint32_t i = 0; i < input.part_count; i++)
        if (!answer_part(replayer, object, queries->parts.items[input.first_part + i], error))
            return false;
    outcome->match = combine_matches(replayer->matches, input.part_count);
    score_query(replayer, input.part_count);
    return true;
}

bool query_replay(const mine_queries *queries, mine_query_cache cache,
                  const query_observer *observer, const mine_runtime *runtime,
                  mine_query_result *result, mine_error *error)
{
    const mine_log *log = queries->log;
    *result = (mine_query_result){0};
    query_replayer replayer = {.queries = queries, .result = result};
    bool ok = store_init(&replayer.store, queries, cache, error);
    for (uint32_t i = 0; ok && i < log->count; i++) {
        if (i % REQUESTS_BETWEEN_REPORTS == 0)
            runtime_progress(runtime, "replaying", "requests", i, log->count);
        if (log->flags[i] & MINE_IS_REPLAYED && queries->inputs[log->object[i]].part_count)
            ok = answer_query(&replayer, i, error) &&
                 (!observer || observer->see(observer->context, &replayer.outcome, error));
    }
    runtime_progress_end(runtime);
    result->peak_bytes = replayer.store.peak;
    store_clear(&replayer.store);
    match_workspace_clear(&replayer.workspace);
    free(replayer.part_rows.items);
    free(replayer.outcome.rows.items);
    return ok;
}

bool mine_query_replay(const mine_queries *queries, mine_query_cache cache,
                       const mine_runtime *runtime, mine_query_result *result, mine_error *error)
{
    return query_replay(queries, cache, NULL, runtime, result, error);
}
