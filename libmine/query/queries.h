/* A log's queries, each URL parsed and naturalized once. Replays only read this. */
#ifndef QUERY_QUERIES_H
#define QUERY_QUERIES_H

#include "query/source.h"

/* Queries can match only within a scope: they agree on host, path, opaque parameters and every
 * attribute that answers do not show. */
typedef struct {
    uint32_t source; /* Its place among the sources. */
    uint32_t origin; /* Numbers the host and path, whose views share their tuples. */
    bool exact_only;
} query_scope;

/* A query as the source takes it. Once it is cached it is a view, under the same id. */
typedef struct {
    uint32_t scope, condition_count;
    size_t first_condition;
    uint64_t logged_bytes; /* The largest reply, or its share of one. */
} native_query;

typedef struct {
    uint32_t first_part, part_count; /* In `parts`. An object that is no query has none. */
    uint32_t filter; /* If it was generalized, the query itself, among `natives`; or MINE_NONE. */
} input_query;

struct mine_queries {
    const mine_log *log;
    const mine_sources *sources;
    uint64_t count;
    input_query *inputs; /* By object. */
    id_array parts;      /* In `natives`. */
    ARRAY(native_query) natives;
    ARRAY(query_scope) scopes;
    box_builder conditions;
};

static inline query_box queries_box(const mine_queries *queries, uint32_t native)
{
    const native_query *query = &queries->natives.items[native];
    return (query_box){queries->conditions.items + query->first_condition, query->condition_count};
}

static inline const query_scope *queries_scope(const mine_queries *queries, uint32_t native)
{
    return &queries->scopes.items[queries->natives.items[native].scope];
}

static inline const query_source *queries_source(const mine_queries *queries, uint32_t native)
{
    return queries->sources->list.items[queries_scope(queries, native)->source];
}

#endif
