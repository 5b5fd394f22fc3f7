/* Whether hints are worth deploying. */
#ifndef HINTS_VERDICT_H
#define HINTS_VERDICT_H

#include <math.h>

#include "base/wording.h"
#include "hints/hints.h"

static inline double tally_precision(const mine_hint_tally *tally)
{
    return tally->hints ? (double)tally->used / (double)tally->hints : NAN;
}

static inline double tally_recall(const mine_hint_tally *tally)
{
    return tally->needed ? (double)tally->covered / (double)tally->needed : NAN;
}

/* The score of preloads and prefetches on the counts that they were chosen from. It flatters them,
 * so what does not pay here will not pay later. It has no bytes. */
mine_hint_score verdict_estimate(const mine_hints *hints);

/* Why preloading or prefetching pays or does not. It starts with a small letter and has no full
 * stop. */
prose verdict_words(const mine_hint_score *score, mine_hint_kind kind);

#endif
