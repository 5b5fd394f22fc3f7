/* Fits the moments at which everything went: no key that was asked for before one hits after it. */
#include <string.h>

#include "advice/fit_search.h"

#define MOST_ROUNDS 8
#define HABIT 3
/* However long the log, a moment has only the misses of its own time to pay with. */
#define DEAREST_MOMENT 20
/* A purge spares nothing, so one hit across a moment outweighs several misses. */
#define HIT_WEIGHT 5

static int32_t weighted_saving(const cache_fit *fit, uint32_t index)
{
    const int32_t saving = fit_saving(fit, index, BY_PURGE);
    return saving < 0 ? HIT_WEIGHT * saving : saving;
}

/* Adds the best moment of each stretch in which a moment would save something. */
static bool add_peaks(cache_fit *fit, int64_t price, int32_t *steps, mine_error *error)
{
    const repeat_table *table = fit->table;
    memset(steps, 0, (table->count + 1) * sizeof *steps);
    for (uint32_t i = 0; i < table->count; i++) {
        const int32_t saving = weighted_saving(fit, i);
        steps[table->items[i].first_after] += saving;
        steps[i + 1] -= saving;
    }
    int64_t saved = 0;
    int64_t best = price;
    uint32_t peak = MINE_NONE;
    for (uint32_t i = 0; i <= table->count; i++) {
        saved += steps[i];
        if (saved > best) {
            best = saved;
            peak = i;
        } else if (saved <= 0 && peak != MINE_NONE) {
            if (!ARRAY_PUSH(&fit->purges, peak, error))
                return false;
            best = price;
            peak = MINE_NONE;
        }
    }
    return true;
}

static void mark_repeats(cache_fit *fit)
{
    const id_array *purges = &fit->purges;
    size_t passed = 0;
    for (uint32_t i = 0; i < fit->table->count; i++) {
        while (passed < purges->count && purges->items[passed] <= i)
            passed++;
        fit->applies[i] &= (uint8_t) ~(1U << BY_PURGE);
        if (passed && purges->items[passed - 1] >= fit->table->items[i].first_after)
            fit->applies[i] |= 1U << BY_PURGE;
    }
}

/* Peaks that lie close together claim the same misses. Keeps those that pay by their own. */
static void prune(cache_fit *fit, int64_t price, int32_t *own)
{
    id_array *purges = &fit->purges;
    size_t passed = 0;
    memset(own, 0, purges->count * sizeof *own);
    for (uint32_t i = 0; i < fit->table->count; i++) {
        const uint32_t first = fit->table->items[i].first_after;
        while (passed < purges->count && purges->items[passed] <= i)
            passed++;
        fit->applies[i] &= (uint8_t) ~(1U << BY_PURGE);
        if (passed && purges->items[passed - 1] >= first &&
            (passed == 1 || purges->items[passed - 2] < first))
            own[passed - 1] += weighted_saving(fit, i);
    }
    size_t kept = 0;
    for (size_t i = 0; i < purges->count; i++)
        if (own[i] > price / 2)
            purges->items[kept++] = purges->items[i];
    purges->count = kept;
}

static bool add_moments(cache_fit *fit, int64_t price, int32_t *scratch, mine_error *error)
{
    for (size_t round = 0; round < MOST_ROUNDS; round++) {
        const size_t known = fit->purges.count;
        if (!add_peaks(fit, price, scratch, error))
            return false;
        if (fit->purges.count == known)
            break;
        qsort(fit->purges.items, fit->purges.count, sizeof *fit->purges.items, compare_ids);
        prune(fit, price, scratch);
        mark_repeats(fit);
    }
    return true;
}

/* Once purges are a habit, more of them are no surprise, and come cheap. Otherwise those in quiet
 * hours would be left out, and a lifetime as long as their period would claim their misses. */
bool fit_purges(cache_fit *fit, mine_error *error)
{
    int32_t *scratch = NEW(int32_t, fit->table->count + 1, error);
    const bool ok = scratch &&
                    add_moments(fit, MIN(fit_price(fit), DEAREST_MOMENT), scratch, error) &&
                    (fit->purges.count < HABIT || add_moments(fit, 1, scratch, error));
    const uint32_t count = (uint32_t)fit->purges.count;
    fit->limits[BY_PURGE] = MIN(count, HABIT + count / (uint32_t)fit_price(fit));
    free(scratch);
    return ok;
}
