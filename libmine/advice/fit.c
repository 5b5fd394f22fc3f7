#include "advice/fit.h"

#include <math.h>
#include <string.h>

bool fit_init(cache_fit *fit, const repeat_table *table, mine_error *error)
{
    *fit = (cache_fit){.table = table, .applies = NEW(uint8_t, table->count, error)};
    return fit->applies != NULL;
}

void fit_clear(cache_fit *fit)
{
    free(fit->applies);
    free(fit->purges.items);
    *fit = (cache_fit){0};
}

int64_t fit_price(const cache_fit *fit)
{
    return 6 + fit->table->count / 1000;
}

int64_t fit_cost(const cache_fit *fit)
{
    int64_t cost = 0;
    for (uint32_t i = 0; i < fit->table->count; i++)
        cost += repeat_cost(fit->table, i, fit->applies[i]);
    for (size_t which = 0; which < EXPLANATION_COUNT; which++)
        cost += fit->limits[which] * fit_price(fit);
    return cost;
}

void fit_drop(cache_fit *fit, explanation which)
{
    for (uint32_t i = 0; fit->limits[which] && i < fit->table->count; i++)
        fit->applies[i] &= (uint8_t) ~(1U << which);
    fit->limits[which] = 0;
    if (which == BY_TTL)
        memset(fit->ttl, 0, sizeof fit->ttl);
    else if (which == BY_INACTIVE)
        fit->inactive = (fitted_limit){0};
    else if (which == BY_SIZE)
        fit->size = (fitted_limit){0};
    else
        fit->purges.count = 0;
}

int64_t fit_limit(const cache_fit *fit, explanation which, repeat_measure measure,
                  const group_set *groups, fitted_limit *limit)
{
    const repeat_table *table = fit->table;
    int64_t saved = 0;
    int64_t best = 0;
    float previous = 0;
    *limit = (fitted_limit){0};
    for (uint32_t i = 0; i < table->count; i++) {
        const ranked_repeat one = table->ranked[measure][i];
        if (groups && !groups->has[table->items[one.repeat].group])
            continue;
        const int32_t saving = fit_saving(fit, one.repeat, which);
        if (saving == 0)
            continue;
        if (one.value < previous && saved > best) {
            best = saved;
            *limit = (fitted_limit){.kept = one.value, .lost = previous};
        }
        saved += saving;
        previous = one.value;
    }
    return best;
}

mine_time fitted_time(fitted_limit limit)
{
    return limit.lost > 0 ? (mine_time)(((double)limit.kept + limit.lost) / 2 * MINE_SECOND)
                          : MINE_FOREVER;
}

mine_time fitted_round_time(fitted_limit limit, mine_time less)
{
    static const double units[] = {86400, 3600, 600, 300, 60, 30, 10, 5, 1};
    if (limit.lost == 0)
        return MINE_FOREVER;
    const double middle = (double)(fitted_time(limit) - less) / MINE_SECOND;
    const double slack = MAX((limit.lost - limit.kept) / 2, 0) + MIN(middle / 50, 2);
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        /* Of two that are equally near, the lower. */
        const double nearest = ceil(middle / units[i] - 0.5) * units[i];
        if (nearest > 0 && fabs(nearest - middle) <= MIN(slack, middle / 8 + 0.5))
            return (mine_time)nearest * MINE_SECOND;
    }
    return MAX(llround(middle), 1) * MINE_SECOND;
}
