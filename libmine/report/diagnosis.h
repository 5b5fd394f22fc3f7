/* What the first screen shows: what the log is, what to change, how much cache is enough, and
 * where the requests go. Each part may be absent. */
#ifndef REPORT_DIAGNOSIS_H
#define REPORT_DIAGNOSIS_H

#include <mine/explain.h>

#include "base/wording.h"
#include "report/sheet.h"

/* The changes that stand on the first screen. Any more are folded away. */
#define CHANGES_SHOWN 5

typedef enum {
    GOAL_HITS,
    GOAL_BYTES
} report_goal;
#define GOALS 2

typedef struct {
    uint64_t requests, bytes; /* No requests: there is no overview. */
    mine_time first, last;
    double crawler_share; /* Of requests; NAN if the log has no agents. */
    double logged[GOALS]; /* The server's own ratios; NAN if the log has no verdicts. */
} log_overview;

typedef struct {
    const char *title, *advice;
    const char *lines; /* To paste, each with its end; may be empty. */
    double gain[GOALS];
} report_change;

typedef struct {
    uint32_t policy, group; /* In `strings`. */
    uint64_t cache_bytes;
    mine_fate cause;
    uint64_t amount[GOALS];
} cause_row;

typedef struct {
    mine_strings *strings; /* Holds every text here. */
    log_overview overview;

    bool is_advised;              /* So no changes means that there is nothing to fix. */
    ARRAY(report_change) changes; /* By falling gain in hits. */
    prose assumptions;            /* What the gains rest on. */
    const char *log_format;       /* A line that would make the log show more, or NULL. Static. */

    uint64_t enough_bytes; /* 0 if it was not worked out. */
    prose enough;

    ARRAY(cause_row) causes; /* A run's rows stand together. */
    bool follows_verdicts;   /* Its hits are the server's own. */
    size_t costly_count;
    mine_costly_url costly[MINE_COSTLY_URLS];
} report_diagnosis;

/* Copies the change's texts. */
bool diagnosis_add_change(report_diagnosis *diagnosis, report_change change, mine_error *error);
bool diagnosis_add_explanation(report_diagnosis *diagnosis, const mine_explanation *explanation,
                               mine_error *error);
/* These add a row of cacheadvise, and one of cachereplay --explain. */
bool diagnosis_read_change(report_diagnosis *diagnosis, const table_sheet *sheet,
                           mine_error *error);
bool diagnosis_read_cause(report_diagnosis *diagnosis, const table_sheet *sheet, mine_error *error);
void diagnosis_clear(report_diagnosis *diagnosis);

static inline bool diagnosis_is_empty(const report_diagnosis *diagnosis)
{
    return !diagnosis->overview.requests && !diagnosis->is_advised && !diagnosis->causes.count;
}

#endif
