/* Chooses the Link headers: one for each URL group, and one for each page that differs from its
 * group. */
#include "hints/choice.h"

#include "base/text.h"
#include "session/counted_lists.h"
#include "session/entries.h"

/* Added to a probability, it ranks a file before every image. */
#define BLOCKING_BONUS 2.0

typedef struct {
    const hint_gate *gate;
    odds_sum *sum;
    mine_lists group_odds;
    ranking offered, of_views;
    id_array chosen;
} link_chooser;

static hint_list chosen_list(const link_chooser *from)
{
    return (hint_list){from->chosen.items, (uint32_t)from->chosen.count};
}

static hint_list links_of_group(const mine_hints *hints, mine_text name)
{
    const uint32_t place = odds_place_of(hints, name);
    return place == MINE_NONE ? (hint_list){0} : hint_list_of(&hints->group_links, place);
}

hint_list hint_links_of(const mine_hints *hints, mine_text name)
{
    const mine_strings *names = hints->model->objects;
    uint32_t page = mine_strings_find(names, name);
    if (page == MINE_NONE || !hints->has_links[page])
        page = mine_strings_find(names, text_head(name, text_find(name, '?')));
    return page != MINE_NONE && hints->has_links[page] ? hint_list_of(&hints->links, page)
                                                       : links_of_group(hints, name);
}

/* Fills `chosen` from `offered`, in which an object may be twice. */
static bool fill_header(link_chooser *from, mine_text host)
{
    const mine_hints *hints = from->gate->hints;
    for (size_t i = 0; i < from->offered.count; i++) {
        ranked_object *offer = &from->offered.items[i];
        if (blocks_rendering(mine_url_type(hint_address(hints, offer->object).target)))
            offer->value += BLOCKING_BONUS;
    }
    ranking_sort(&from->offered);
    hint_room room = room_for(from->gate->options, MINE_HINT_PRELOAD);
    from->chosen.count = 0;
    for (size_t i = 0; i < from->offered.count; i++) {
        const uint32_t object = from->offered.items[i].object;
        if (preload_parameters(hint_address(hints, object).target) &&
            !hint_list_has(chosen_list(from), object) &&
            room_take(&room, from->gate, MINE_HINT_PRELOAD, object, host) &&
            !ARRAY_PUSH(&from->chosen, object, from->gate->error))
            return false;
    }
    from->offered.count = 0;
    return true;
}

static bool choose_for_groups(link_chooser *from)
{
    mine_hints *hints = from->gate->hints;
    mine_error *error = from->gate->error;
    const mine_lists *odds = &from->group_odds;
    list_builder links = {.unweighted = true};
    bool ok = true;
    for (uint32_t place = 0; ok && place < odds->count; place++) {
        for (uint32_t i = odds->start[place]; ok && i < odds->start[place + 1]; i++)
            ok = odds->weight[i] < (float)from->gate->options->preload.probability ||
                 ARRAY_PUSH(&from->offered, ((ranked_object){odds->weight[i], odds->item[i]}),
                            error);
        const uint32_t host = place / mine_strings_count(hints->groups);
        ok = ok && fill_header(from, mine_strings_get(hints->hosts, host)) &&
             list_add_whole(&links, from->chosen.items, (uint32_t)from->chosen.count, error);
    }
    return lists_finish(&links, ok, &hints->group_links, error);
}

static bool choose_for_page(link_chooser *from, uint32_t page, list_builder *own)
{
    const hint_gate *gate = from->gate;
    mine_hints *hints = gate->hints;
    from->of_views.count = 0;
    const mine_hint_limits *limits = &gate->options->preload;
    const double views = browsing_views(hints, BROWSING_OBJECTS, page);
    odds_of_page(gate, from->sum, &from->group_odds, BROWSING_ENTRIES, page);
    bool ok = odds_take(from->sum, limits->probability, &from->offered, gate->error);
    odds_of_page(gate, from->sum, &from->group_odds, BROWSING_OBJECTS, page);
    ok = ok && odds_take(from->sum, choice_threshold(limits, views), &from->of_views, gate->error);
    for (size_t i = 0; ok && i < from->of_views.count; i++)
        ok = ARRAY_PUSH(&from->offered, from->of_views.items[i], gate->error);
    ok = ok && fill_header(from, hint_address(hints, page).host);
    for (size_t i = 0; ok && i < from->of_views.count; i++) {
        const ranked_object need = from->of_views.items[i];
        ok = !hint_list_has(chosen_list(from), need.object) ||
             list_add(own, need.object, (float)need.value, gate->error);
    }
    /* nginx looks for a page with a query under its path next, and only then in its group. */
    const mine_text name = mine_strings_get(hints->model->objects, page);
    hints->has_links[page] =
        text_find(name, '?') < name.length
            ? from->chosen.count > 0
            : !hint_lists_match(chosen_list(from), links_of_group(hints, name));
    return ok;
}

static bool was_seen_enough(const hint_gate *gate, uint32_t page)
{
    const double views = MAX(browsing_views(gate->hints, BROWSING_OBJECTS, page),
                             browsing_views(gate->hints, BROWSING_ENTRIES, page));
    return views > 0 && views >= gate->options->min_views;
}

static bool choose_for_pages(link_chooser *from)
{
    mine_hints *hints = from->gate->hints;
    mine_error *error = from->gate->error;
    const uint32_t count = mine_strings_count(hints->model->objects);
    list_builder links = {.unweighted = true};
    list_builder own = {0};
    bool ok = (hints->has_links = NEW(bool, count, error)) != NULL;
    for (uint32_t page = 0; ok && page < count; page++) {
        if (was_seen_enough(from->gate, page) && gate_admits_page(from->gate, page))
            ok = choose_for_page(from, page, &own);
        const uint32_t length = hints->has_links[page] ? (uint32_t)from->chosen.count : 0;
        ok = ok && list_add_whole(&links, from->chosen.items, length, error) &&
             list_close(&own, LIST_BY_WEIGHT, error);
    }
    ok = lists_finish(&links, ok, &hints->links, error);
    return lists_finish(&own, ok, &hints->of_page[MINE_HINT_PRELOAD], error);
}

bool choose_preloads(const hint_gate *gate, odds_sum *sum)
{
    link_chooser from = {.gate = gate, .sum = sum};
    const bool ok = odds_of_groups(gate, sum, &from.group_odds) && choose_for_groups(&from) &&
                    choose_for_pages(&from);
    mine_lists_clear(&from.group_odds);
    free(from.offered.items);
    free(from.of_views.items);
    free(from.chosen.items);
    return ok;
}
