/* The tables that have a row for each query, or for each row of each answer. */
#ifndef QUERY_EXPLAIN_H
#define QUERY_EXPLAIN_H

#include "query/queries.h"

bool query_explain(const mine_query_report *report, const mine_queries *queries,
                   mine_query_cache cache, mine_output *output, const mine_runtime *runtime,
                   mine_error *error);

#endif
