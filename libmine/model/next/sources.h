/* The predictor is a mixture of experts (Jacobs, Jordan, Nowlan and Hinton, 1991). Each source s is
 * a distribution q_s over pages, and has the weight w_s = exp(weights_s · features_s):
 *
 *     P(page) = seen(page) * sum_s w_s q_s(page) / Z
 *
 * seen() is 0 for the current page, a learned factor for the session's other pages, and else 1. */
#ifndef MODEL_NEXT_SOURCES_H
#define MODEL_NEXT_SOURCES_H

#include <math.h>

#include "model/next/tables.h"

/* The rows of mine_next_counts.weights, in the order of the model file. */
enum {
    SOURCE_AFTER_TWO,
    SOURCE_AFTER,
    SOURCE_BEFORE,
    SOURCE_LINKED,
    SOURCE_NEARBY,
    SOURCE_AFTER_FOLDER,
    SOURCE_FOLDER,
    SOURCE_PARENT_FOLDER,
    SOURCE_SIBLING_FOLDERS,
    SOURCE_POPULAR,
    /* Browsers do not ask again for a page that they go back to, so its links count too. */
    SOURCE_LINKED_BY_REFERRER,
    SOURCE_AFTER_EARLIER_1,
    SOURCE_AFTER_EARLIER_2,
    SOURCE_AFTER_EARLIER_3,
    SOURCE_NEARBY_EARLIER,
    SOURCE_EARLIER_FOLDER,
    LISTED_SOURCES,               /* Those above are lists in the tables. */
    SOURCE_BACK = LISTED_SOURCES, /* The page before. */
    SOURCE_FURTHER_BACK,          /* The session's other pages, evenly. */
    SOURCE_UNKNOWN,               /* A page that was never seen. */
    SOURCES,
    ROW_SEEN = SOURCES, /* Its first weight is the logarithm of that factor. */
    ROW_GOES_ON,        /* The logistic regression for mine_next_pages.goes_on. */
    ROW_CALIBRATION,    /* The first two weights are those of calibrated(). */
    ROWS
};
_Static_assert(ROWS == MINE_NEXT_ROWS, "the model has a row of weights for each");

enum {
    FEATURE_BIAS,
    FEATURE_EVIDENCE, /* Rises with the logarithm of the source's total count. */
    FEATURE_ENTRY,
    FEATURE_REVISIT,
    FEATURES
};
_Static_assert(FEATURES == MINE_NEXT_FEATURES, "the model has a weight for each");

/* What the tables say of one context. */
typedef struct {
    uint32_t list[LISTED_SOURCES];
    bool active[SOURCES]; /* It has something to say. */
    float evidence[ROWS];
    float onward_share; /* Of the page's views, smoothed: those that another page followed. */
    bool is_entry, is_revisit;
} source_set;

source_set sources_of(const next_tables *tables, const next_context *context);
/* weights · features, for one row. */
double sources_score(const source_set *set, uint32_t row, const float weights[FEATURES]);
/* q_s(page), for any active source but SOURCE_UNKNOWN. */
double sources_share(const next_tables *tables, const next_context *context, const source_set *set,
                     uint32_t source, uint32_t page);
/* A mixture hedges, so its best guesses come true more often than it says. This moves a
 * probability's log-odds by a + b p, which keeps the order of guesses as long as b > -4. */
static inline double calibrated(double probability, const float weights[FEATURES])
{
    const double lifted = probability * exp(weights[0] + weights[1] * probability);
    return lifted / (lifted + 1 - probability);
}

/* What is assumed before any fitting. */
void sources_start_weights(float weights[ROWS][FEATURES]);

#endif
