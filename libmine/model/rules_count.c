/* Counts n-grams, one length at a time. The places where a context occurs are split by the page
 * that comes next; each part is a rule, and the occurrences of a context one page longer. So the
 * work is linear, and a context that is not kept is never extended. The ranks of a cluster add up
 * their counts after each length, and so go on with the same contexts. */
#include "model/rules_count.h"

#include <string.h>

#include "model/rules.h"
#include "session/pair_counts.h"

typedef struct {
    uint32_t start, end;   /* It occurs, on this rank, at places[start] to places[end - 1]. */
    uint32_t parent, page; /* The context without its last page, and that page. */
    float occurrences;     /* On all ranks. */
} context_group;

typedef struct {
    uint32_t order;
    uint32_t session_end; /* Follows each session in `pages`: one above every page id. */
    uint32_t *pages;
    uint32_t *places, *spare;
    id_tally tally;
    ARRAY(context_group) groups; /* In the order of the contexts, after the empty one. */
    pair_counts followers;       /* Of the groups of one length. */
    list_builder contexts, next;
    ARRAY(float) occurrences;
} rule_miner;

/* Sorts the group's places by their next page, which the tally has counted and put in order. */
static void sort_places(rule_miner *miner, context_group group, uint32_t length)
{
    id_tally *tally = &miner->tally;
    for (uint32_t i = 0, start = group.start; i < tally->seen_count; i++) {
        const uint32_t count = tally->count[tally->seen[i]];
        tally->count[tally->seen[i]] = start;
        start += count;
    }
    for (uint32_t i = group.start; i < group.end; i++)
        miner->spare[tally->count[miner->pages[miner->places[i] + length]]++] = miner->places[i];
    memcpy(miner->places + group.start, miner->spare + group.start,
           (group.end - group.start) * sizeof *miner->places);
}

static bool count_followers(rule_miner *miner, uint32_t first, uint32_t length, mine_error *error)
{
    miner->followers.pairs.count = 0;
    for (uint32_t index = first; index < miner->groups.count; index++) {
        const context_group group = miner->groups.items[index];
        tally_reset(&miner->tally);
        for (uint32_t i = group.start; i < group.end; i++)
            tally_add(&miner->tally, miner->pages[miner->places[i] + length]);
        if (!pair_counts_add(&miner->followers, index, &miner->tally, miner->session_end, error))
            return false;
        if (length < miner->order)
            sort_places(miner, group, length);
    }
    return pair_counts_merge(&miner->followers, error);
}

static bool emit_contexts(rule_miner *miner, uint32_t first, uint32_t length, mine_error *error)
{
    const context_group *groups = miner->groups.items;
    size_t next = 0;
    for (uint32_t index = first; index < miner->groups.count; index++) {
        uint32_t pages[MINE_ORDER_LIMIT];
        for (uint32_t i = length, part = index; i-- > 0; part = groups[part].parent)
            pages[i] = groups[part].page;
        if (!list_add_whole(&miner->contexts, pages, length, error) ||
            !ARRAY_PUSH(&miner->occurrences, groups[index].occurrences, error) ||
            !pair_counts_list(&miner->followers, index, &next, &miner->next, error))
            return false;
    }
    return true;
}

/* The first of the group's sorted places whose next page is not below `page`. */
static uint32_t first_place(const rule_miner *miner, context_group group, uint32_t length,
                            uint32_t page)
{
    while (group.start < group.end) {
        const uint32_t middle = group.start + (group.end - group.start) / 2;
        if (miner->pages[miner->places[middle] + length] < page)
            group.start = middle + 1;
        else
            group.end = middle;
    }
    return group.start;
}

static bool extend_contexts(rule_miner *miner, uint32_t length, mine_error *error)
{
    if (miner->groups.count + miner->followers.pairs.count >= MINE_NONE)
        return MINE_FAIL(error, MINE_BAD_INPUT, "too many rules: raise --support");
    for (size_t i = 0; i < miner->followers.pairs.count; i++) {
        const pair_count pair = miner->followers.pairs.items[i];
        const context_group parent = miner->groups.items[pair.list];
        const context_group longer = {.start = first_place(miner, parent, length, pair.item),
                                      .end = first_place(miner, parent, length, pair.item + 1),
                                      .parent = pair.list,
                                      .page = pair.item,
                                      .occurrences = (float)pair.count};
        if (!ARRAY_PUSH(&miner->groups, longer, error))
            return false;
    }
    return true;
}

static bool mine_groups(rule_miner *miner, const mine_visits *visits, mine_error *error)
{
    for (uint32_t session = 0; session < visits->session_count; session++) {
        const uint32_t end = visits->session_start[session + 1];
        for (uint32_t view = visits->session_start[session]; view < end; view++) {
            miner->places[view] = view + session;
            miner->pages[view + session] = visits->view_page[view];
        }
        miner->pages[end + session] = miner->session_end;
    }
    if (!ARRAY_PUSH(&miner->groups, ((context_group){.end = visits->view_count}), error))
        return false;
    for (uint32_t length = 0, first = 0; length <= miner->order; length++) {
        if (!count_followers(miner, first, length, error) ||
            (length > 0 && !emit_contexts(miner, first, length, error)))
            return false;
        first = (uint32_t)miner->groups.count;
        if (length < miner->order && !extend_contexts(miner, length, error))
            return false;
    }
    return true;
}

bool rules_count(mine_rules *counts, const mine_visits *visits, uint32_t order, uint32_t support,
                 size_t rare_room, mine_error *error)
{
    *counts = (mine_rules){0};
    const size_t length = (size_t)visits->view_count + visits->session_count;
    if (order < 1 || order > MINE_ORDER_LIMIT)
        return MINE_FAIL(error, MINE_BAD_USAGE, "a rule has 1 to %d pages", MINE_ORDER_LIMIT);
    if (length >= MINE_NONE)
        return MINE_FAIL(error, MINE_BAD_INPUT, "too many page views for one process");
    rule_miner miner = {
        .order = order,
        .session_end = mine_strings_count(visits->objects),
        .pages = NEW(uint32_t, length, error),
        .places = NEW(uint32_t, visits->view_count, error),
        .spare = NEW(uint32_t, visits->view_count, error),
        .followers = {.cluster = visits->cluster, .support = support, .rare_room = rare_room},
        .contexts = {.unweighted = true}};
    bool ok = tally_init(&miner.tally, miner.session_end + 1, error) && miner.pages &&
              miner.places && miner.spare && mine_groups(&miner, visits, error);
    free(miner.pages);
    free(miner.places);
    free(miner.spare);
    free(miner.groups.items);
    free(miner.followers.pairs.items);
    tally_clear(&miner.tally);
    counts->order = order;
    counts->occurrences = miner.occurrences.items;
    ok = lists_finish(&miner.contexts, ok, &counts->contexts, error);
    ok = lists_finish(&miner.next, ok, &counts->next, error);
    if (!ok)
        mine_rules_clear(counts);
    return ok;
}

bool mine_rules_mine(mine_rules *rules, const mine_visits *visits, const mine_rule_options *options,
                     mine_error *error)
{
    *rules = (mine_rules){0};
    mine_rules counts;
    const bool ok =
        rules_count(&counts, visits, options->order, options->thresholds.support, 0, error) &&
        rules_choose(rules, &counts, options->thresholds, error);
    mine_rules_clear(&counts);
    return ok;
}
