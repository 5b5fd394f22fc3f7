#include "report/breakdown.h"

#include <string.h>

const mine_fate shown_fates[MINE_FATES] = {
    MINE_FATE_HIT,         MINE_FATE_FIRST,   MINE_FATE_VARIANT,      MINE_FATE_EVICTED,
    MINE_FATE_INACTIVE,    MINE_FATE_EXPIRED, MINE_FATE_NOT_ADMITTED, MINE_FATE_TOO_LARGE,
    MINE_FATE_UNEXPLAINED, MINE_FATE_DYNAMIC, MINE_FATE_STATUS,       MINE_FATE_METHOD,
    MINE_FATE_SIZE};

const char *fate_in_words(mine_fate fate)
{
    static const char *const words[MINE_FATES] = {
        [MINE_FATE_METHOD] = "other method",
        [MINE_FATE_STATUS] = "error or redirect",
        [MINE_FATE_DYNAMIC] = "dynamic URL",
        [MINE_FATE_SIZE] = "left out by size",
        [MINE_FATE_HIT] = "hit",
        [MINE_FATE_VARIANT] = "new query",
        [MINE_FATE_FIRST] = "first request",
        [MINE_FATE_TOO_LARGE] = "too large",
        [MINE_FATE_EXPIRED] = "expired",
        [MINE_FATE_INACTIVE] = "idle too long",
        [MINE_FATE_NOT_ADMITTED] = "not stored",
        [MINE_FATE_EVICTED] = "evicted",
        [MINE_FATE_UNEXPLAINED] = "missed again",
    };
    return words[fate];
}

static double misses_of(const cause_shares *shares)
{
    return shares->total - shares->amount[MINE_FATE_HIT];
}

static bool ranks_above(const cause_shares *a, const cause_shares *b)
{
    return misses_of(a) != misses_of(b) ? misses_of(a) > misses_of(b) : a->total > b->total;
}

static void offer_group(cause_breakdown *breakdown, const cause_shares *group)
{
    if (!(group->total > 0))
        return;
    size_t place = breakdown->group_count;
    breakdown->group_count += place < BREAKDOWN_GROUPS;
    for (; place > 0 && ranks_above(group, &breakdown->groups[place - 1]); place--)
        if (place < BREAKDOWN_GROUPS)
            breakdown->groups[place] = breakdown->groups[place - 1];
    if (place < BREAKDOWN_GROUPS)
        breakdown->groups[place] = *group;
}

static void add_row(cause_shares *shares, const cause_row *row, report_goal goal)
{
    shares->total += (double)row->amount[goal];
    shares->amount[row->cause] += (double)row->amount[goal];
}

cause_breakdown breakdown_of(const report_diagnosis *diagnosis, size_t start, report_goal goal)
{
    const cause_row *first = &diagnosis->causes.items[start];
    cause_breakdown breakdown = {.end = start};
    prose_add(&breakdown.run, "%s with %s",
              mine_strings_get(diagnosis->strings, first->policy).data,
              label_size(first->cache_bytes).text);
    cause_shares group = {0};
    for (const cause_row *row = first;
         breakdown.end < diagnosis->causes.count && row->policy == first->policy &&
         row->cache_bytes == first->cache_bytes;
         row++, breakdown.end++) {
        if (row == first || row->group != row[-1].group) {
            offer_group(&breakdown, &group);
            const char *name = mine_strings_get(diagnosis->strings, row->group).data;
            group = (cause_shares){.name = strcmp(name, "*") == 0 ? "other URLs" : name};
        }
        add_row(&group, row, goal);
        add_row(&breakdown.all, row, goal);
    }
    offer_group(&breakdown, &group);
    return breakdown;
}
