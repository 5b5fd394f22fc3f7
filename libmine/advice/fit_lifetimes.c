/* Fits a few lifetimes, and gives each group the one that suits it, or none. The candidates are the
 * best for each group alone and the best for all; the most useful is taken while it pays. */
#include "advice/fit_search.h"

#define CANDIDATE_LIMIT (GROUP_LIMIT + 1)

typedef struct {
    float lost;
    int32_t saved[GROUP_LIMIT];
} candidate;

typedef struct {
    candidate items[CANDIDATE_LIMIT]; /* By falling lifetime. */
    size_t count;
} candidate_list;

static void add_candidate(candidate_list *list, float lost)
{
    size_t at = list->count++;
    for (; at > 0 && list->items[at - 1].lost < lost; at--)
        list->items[at].lost = list->items[at - 1].lost;
    list->items[at].lost = lost;
}

static void list_candidates(const cache_fit *fit, candidate_list *list)
{
    const repeat_table *table = fit->table;
    struct {
        int32_t saved, best;
        float previous, lost;
    } groups[CANDIDATE_LIMIT] = {0}; /* The last is all of them. */
    for (uint32_t i = 0; i < table->count; i++) {
        const ranked_repeat one = table->ranked[MEASURE_AGE][i];
        const int32_t saving = fit_saving(fit, one.repeat, BY_TTL);
        const size_t both[] = {table->items[one.repeat].group, GROUP_LIMIT};
        for (size_t k = 0; saving && k < COUNT_OF(both); k++) {
            __auto_type group = &groups[both[k]];
            if (one.value < group->previous && group->saved > group->best) {
                group->best = group->saved;
                group->lost = group->previous;
            }
            group->saved += saving;
            group->previous = one.value;
        }
    }
    list->count = 0;
    for (size_t group = 0; group < CANDIDATE_LIMIT; group++)
        if (groups[group].best > 0)
            add_candidate(list, groups[group].lost);
}

static void price_candidates(const cache_fit *fit, candidate_list *list)
{
    const repeat_table *table = fit->table;
    const ranked_repeat *ranked = table->ranked[MEASURE_AGE];
    candidate running = {0};
    for (uint32_t i = 0, at = 0; at < list->count; at++) {
        running.lost = list->items[at].lost;
        for (; i < table->count && ranked[i].value >= running.lost; i++)
            running.saved[table->items[ranked[i].repeat].group] +=
                fit_saving(fit, ranked[i].repeat, BY_TTL);
        list->items[at] = running;
    }
}

/* Fills `choice`, by group, with a candidate or NULL. */
static void choose(const candidate_list *list, int64_t price, const candidate **choice)
{
    int32_t saved[GROUP_LIMIT] = {0};
    for (;;) {
        const candidate *best = NULL;
        int64_t most = price;
        for (const candidate *one = list->items; one < list->items + list->count; one++) {
            int64_t more = 0;
            for (size_t group = 0; group < GROUP_LIMIT; group++)
                more += MAX(one->saved[group] - saved[group], 0);
            if (more > most) {
                most = more;
                best = one;
            }
        }
        if (!best)
            return;
        for (size_t group = 0; group < GROUP_LIMIT; group++)
            if (best->saved[group] > saved[group]) {
                saved[group] = best->saved[group];
                choice[group] = best;
            }
    }
}

/* A group that shows nothing either way gets the lifetime that most of the others have, if any. */
static void extend_commonest(const repeat_table *table, const candidate **choice)
{
    uint32_t repeats[GROUP_LIMIT] = {0};
    for (uint32_t i = 0; i < table->count; i++)
        repeats[table->items[i].group]++;
    const candidate *commonest = NULL;
    for (size_t first = 0; first < GROUP_LIMIT; first++) {
        int64_t lead = 0;
        for (size_t group = 0; choice[first] && group < GROUP_LIMIT; group++)
            if (choice[group] == choice[first])
                lead += repeats[group];
            else if (choice[group] || choice[first]->saved[group] < 0)
                lead -= repeats[group];
        commonest = lead > 0 ? choice[first] : commonest;
    }
    for (size_t group = 0; commonest && group < GROUP_LIMIT; group++)
        if (!choice[group] && commonest->saved[group] == 0)
            choice[group] = commonest;
}

void fit_lifetimes(cache_fit *fit)
{
    const repeat_table *table = fit->table;
    candidate_list list;
    const candidate *choice[GROUP_LIMIT] = {0};
    list_candidates(fit, &list);
    price_candidates(fit, &list);
    choose(&list, fit_price(fit), choice);
    extend_commonest(table, choice);

    for (size_t at = 0; at < list.count; at++) {
        group_set groups;
        bool is_chosen = false;
        for (size_t group = 0; group < GROUP_LIMIT; group++)
            is_chosen |= groups.has[group] = choice[group] == &list.items[at];
        fitted_limit limit;
        if (!is_chosen || fit_limit(fit, BY_TTL, MEASURE_AGE, &groups, &limit) == 0)
            continue;
        fit->limits[BY_TTL]++;
        for (size_t group = 0; group < GROUP_LIMIT; group++)
            if (groups.has[group])
                fit->ttl[group] = limit;
    }
    for (uint32_t i = 0; fit->limits[BY_TTL] && i < table->count; i++) {
        const ranked_repeat one = table->ranked[MEASURE_AGE][i];
        const float lost = fit->ttl[table->items[one.repeat].group].lost;
        if (lost > 0 && one.value >= lost)
            fit->applies[one.repeat] |= 1U << BY_TTL;
    }
}
