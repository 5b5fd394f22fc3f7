/* Query matching (Lee and Chu, section 4): the best view in a store for a native query. */
#ifndef QUERY_MATCHING_H
#define QUERY_MATCHING_H

#include "query/store.h"

typedef struct {
    mine_match type;
    uint32_t view; /* MINE_NONE if it is disjoint. */
    bool by_rules; /* It is complete, and would not be without them. */
} view_match;

/* Zeroed, it is ready. */
typedef struct {
    rule_closure query, view;
    box_builder common;
} match_workspace;

static inline bool match_is_complete(mine_match type)
{
    return type <= MINE_MATCH_CONTAINING;
}

bool match_query(const view_store *store, uint32_t query, match_workspace *workspace,
                 view_match *match, mine_error *error);
void match_workspace_clear(match_workspace *workspace);

#endif
