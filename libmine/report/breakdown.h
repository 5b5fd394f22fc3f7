/* Where the requests of one run go: in all, and for its largest groups of URLs. */
#ifndef REPORT_BREAKDOWN_H
#define REPORT_BREAKDOWN_H

#include "report/diagnosis.h"

#define BREAKDOWN_GROUPS 7

typedef struct {
    const char *name;
    double total, amount[MINE_FATES];
} cause_shares;

typedef struct {
    prose run; /* As in "nginx with 50M". */
    cause_shares all;
    size_t group_count; /* Those that miss the most come first. */
    cause_shares groups[BREAKDOWN_GROUPS];
    size_t end; /* Of its rows, and so the start of the next run's. */
} cause_breakdown;

/* Of the run whose rows begin at `start`. */
cause_breakdown breakdown_of(const report_diagnosis *diagnosis, size_t start, report_goal goal);

/* The causes in the order in which they are shown, hits first. */
extern const mine_fate shown_fates[MINE_FATES];
/* A few plain words. */
const char *fate_in_words(mine_fate fate);

#endif
