#include "advice/fit_search.h"

#define MOST_ROUNDS 5

static void add_limit(cache_fit *fit, explanation which, repeat_measure measure, fitted_limit limit)
{
    const ranked_repeat *ranked = fit->table->ranked[measure];
    for (uint32_t i = 0; i < fit->table->count && ranked[i].value >= limit.lost; i++)
        fit->applies[ranked[i].repeat] |= 1U << which;
    fit->limits[which] = 1;
}

static void fit_inactive(cache_fit *fit)
{
    fitted_limit limit;
    if (fit_limit(fit, BY_INACTIVE, MEASURE_IDLE, NULL, &limit) <= fit_price(fit))
        return;
    fit->inactive = limit;
    add_limit(fit, BY_INACTIVE, MEASURE_IDLE, limit);
}

static void fit_size(cache_fit *fit)
{
    int64_t best = 0;
    for (eviction_order order = EVICTS_LRU; order < EVICTION_ORDERS; order++) {
        fitted_limit limit;
        const int64_t saved = fit_limit(fit, BY_SIZE, MEASURE_DEPTH + order, NULL, &limit);
        if (saved > best + fit_price(fit)) {
            best = saved;
            fit->size = limit;
            fit->order = order;
        }
    }
    if (best)
        add_limit(fit, BY_SIZE, MEASURE_DEPTH + fit->order, fit->size);
}

static bool refit(cache_fit *fit, explanation which, mine_error *error)
{
    fit_drop(fit, which);
    if (which == BY_TTL)
        fit_lifetimes(fit);
    else if (which == BY_INACTIVE)
        fit_inactive(fit);
    else if (which == BY_SIZE)
        fit_size(fit);
    return which != BY_PURGE || fit_purges(fit, error);
}

static bool descend(cache_fit *fit, explanation first, unsigned allowed, mine_error *error)
{
    int64_t cost = fit_cost(fit);
    for (size_t round = 0; round < MOST_ROUNDS; round++) {
        for (size_t step = 0; step < EXPLANATION_COUNT; step++) {
            const explanation which = (first + step) % EXPLANATION_COUNT;
            if (allowed >> which & 1 && !refit(fit, which, error))
                return false;
        }
        const int64_t before = cost;
        if ((cost = fit_cost(fit)) >= before)
            break;
    }
    return true;
}

bool fit_search(cache_fit *fit, unsigned allowed, mine_error *error)
{
    int64_t best = INT64_MAX;
    bool ok = true;
    for (explanation first = 0; ok && first < EXPLANATION_COUNT; first++) {
        if (!(allowed >> first & 1))
            continue;
        cache_fit trial;
        ok = fit_init(&trial, fit->table, error) && descend(&trial, first, allowed, error);
        if (ok && fit_cost(&trial) < best) {
            const cache_fit loser = *fit;
            best = fit_cost(&trial);
            *fit = trial;
            trial = loser;
        }
        fit_clear(&trial);
    }
    return ok;
}
