/* A walk over the scored requests of a log or a plain trace, with what became of each in one run.
 */
#ifndef REPLAY_FATES_H
#define REPLAY_FATES_H

#include <mine/explain.h>

/* What all runs over one trace share. */
typedef struct {
    const mine_trace *trace;
    uint32_t first_position, first_row; /* Where scoring starts. */
    /* These are NULL for a plain trace. */
    mine_strings *paths; /* The objects' names without their queries. */
    uint32_t *path;      /* By object. */
    bool *is_variant;    /* By object: another of its path was replayed before its first request. */
    uint32_t *first_row_of; /* By object. NULL unless the verdicts are followed. */
} fate_source;

/* Call fate_source_clear even if it fails. */
bool fate_source_init(fate_source *source, const mine_trace *trace, uint32_t warmup, mine_cut cut,
                      mine_error *error);
/* From now on the log's verdicts overrule the replay, and dynamic URLs are URLs like any other. */
bool fate_source_follow_verdicts(fate_source *source, mine_error *error);
void fate_source_clear(fate_source *source);

typedef struct {
    const fate_source *source;
    const uint8_t *causes; /* A mine_cause by position. */
    uint32_t next_position, next_row;

    /* The request that fate_next last reached. */
    uint32_t object;
    mine_fate fate;
    uint64_t bytes;        /* As the results count it. */
    uint64_t origin_bytes; /* What the origin sent for it. */
} fate_walk;

fate_walk fate_start(const fate_source *source, const uint8_t *causes);
/* False at the end. */
bool fate_next(fate_walk *walk);

#endif
