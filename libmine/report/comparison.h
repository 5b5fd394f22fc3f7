/* How the policies of a replay compare: their means, their ranks, and what more cache buys. */
#ifndef REPORT_COMPARISON_H
#define REPORT_COMPARISON_H

#include "report/results.h"

/* More cache "buys little" once doubling it adds less than this to the ratio. */
#define LITTLE_GAIN 0.01

typedef ARRAY(uint64_t) size_array;

typedef struct {
    uint32_t policy;
    const char *name;
    policy_class class;
    uint32_t style;
    double ratio[GOALS]; /* At the headline's size; NAN if it was not run there. */
    replay_tally tally;  /* At the same. */
    double mean[GOALS];  /* Over the compared sizes; NAN if it lacks one. */
} policy_standing;

typedef struct {
    const replay_results *results;
    size_array sizes; /* All of them, ascending. */
    /* Those that every online policy was run at. If there are none, these are all sizes, and each
     * mean is over the policy's own. */
    size_array compared;
    /* The one of those that the answer speaks of. Where the sizes differ, each policy stands at its
     * own largest. */
    uint64_t headline_size;
    bool sizes_differ, requests_differ;
    bool is_sizing; /* Each policy has one size, of its own. */

    uint32_t count;
    policy_standing *ranking; /* By class, then by hit ratio. */
    /* These are NULL where there is no such policy. */
    const policy_standing *lru, *gdsf, *infinite;
    const policy_standing *best_server; /* For hits. */
    const policy_standing *bound;       /* pfoo-l, or else infinite. */
    const policy_standing *best[GOALS]; /* Never offline; prefetching only if all others are too. */
    const policy_standing *best_prefetching;
} policy_comparison;

/* Borrows `results`, which may be empty. Call comparison_clear even if it fails. */
bool comparison_init(policy_comparison *comparison, const replay_results *results,
                     mine_error *error);
void comparison_clear(policy_comparison *comparison);

/* NAN if the policy was not run at this size. */
double comparison_ratio(const policy_comparison *comparison, const policy_standing *policy,
                        uint64_t size, report_goal goal);

typedef struct {
    size_t sizes_tried;
    bool found;
    bool at_limit; /* It is the largest size tried, and a cache with no limit does no better. */
    uint64_t size; /* If it was not found, the largest tried. */
    double ratio;
    double last_gain; /* For each doubling, between the two largest sizes. */
    double ceiling;   /* The ratio with no limit on size; NAN if the results do not show it. */
} curve_knee;

/* The least size from which no larger one gains LITTLE_GAIN for each doubling. It is found only
 * if the largest size tried comes as close as that to the ceiling. */
curve_knee comparison_knee(const policy_comparison *comparison, const policy_standing *policy,
                           report_goal goal);
/* The size at which a policy first reaches `ratio`, interpolated on the logarithmic axis. NAN if
 * that lies outside the sizes tried. */
double comparison_size_for(const policy_comparison *comparison, const policy_standing *policy,
                           report_goal goal, double ratio);

#endif
