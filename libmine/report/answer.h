/* The answer in plain words, which opens the page and is also the summary. */
#ifndef REPORT_ANSWER_H
#define REPORT_ANSWER_H

#include "base/wording.h"
#include "report/comparison.h"

#define FINDING_LIMIT 8
#define CAVEAT_LIMIT 12

extern const char *const goal_nouns[GOALS];

typedef struct {
    const char *heading;
    mine_label figure;
    const char *subject; /* What the figure belongs to, such as a policy's name. */
    const char *badge;   /* May be NULL. */
    prose claim;         /* The rest of a sentence that begins with the figure. */
    prose detail;        /* May be empty. */
} report_finding;

typedef struct {
    const char *heading;
    prose words;
} report_caveat;

typedef struct {
    /* Any of these may be empty. */
    prose lead, follow; /* The two lines of the headline. */
    prose basis;        /* What the figures are of. */
    size_t finding_count, caveat_count;
    report_finding findings[FINDING_LIMIT];
    report_caveat caveats[CAVEAT_LIMIT];
} report_answer;

/* These return a zeroed entry to fill in. */
report_finding *answer_add_finding(report_answer *answer, const char *heading);
prose *answer_add_caveat(report_answer *answer, const char *heading);
/* A finding whose subject and badge are those of a policy. */
report_finding *answer_add_policy(report_answer *answer, const char *heading,
                                  const policy_standing *policy);

/* Each of these adds what its kind of results show, if there are any. */
void answer_replay(report_answer *answer, const policy_comparison *comparison);
/* What more cache would buy. */
void answer_size(report_answer *answer, const policy_comparison *comparison);
void answer_sizing(report_answer *answer, const policy_comparison *comparison);
void answer_waits(report_answer *answer, const mine_report *report);
void answer_queries(report_answer *answer, const mine_report *report);

#endif
