/* The whole job in one call: say what to change, learn from the first part of a log, and compare
 * policies on the rest. */
#ifndef MINE_JOB_H
#define MINE_JOB_H

#include <mine/advice.h>
#include <mine/plsa.h>
#include <mine/replay.h>
#include <mine/report.h>

MINE_BEGIN_DECLS

typedef struct {
    mine_cut until; /* Learn from what is before it, and score the rest. Default 50 %. */
    mine_thresholds embedded;
    mine_rule_options rules;
    mine_plsa_options topics;
    /* With no policies, sizes, warm-up or interval, the job chooses them. With a model, it learns
     * nothing, and scores what follows that model's span. A sample serves the comparison of
     * policies and the search for settings; the first screen's figures are always from the whole
     * log. */
    mine_replay_options replay;
    uint32_t min_clients; /* For the hints that are scored; as in mine_report_options. */
    /* What the user runs. By default it is nginx, set as the log's verdicts show or else as it
     * comes. Its size is the first of the replay's, if those are given. */
    mine_server_settings present;
    bool names_server; /* The user said which server it is. */
} mine_job_options;

/* Add these to mine_log_options.columns. Without them the job gives no advice. */
#define MINE_JOB_COLUMNS (MINE_ADVICE_COLUMNS | MINE_TUNE_COLUMNS)

MINE_API mine_job_options mine_job_defaults(void);
/* Finds what is wrong with the options before any log is read. */
MINE_API bool mine_job_check(const mine_job_options *options, mine_error *error);

/* Adds the results to `report`. It takes the log, whose sessions are cut, even on failure. `*model`
 * becomes what was learned, for the caller to free even after a failure, or NULL. Having too little
 * to learn from is no failure: the runtime and the report are told why, and the policies that need
 * a model are left out. */
MINE_API bool mine_job_run(mine_log *log, const mine_job_options *options, mine_report *report,
                           mine_model **model, const mine_runtime *runtime, mine_error *error);

MINE_END_DECLS

#endif
