/* Chooses each page's likely next pages. */
#include "hints/choice.h"

#include <mine/next.h>

/* The predictor learned from crawlers too. It is asked only about pages that are mostly people's.
 */
#define PEOPLES_SHARE 0.9

typedef struct {
    const hint_gate *gate;
    odds_sum *sum;
    mine_predictor *predictor; /* NULL if the model has none. */
    ranking next;
    list_builder lists;
} page_chooser;

static bool is_peoples(const mine_model *model, uint32_t page, double views)
{
    return page >= model->embedded.objects.count ||
           views >= PEOPLES_SHARE * model->embedded.views[page];
}

/* A prefetch helps only if the page links to it, so a guess must be a click that someone made. */
static bool ask_predictor(page_chooser *from, uint32_t page)
{
    const hint_gate *gate = from->gate;
    const hint_list clicked =
        hint_list_of(&gate->hints->browsing->tables[BROWSING_CLICKS].objects, page);
    const mine_next_pages next =
        clicked.count ? mine_predictor_after_page(from->predictor, page) : (mine_next_pages){0};
    for (uint32_t i = 0; i < next.count; i++) {
        const ranked_object guess = {(double)next.goes_on * next.guesses[i].probability,
                                     next.guesses[i].page};
        if (guess.value >= gate->options->prefetch.probability &&
            hint_list_has(clicked, guess.object) && !ARRAY_PUSH(&from->next, guess, gate->error))
            return false;
    }
    return true;
}

static bool find_next(page_chooser *from, uint32_t page, double views)
{
    const hint_gate *gate = from->gate;
    from->next.count = 0;
    if (from->predictor && is_peoples(gate->hints->model, page, views))
        return ask_predictor(from, page);
    odds_add_page(from->sum, gate->hints, BROWSING_CLICKS, page, 1 / views);
    return odds_take(from->sum, choice_threshold(&gate->options->prefetch, views), &from->next,
                     gate->error);
}

static bool choose_for_page(page_chooser *from, uint32_t page)
{
    const hint_gate *gate = from->gate;
    const double views = browsing_views(gate->hints, BROWSING_CLICKS, page);
    if (views == 0 || views < gate->options->min_views || !gate_admits_page(gate, page))
        return true;
    if (!find_next(from, page, views))
        return false;
    ranking_sort(&from->next);
    const mine_text host = hint_address(gate->hints, page).host;
    hint_room room = room_for(gate->options, MINE_HINT_PREFETCH);
    for (size_t i = 0; i < from->next.count; i++) {
        const ranked_object guess = from->next.items[i];
        if (guess.object != page &&
            room_take(&room, gate, MINE_HINT_PREFETCH, guess.object, host) &&
            !list_add(&from->lists, guess.object, (float)guess.value, gate->error))
            return false;
    }
    return true;
}

bool choose_prefetches(const hint_gate *gate, odds_sum *sum)
{
    const mine_model *model = gate->hints->model;
    page_chooser from = {.gate = gate, .sum = sum};
    bool ok =
        !mine_model_predicts(model) || (from.predictor = mine_predictor_new(model, gate->error));
    for (uint32_t page = 0; ok && page < mine_strings_count(model->objects); page++)
        ok = choose_for_page(&from, page) && list_close(&from.lists, LIST_AS_ADDED, gate->error);
    mine_predictor_free(from.predictor);
    free(from.next.items);
    return lists_finish(&from.lists, ok, &gate->hints->of_page[MINE_HINT_PREFETCH], gate->error);
}
