#include "query/queries.h"

#include "base/map.h"
#include "base/runtime.h"
#include "base/text.h"
#include "query/naturalize.h"
#include "query/predicates.h"

#define URLS_BETWEEN_REPORTS 16384

typedef struct {
    uint64_t requests, bytes;
} object_use;

typedef struct {
    uint64_t assets, paged, faulty;
    uint64_t translated, generalized, specialized, impossible;
} query_tally;

typedef struct {
    mine_queries *queries;
    mine_sources *sources;
    parsed_url url;
    native_plan plan;
    box_builder part;
    mine_strings *scope_keys, *origins;
    id_map native_ids; /* By hash; where two collide, the later takes the next free key. */
    query_tally tally;
} query_loader;

mine_log_options mine_query_log_defaults(void)
{
    mine_log_options options = mine_log_defaults();
    options.keep = MINE_KEEP_REPLAY;
    options.cacheable.statuses = "200,204,301,302,303,304,307,308";
    options.cacheable.min_bytes = 0;
    options.cacheable.dynamic = MINE_DYNAMIC_KEEP;
    return options;
}

static bool add_hidden_conditions(byte_array *key, const query_source *source, query_box box,
                                  mine_error *error)
{
    for (uint32_t i = 0; i < box.count; i++) {
        const condition range = box.items[i];
        const double numbers[] = {range.attribute, range.low + 0.0, range.high + 0.0};
        if (source->attributes.items[range.attribute].hidden &&
            !bytes_append(key, (mine_text){(const char *)numbers, sizeof numbers}, error))
            return false;
    }
    return true;
}

static uint32_t add_scope(query_loader *loader, query_box box, mine_error *error)
{
    parsed_url *url = &loader->url;
    const query_source *source = loader->sources->list.items[url->source];
    const bool has_filters = source->attributes.count || loader->sources->assume_filters;
    query_scope scope = {.source = url->source,
                         .exact_only = source->exact_only || !has_filters || url->paged ||
                                       url->faulty || loader->plan.steps & NATIVE_IMPOSSIBLE};
    const size_t shared = url->key.count;
    if (!ARRAY_PUSH(&url->key, (char)scope.exact_only, error) ||
        (!scope.exact_only && !add_hidden_conditions(&url->key, source, box, error)))
        return MINE_NONE;
    const uint32_t id =
        mine_strings_add(loader->scope_keys, (mine_text){url->key.items, url->key.count}, error);
    url->key.count = shared;
    if (id != loader->queries->scopes.count)
        return id;
    scope.origin = mine_strings_add(loader->origins, url->form.origin, error);
    return scope.origin != MINE_NONE && ARRAY_PUSH(&loader->queries->scopes, scope, error)
               ? id
               : MINE_NONE;
}

static uint32_t add_native(query_loader *loader, query_box box, mine_error *error)
{
    mine_queries *queries = loader->queries;
    const uint32_t scope = add_scope(loader, box, error);
    if (scope == MINE_NONE)
        return MINE_NONE;
    const uint32_t next = (uint32_t)queries->natives.count;
    for (uint64_t hash = box_hash(box, scope);; hash++) {
        const uint32_t id = id_map_add(&loader->native_ids, hash, next, error);
        if (id == next)
            break;
        if (id == MINE_NONE ||
            (queries->natives.items[id].scope == scope && box_equal(queries_box(queries, id), box)))
            return id;
    }
    const native_query native = {scope, box.count, queries->conditions.count, 0};
    bool ok = ARRAY_PUSH(&queries->natives, native, error);
    for (uint32_t i = 0; ok && i < box.count; i++)
        ok = ARRAY_PUSH(&queries->conditions, box.items[i], error);
    return ok ? next : MINE_NONE;
}

static void count_steps(query_loader *loader, uint64_t requests)
{
    const unsigned steps = loader->plan.steps;
    query_tally *tally = &loader->tally;
    tally->paged += loader->url.paged ? requests : 0;
    tally->faulty += loader->url.faulty ? requests : 0;
    tally->translated += loader->url.translated && !loader->url.faulty && !steps ? requests : 0;
    tally->generalized += steps & NATIVE_GENERALIZED ? requests : 0;
    tally->specialized += steps & NATIVE_SPECIALIZED ? requests : 0;
    tally->impossible += steps & NATIVE_IMPOSSIBLE ? requests : 0;
}

static bool plan_input(query_loader *loader, mine_text name, mine_error *error)
{
    parsed_url *url = &loader->url;
    if (!predicates_parse(url, loader->sources, name, error))
        return false;
    /* A page of a wider or narrower query is another page altogether. */
    if (url->faulty || url->paged)
        return native_plan_keep(&loader->plan, box_of(&url->box), error);
    return naturalize(loader->sources->list.items[url->source], box_of(&url->box), &loader->plan,
                      error);
}

static bool add_input(query_loader *loader, uint32_t object, object_use use, mine_error *error)
{
    mine_queries *queries = loader->queries;
    const native_plan *plan = &loader->plan;
    if (!plan_input(loader, mine_strings_get(queries->log->objects, object), error))
        return false;
    if (queries->parts.count + plan->parts >= INT32_MAX)
        return MINE_FAIL(error, MINE_BAD_INPUT, "more than %d different queries", INT32_MAX);
    count_steps(loader, use.requests);
    queries->count += use.requests;
    input_query *input = &queries->inputs[object];
    *input = (input_query){(uint32_t)queries->parts.count, plan->parts, MINE_NONE};
    for (uint32_t part = 0; part < plan->parts; part++) {
        const uint32_t id = native_plan_part(plan, part, &loader->part, error)
                                ? add_native(loader, box_of(&loader->part), error)
                                : MINE_NONE;
        if (id == MINE_NONE || !ARRAY_PUSH(&queries->parts, id, error))
            return false;
        native_query *native = &queries->natives.items[id];
        native->logged_bytes = MAX(native->logged_bytes, use.bytes / plan->parts);
    }
    if (!(plan->steps & NATIVE_GENERALIZED))
        return true;
    input->filter = add_native(loader, box_of(&loader->url.box), error);
    return input->filter != MINE_NONE;
}

static bool add_inputs(query_loader *loader, bool assets, const mine_runtime *runtime,
                       mine_error *error)
{
    const mine_log *log = loader->queries->log;
    const uint32_t objects = mine_strings_count(log->objects);
    object_use *uses = NEW(object_use, objects, error);
    if (!uses)
        return false;
    for (uint32_t i = 0; i < log->count; i++) {
        object_use *use = &uses[log->object[i]];
        if (log->flags[i] & MINE_IS_REPLAYED)
            *use = (object_use){use->requests + 1, MAX(use->bytes, log->bytes[i])};
    }
    bool ok = true;
    for (uint32_t object = 0; ok && object < objects; object++) {
        const mine_text name = mine_strings_get(log->objects, object);
        if (object % URLS_BETWEEN_REPORTS == 0)
            runtime_progress(runtime, "parsing queries", "URLs", object, objects);
        if (uses[object].requests && form_is_query(name, assets))
            ok = add_input(loader, object, uses[object], error);
        else if (form_is_query(name, true))
            loader->tally.assets += uses[object].requests;
    }
    runtime_progress_end(runtime);
    free(uses);
    return ok;
}

static void note_count(const mine_runtime *runtime, const char *what, uint64_t count)
{
    if (count)
        mine_note(runtime, MINE_SUMMARY, "%s: %s", what, mine_format_count(count).text);
}

static void summarize(const query_loader *loader, const mine_runtime *runtime)
{
    const mine_queries *queries = loader->queries;
    const mine_log *log = queries->log;
    const query_tally *tally = &loader->tally;
    mine_note(runtime, MINE_SUMMARY, "queries: %s of %s requests; paths: %s",
              mine_format_count(queries->count).text, mine_format_count(log->count).text,
              mine_format_count(mine_strings_count(loader->origins)).text);
    note_count(runtime, "requests left out by --methods", log->left_out.method);
    note_count(runtime, "requests left out by --statuses", log->left_out.status);
    note_count(runtime, "static assets with a query, left out without --assets", tally->assets);
    note_count(runtime, "translated", tally->translated);
    note_count(runtime, "generalized and filtered", tally->generalized);
    note_count(runtime, "specialized", tally->specialized);
    note_count(runtime, "matched only exactly, being paged", tally->paged);
    note_count(runtime, "matched only exactly, for an unfit or contradictory value", tally->faulty);
    note_count(runtime, "matched only exactly, being beyond their source", tally->impossible);
    if (queries->count == 0)
        mine_note(runtime, MINE_WARNING, "the log has no queries");
    else if (!log->has_sizes && !queries->sources->table)
        mine_note(runtime, MINE_WARNING, "the log has no sizes: each answer takes up one byte");
}

/* A misspelt path or column would otherwise just look like a poor result. */
static void check_described(const mine_queries *queries, const mine_runtime *runtime)
{
    bool any = queries->sources->list.count == 1 || queries->count == 0;
    for (size_t i = 0; i < queries->scopes.count && !any; i++)
        any = queries->scopes.items[i].source != 0;
    if (!any)
        mine_note(runtime, MINE_WARNING, "no query goes to a path that the description names");
    else if (queries->sources->table && queries->count && queries->conditions.count == 0)
        mine_note(runtime, MINE_WARNING,
                  "no query filters on a column of the table: are its names the parameters'?");
}

mine_queries *mine_queries_new(const mine_log *log, mine_sources *sources, bool assets,
                               const mine_runtime *runtime, mine_error *error)
{
    mine_queries *queries = NEW(mine_queries, 1, error);
    if (!queries)
        return NULL;
    queries->log = log;
    queries->sources = sources;
    queries->inputs = NEW(input_query, mine_strings_count(log->objects), error);
    query_loader loader = {.queries = queries,
                           .sources = sources,
                           .scope_keys = mine_strings_new(error),
                           .origins = mine_strings_new(error)};
    const bool ok = queries->inputs && loader.scope_keys && loader.origins &&
                    ARRAY_RESERVE(&queries->conditions, 1, error) &&
                    add_inputs(&loader, assets, runtime, error);
    if (ok) {
        summarize(&loader, runtime);
        check_described(queries, runtime);
    }
    predicates_clear(&loader.url);
    native_plan_clear(&loader.plan);
    free(loader.part.items);
    mine_strings_free(loader.scope_keys);
    mine_strings_free(loader.origins);
    id_map_clear(&loader.native_ids);
    if (ok)
        return queries;
    mine_queries_free(queries);
    return NULL;
}

void mine_queries_free(mine_queries *queries)
{
    if (!queries)
        return;
    free(queries->inputs);
    free(queries->parts.items);
    free(queries->natives.items);
    free(queries->scopes.items);
    free(queries->conditions.items);
    free(queries);
}
