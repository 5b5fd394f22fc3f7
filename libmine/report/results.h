/* What a report holds: the rows of every table that it has read. */
#ifndef REPORT_RESULTS_H
#define REPORT_RESULTS_H

#include <mine/replay.h>
#include <mine/report.h>

#include "base/map.h"
#include "report/diagnosis.h"

typedef struct {
    uint64_t asked[GOALS], served[GOALS]; /* Requests and hits; bytes and hit bytes. */
    uint64_t origin_bytes, prefetches, prefetches_used;
    uint64_t error[GOALS]; /* How far `served` may be off, if it is from a sample. */
} replay_tally;

/* In the order in which the page lists them. */
typedef enum {
    CLASS_SERVER, /* A model of a real one, with its overheads. */
    CLASS_LRU,
    CLASS_NEEDS_CODE,
    CLASS_PREFETCHING,
    CLASS_OFFLINE
} policy_class;
#define CLASSES 5

/* One policy at one size. */
typedef struct {
    uint32_t policy;
    uint64_t cache_bytes;
    double target[GOALS]; /* What the size was found for; 0 for none. */
    bool falls_short;     /* Of the target, at any size. */
    replay_tally total;
    bool has_own_total; /* Otherwise the total is the sum of its windows. */
} replay_run;

typedef struct {
    uint32_t run;
    double start; /* Unix seconds. */
    replay_tally tally;
} replay_window;

typedef struct {
    mine_strings *policies;
    ARRAY(policy_class) classes; /* By policy. */
    ARRAY(replay_run) runs;
    ARRAY(replay_window) windows;
    id_map size_ids, start_ids;
    id_map run_ids;    /* By policy and size id. */
    id_map window_ids; /* By run and start id. */

    uint64_t headline_size; /* The size that the answer speaks of, or 0 for the middle one. */
    bool has_targets;
    bool some_never_expire;
    double shortest_ttl, longest_ttl; /* Seconds; known if `some_expire`. */
    bool some_expire;
} replay_results;

#define WAIT_MEASURES 3 /* Mean, median and 95th percentile. */
#define WAIT_LIMITS 3   /* 250 ms, 1 s and 2.5 s. */

/* A row of browsesim. Reals are NAN where they are absent. */
typedef struct {
    uint32_t fetch;  /* In the report's `labels`. */
    bool starts_run; /* It cannot be compared with the rows before it. */
    uint64_t views, fetched_bytes, wasted_bytes;
    double wait_ms[WAIT_MEASURES], within[WAIT_LIMITS], think_ms;
} wait_row;

#define MATCH_KINDS 5 /* Exact, containing, contained, overlapping and disjoint. */
extern const char *const match_columns[MATCH_KINDS];

/* A row of querycache. Reals are NAN where they are absent. */
typedef struct {
    uint32_t cache, policy; /* In the report's `labels`. The policy may be MINE_NONE. */
    bool starts_run;
    uint64_t cache_bytes, queries, matches[MATCH_KINDS];
    double coverage, source_requests, source_requests_saved, response_ms;
} query_row;

struct mine_report {
    report_diagnosis diagnosis;
    replay_results replay;
    ARRAY(wait_row) waits;
    ARRAY(query_row) queries;
    mine_strings *labels;
    uint64_t row_count, synthetic_count;
    bool in_sample, upper_estimate;
    mine_strings *remarks;
    bool has_hint_score;
    mine_hint_score hint_score;
    mine_next_score next_score; /* Zeroed if the predictor was not tried. */
};

/* Adds the sheet's row. The message of a failure names no place. */
bool replay_results_add(replay_results *results, const table_sheet *sheet, mine_error *error);
/* NULL if the policy was not run at this size. A run with no limit stands for every size. */
const replay_run *replay_results_find(const replay_results *results, uint32_t policy,
                                      uint64_t cache_bytes);
void replay_results_clear(replay_results *results);

void replay_tally_add(replay_tally *sum, const replay_tally *part);
/* NAN if nothing was asked for. */
double replay_tally_ratio(const replay_tally *tally, report_goal goal);

#endif
