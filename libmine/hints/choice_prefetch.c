/* Chooses each page's likely next pages. */
#include "hints/choice.h"

static bool choose_for_page(const hint_gate *gate, odds_sum *sum, uint32_t page, ranking *next,
                            list_builder *lists)
{
    const double views = browsing_views(gate->hints, BROWSING_CLICKS, page);
    if (views == 0 || views < gate->options->min_views || !gate_admits_page(gate, page))
        return true;
    next->count = 0;
    odds_add_page(sum, gate->hints, BROWSING_CLICKS, page, 1 / views);
    if (!odds_take(sum, choice_threshold(&gate->options->prefetch, views), next, gate->error))
        return false;
    ranking_sort(next);
    const mine_text host = hint_address(gate->hints, page).host;
    hint_room room = room_for(gate->options, MINE_HINT_PREFETCH);
    for (size_t i = 0; i < next->count; i++) {
        const ranked_object guess = next->items[i];
        if (guess.object != page &&
            room_take(&room, gate, MINE_HINT_PREFETCH, guess.object, host) &&
            !list_add(lists, guess.object, (float)guess.value, gate->error))
            return false;
    }
    return true;
}

bool choose_prefetches(const hint_gate *gate, odds_sum *sum)
{
    mine_hints *hints = gate->hints;
    list_builder lists = {0};
    ranking next = {0};
    bool ok = true;
    for (uint32_t page = 0; ok && page < mine_strings_count(hints->model->objects); page++)
        ok = choose_for_page(gate, sum, page, &next, &lists) &&
             list_close(&lists, LIST_AS_ADDED, gate->error);
    free(next.items);
    return lists_finish(&lists, ok, &hints->of_page[MINE_HINT_PREFETCH], gate->error);
}
