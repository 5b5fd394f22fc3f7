/* A fit to the verdicts of repeated requests: a set of explanations, each with its limits. Its cost
 * is the verdicts that it gets wrong, hits as well as misses, and a price for each limit. */
#ifndef ADVICE_FIT_H
#define ADVICE_FIT_H

#include "advice/repeats.h"

typedef enum {
    BY_TTL,
    BY_INACTIVE,
    BY_SIZE,
    BY_PURGE,
    EXPLANATION_COUNT
} explanation;

#define ALL_EXPLANATIONS ((1U << EXPLANATION_COUNT) - 1)

/* The limit lies between the two: copies last up to `kept`, and not to `lost`. Zeroed, there is no
 * limit. */
typedef struct {
    float kept, lost;
} fitted_limit;

typedef struct {
    const repeat_table *table;
    uint8_t *applies; /* By repeat: a bit for each explanation that predicts a miss. */
    fitted_limit ttl[GROUP_LIMIT], inactive, size;
    eviction_order order;
    id_array purges;                    /* The repeats before which everything went. */
    uint32_t limits[EXPLANATION_COUNT]; /* How many each pays for; 0 if it is not used. */
} cache_fit;

/* Starts with no explanation. Call fit_clear even if it fails. */
bool fit_init(cache_fit *fit, const repeat_table *table, mine_error *error);
void fit_clear(cache_fit *fit);

void fit_drop(cache_fit *fit, explanation which);

int64_t fit_cost(const cache_fit *fit);
/* The price of one limit. */
int64_t fit_price(const cache_fit *fit);

/* What a repeat costs, given the explanations that apply. A wrong verdict costs 2. */
static inline int32_t repeat_cost(const repeat_table *table, uint32_t index, unsigned applies)
{
    const repeat *one = &table->items[index];
    const bool is_absent = applies & ~(1U << BY_TTL);
    if (one->verdict == MINE_VERDICT_HIT)
        return applies ? 2 : 0;
    if (one->verdict == MINE_VERDICT_EXPIRED)
        return is_absent || (!applies && one->age_is_known) ? 2 : 0;
    if (!applies)
        return 2;
    return !is_absent && table->tells_expiry;
}

/* What the cost falls by if the explanation applies to the repeat too. */
static inline int32_t fit_saving(const cache_fit *fit, uint32_t index, explanation which)
{
    return repeat_cost(fit->table, index, fit->applies[index]) -
           repeat_cost(fit->table, index, fit->applies[index] | 1U << which);
}

/* The best limit on one measure, for the groups in `groups` or, if that is NULL, for all. Returns
 * what it saves. */
int64_t fit_limit(const cache_fit *fit, explanation which, repeat_measure measure,
                  const group_set *groups, fitted_limit *limit);

/* Halfway between the limit's ends, or MINE_FOREVER if there is none. */
mine_time fitted_time(fitted_limit limit);
/* The roundest time that the limit allows once `less` is taken off, as people set round ones. */
mine_time fitted_round_time(fitted_limit limit, mine_time less);

#endif
