/* Replaying queries through one cache, with a look at each. */
#ifndef QUERY_REPLAY_H
#define QUERY_REPLAY_H

#include "query/queries.h"

typedef struct {
    uint32_t request; /* In the log. */
    mine_match match;
    /* The view that matched (the first, for a specialized query), and the object whose request
     * brought it in. MINE_NONE for a disjoint match. */
    uint32_t view, view_object;
    id_array rows; /* The answer, in no order, if the source has a table. */
} query_outcome;

typedef struct {
    /* May reorder the rows. False stops the replay. */
    bool (*see)(void *context, query_outcome *outcome, mine_error *error);
    void *context;
} query_observer;

/* mine_query_replay, with an observer unless that is NULL. */
bool query_replay(const mine_queries *queries, mine_query_cache cache,
                  const query_observer *observer, const mine_runtime *runtime,
                  mine_query_result *result, mine_error *error);

#endif
