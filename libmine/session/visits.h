/* What the single and the shared way of collecting visits have in common. */
#ifndef SESSION_VISITS_H
#define SESSION_VISITS_H

#include <mine/session.h>

/* A request that mining takes for a page view. The log's pages are marked. */
static inline bool log_is_view(const mine_log *log, uint32_t request)
{
    return (log->flags[request] & (MINE_IS_MINED | MINE_IS_EMBEDDED)) == MINE_IS_MINED;
}

/* The visits among the first `end` requests, even if there are none. Their first and last time are
 * within the `span`, or the wrong way round if it holds nothing to mine. */
mine_visits *visits_collect(const mine_log *log, uint32_t end, mine_span span, mine_error *error);
/* Gives visits that are all strays the moment at which the span starts. */
void visits_settle_span(mine_visits *visits, mine_span span);
/* Sets the error for a log whose `requests`, perhaps `cut` short, hold no page view. */
void visits_explain_none(uint64_t requests, bool cut, mine_error *error);

/* By object: how often it was viewed as a page, on all ranks together. For free(). */
double *visits_count_views(const mine_visits *visits, mine_error *error);

/* An object's first appearance. */
typedef struct {
    mine_time time;
    mine_text name;
    uint32_t id;
} object_debut;

/* Puts objects in the order of their ids in the visits: by time, then by name. Input order would
 * not do for ties, since no rank of a cluster knows it. */
void debuts_sort(object_debut *debuts, size_t count);

#endif
