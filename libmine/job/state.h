/* What the stages of the whole job share. */
#ifndef JOB_STATE_H
#define JOB_STATE_H

#include <mine/job.h>

#include "base/wording.h"

typedef struct {
    const mine_log *log;
    const mine_job_options *options;
    mine_report *report;
    const mine_runtime *caller;
    /* For the stages. It drops their summaries, and copies their warnings into the report. */
    mine_runtime runtime;
    mine_runtime quiet; /* The same, with progress alone. */
    mine_error remark_failure;

    double new_share; /* Of first requests, among the last quarter. */
    /* Both are false unless the options allow a sample. */
    bool is_long;   /* The comparison takes short cuts. */
    bool is_futile; /* It is long, and next to no object is asked for twice. */

    /* The first screen finds these, and the comparison is made at sizes around them. */
    uint64_t enough_bytes;
    uint64_t present_bytes; /* As given or inferred; 0 if it is not known. */
    /* What it tuned, if it began with the server as it comes; `tuned_bytes` is 0 otherwise. */
    mine_server_settings tuned;
    uint64_t tuned_bytes;
} job_state;

/* The state must not move afterwards. */
void job_state_init(job_state *job, const mine_log *log, const mine_job_options *options,
                    mine_report *report, const mine_runtime *runtime);
/* Adds a sentence to the report. A failure sticks in the state. */
void job_remark(job_state *job, const prose *words);

/* Sets `new_share`, `is_long` and `is_futile`. */
bool job_size_up(job_state *job, const mine_trace *trace, mine_error *error);

/* The stages, in their order. `*model` stays NULL if there is too little to learn from. */
bool job_learn(job_state *job, mine_model **model, mine_error *error);
/* `trace` is NULL if the rules leave nothing to replay. */
bool job_diagnose(job_state *job, const mine_trace *trace, mine_error *error);
bool job_compare(job_state *job, const mine_trace *trace, const mine_model *learned,
                 mine_error *error);

#endif
