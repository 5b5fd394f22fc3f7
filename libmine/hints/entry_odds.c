#include "hints/entry_odds.h"

#include <math.h>

#include "base/text.h"
#include "log/groups.h"

/* Odds from the level above count as so many entries. */
#define PRIOR_ENTRIES 2.0
/* A group speaks for pages that are rare or new, so a busy page counts as no more than this. */
#define ENTRIES_A_PAGE 5.0
/* Fewer pages say nothing about others. */
#define FEWEST_PAGES 3
#define FAINTEST_ODDS 0.01

bool odds_init(odds_sum *sum, uint32_t object_count, mine_error *error)
{
    *sum = (odds_sum){.value = NEW(double, object_count, error)};
    return sum->value && tally_init(&sum->seen, object_count, error);
}

void odds_clear(odds_sum *sum)
{
    tally_clear(&sum->seen);
    free(sum->value);
}

static void add_list(odds_sum *sum, const mine_hints *hints, const mine_lists *lists, uint32_t list,
                     double factor)
{
    for (uint32_t i = lists->start[list]; i < lists->start[list + 1]; i++) {
        const uint32_t object = hints->current[lists->item[i]];
        tally_add(&sum->seen, object);
        sum->value[object] += factor * lists->weight[i];
    }
}

void odds_add_page(odds_sum *sum, const mine_hints *hints, browsing_table table, uint32_t page,
                   double factor)
{
    if (page < hints->browsing->count)
        add_list(sum, hints, &hints->browsing->tables[table].objects, page, factor);
}

static void forget(odds_sum *sum)
{
    for (uint32_t i = 0; i < sum->seen.seen_count; i++)
        sum->value[sum->seen.seen[i]] = 0;
    tally_reset(&sum->seen);
}

bool odds_take(odds_sum *sum, double least, ranking *ranked, mine_error *error)
{
    bool ok = true;
    for (uint32_t i = 0; i < sum->seen.seen_count; i++) {
        const uint32_t object = sum->seen.seen[i];
        /* Rounded, so that 3 of 10 is not just short of 0.3. */
        const ranked_object odds = {MIN(round(sum->value[object] * 1e6) / 1e6, 1), object};
        ok = ok && (odds.value < least || odds.value == 0 || ARRAY_PUSH(ranked, odds, error));
    }
    forget(sum);
    return ok;
}

uint32_t odds_place_of(const mine_hints *hints, mine_text name)
{
    const uint32_t host = mine_strings_find(hints->hosts, address_of(name).host);
    return host == MINE_NONE
               ? MINE_NONE
               : host * mine_strings_count(hints->groups) + group_of(hints->groups, name);
}

void odds_of_page(const hint_gate *gate, odds_sum *sum, const mine_lists *group_odds,
                  browsing_table table, uint32_t page)
{
    const mine_hints *hints = gate->hints;
    const uint32_t place = odds_place_of(hints, mine_strings_get(hints->model->objects, page));
    const double prior = place != MINE_NONE && list_length(group_odds, place) ? PRIOR_ENTRIES : 0;
    double views = browsing_views(hints, table, page);
    views = views >= MAX(gate->options->min_views, 2) ? views : 0;
    if (views > 0)
        odds_add_page(sum, hints, table, page, 1 / (views + prior));
    if (prior > 0 && table == BROWSING_ENTRIES)
        add_list(sum, hints, group_odds, place, prior / (views + prior));
}

typedef struct {
    const hint_gate *gate;
    odds_sum *sum;
    id_array pages;      /* Those that had entries. */
    mine_lists members;  /* By host and group: places in `pages`. */
    uint32_t *spread;    /* By object: the groups that need it. The rest of the site counts as 2. */
    ranking site, group; /* The odds in hand. */
    list_builder odds;
} group_learner;

static void add_members(const group_learner *from, uint32_t place, double *entries)
{
    const mine_hints *hints = from->gate->hints;
    const hint_list members = hint_list_of(&from->members, place);
    for (uint32_t i = 0; i < members.count; i++) {
        const uint32_t page = from->pages.items[members.objects[i]];
        const double own = browsing_views(hints, BROWSING_ENTRIES, page);
        odds_add_page(from->sum, hints, BROWSING_ENTRIES, page, MIN(own, ENTRIES_A_PAGE) / own);
        *entries += MIN(own, ENTRIES_A_PAGE);
    }
}

/* Turns counts into shares of `entries`. What a single page needs is that page's own. */
static void share_out(odds_sum *sum, double entries)
{
    for (uint32_t i = 0; i < sum->seen.seen_count; i++) {
        const uint32_t object = sum->seen.seen[i];
        sum->value[object] = sum->seen.count[object] > 1 ? sum->value[object] / entries : 0;
    }
}

/* Likewise, what a single group needs is that group's own. */
static bool learn_site(group_learner *from, uint32_t first, uint32_t groups)
{
    odds_sum *sum = from->sum;
    double entries = 0;
    for (uint32_t group = 0; group < groups; group++) {
        add_members(from, first + group, &entries);
        for (uint32_t i = 0; i < sum->seen.seen_count; i++)
            from->spread[sum->seen.seen[i]] += group + 1 < groups ? 1 : 2;
        forget(sum);
    }
    entries = 0;
    for (uint32_t group = 0; group < groups; group++)
        add_members(from, first + group, &entries);
    share_out(sum, entries);
    for (uint32_t i = 0; i < sum->seen.seen_count; i++) {
        const uint32_t object = sum->seen.seen[i];
        sum->value[object] = from->spread[object] > 1 ? sum->value[object] : 0;
        from->spread[object] = 0;
    }
    from->site.count = 0;
    return odds_take(sum, FAINTEST_ODDS, &from->site, from->gate->error);
}

static bool learn_group(group_learner *from, uint32_t place)
{
    mine_error *error = from->gate->error;
    const double prior = from->site.count ? PRIOR_ENTRIES : 0;
    double entries = 0;
    if (list_length(&from->members, place) >= FEWEST_PAGES) {
        add_members(from, place, &entries);
        share_out(from->sum, entries + prior);
    }
    for (size_t i = 0; i < from->site.count; i++) {
        const ranked_object odds = from->site.items[i];
        tally_add(&from->sum->seen, odds.object);
        from->sum->value[odds.object] += odds.value * prior / (entries + prior);
    }
    from->group.count = 0;
    bool ok = odds_take(from->sum, FAINTEST_ODDS, &from->group, error);
    for (size_t i = 0; ok && i < from->group.count; i++)
        ok = list_add(&from->odds, from->group.items[i].object, (float)from->group.items[i].value,
                      error);
    return ok && list_close(&from->odds, LIST_BY_WEIGHT, error);
}

/* Keeps the hosts that have enough pages and entries. */
static bool find_hosts(const group_learner *from)
{
    mine_hints *hints = from->gate->hints;
    mine_error *error = from->gate->error;
    mine_strings *all = mine_strings_new(error);
    uint32_t *pages = NEW(uint32_t, from->pages.count, error);
    double *entries = NEW(double, from->pages.count, error);
    bool ok = all && pages && entries && (hints->hosts = mine_strings_new(error));
    for (size_t i = 0; ok && i < from->pages.count; i++) {
        const mine_text name = hint_address(hints, from->pages.items[i]).host;
        const uint32_t host = mine_strings_add(all, name, error);
        if (!(ok = host != MINE_NONE))
            break;
        entries[host] += browsing_views(hints, BROWSING_ENTRIES, from->pages.items[i]);
        if (++pages[host] >= FEWEST_PAGES && entries[host] >= from->gate->options->min_views)
            ok = mine_strings_add(hints->hosts, name, error) != MINE_NONE;
    }
    free(entries);
    free(pages);
    mine_strings_free(all);
    return ok;
}

/* A folder's name gets into the configuration, so private URLs have no say in the groups. */
static bool find_groups(group_learner *from)
{
    mine_hints *hints = from->gate->hints;
    mine_error *error = from->gate->error;
    const mine_strings *names = hints->model->objects;
    double *weight = NEW(double, mine_strings_count(names), error);
    bool ok = weight != NULL;
    for (uint32_t page = 0; ok && page < mine_strings_count(names); page++) {
        const double entries = browsing_views(hints, BROWSING_ENTRIES, page);
        const site_address address = hint_address(hints, page);
        if (entries == 0 || !address_is_local(address) || !gate_has_host(from->gate, address))
            continue;
        weight[page] = mine_url_is_private(address.target) ? 0 : MIN(entries, ENTRIES_A_PAGE);
        ok = ARRAY_PUSH(&from->pages, page, error);
    }
    ok = ok && (hints->groups = groups_find(names, weight, error));
    free(weight);
    return ok;
}

/* Pages of other hosts go to one list more, at the end. */
static bool sort_members(group_learner *from, uint32_t places)
{
    const mine_hints *hints = from->gate->hints;
    uint32_t *place = NEW(uint32_t, from->pages.count, from->gate->error);
    for (size_t i = 0; place && i < from->pages.count; i++) {
        place[i] =
            odds_place_of(hints, mine_strings_get(hints->model->objects, from->pages.items[i]));
        place[i] = MIN(place[i], places);
    }
    const bool ok = place && lists_group(&from->members, place, (uint32_t)from->pages.count,
                                         places + 1, from->gate->error);
    free(place);
    return ok;
}

bool odds_of_groups(const hint_gate *gate, odds_sum *sum, mine_lists *odds)
{
    const mine_hints *hints = gate->hints;
    group_learner from = {
        gate, sum, .spread = NEW(uint32_t, mine_strings_count(hints->model->objects), gate->error)};
    bool ok = from.spread && find_groups(&from) && find_hosts(&from);
    const uint32_t groups = ok ? mine_strings_count(hints->groups) : 0;
    const uint32_t places = ok ? mine_strings_count(hints->hosts) * groups : 0;
    ok = ok && sort_members(&from, places);
    for (uint32_t first = 0; ok && first < places; first += groups) {
        ok = learn_site(&from, first, groups);
        for (uint32_t group = 0; ok && group < groups; group++)
            ok = learn_group(&from, first + group);
    }
    free(from.pages.items);
    mine_lists_clear(&from.members);
    free(from.spread);
    free(from.site.items);
    free(from.group.items);
    return lists_finish(&from.odds, ok, odds, gate->error);
}
