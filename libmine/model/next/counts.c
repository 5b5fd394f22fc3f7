/* The predictor's counts have the shapes of rules and of the embedded table. So they are counted,
 * bounded, merged over ranks and faded by the same code, from visits that are made for it. */
#include "model/next/counts.h"

#include <string.h>

#include "model/next/fit.h"
#include "model/next/sources.h"
#include "model/rules_count.h"
#include "session/counted_lists.h"
#include "session/embedded.h"

#define ORDER 2
/* Counts below this are the rare ones, of which a model keeps a bounded number. */
#define SUPPORT 2
#define FIRST_INERTIA 2
#define UPDATE_INERTIA 20

/* Gives `steps`, a copy of the visits that borrows the rest, views of its own without reloads. */
static bool drop_reloads(mine_visits *steps, const mine_visits *visits, mine_error *error)
{
    steps->session_start = NEW(uint32_t, (size_t)visits->session_count + 1, error);
    steps->view_page = NEW(uint32_t, visits->view_count, error);
    steps->view_referrer = NEW(uint32_t, visits->view_count, error);
    steps->view_time = NEW(mine_time, visits->view_count, error);
    steps->view_objects = (mine_lists){0};
    if (!steps->session_start || !steps->view_page || !steps->view_referrer || !steps->view_time)
        return false;
    uint32_t count = 0;
    for (uint32_t session = 0; session < visits->session_count; session++) {
        const uint32_t first = visits->session_start[session];
        for (uint32_t view = first; view < visits->session_start[session + 1]; view++) {
            if (view > first && visits->view_page[view] == visits->view_page[view - 1])
                continue;
            const uint32_t referrer =
                visits->view_referrer ? visits->view_referrer[view] : MINE_NONE;
            steps->view_page[count] = visits->view_page[view];
            steps->view_referrer[count] =
                referrer == visits->view_page[view] ? MINE_NONE : referrer;
            steps->view_time[count++] = visits->view_time[view];
        }
        steps->session_start[session + 1] = count;
    }
    steps->view_count = count;
    return true;
}

/* The pages that go with a view, each once. */
static uint32_t partners_of(const mine_visits *steps, uint32_t session, uint32_t view,
                            mine_page_pairs kind, uint32_t partners[NEARBY_STEPS])
{
    if (kind == MINE_REFERRERS) {
        partners[0] = steps->view_referrer[view];
        return partners[0] != MINE_NONE;
    }
    const uint32_t reach =
        kind == MINE_NEARBY_PAGES ? NEARBY_STEPS : view == steps->session_start[session];
    uint32_t count = 0;
    for (uint32_t later = view + 1;
         later - view <= reach && later < steps->session_start[session + 1]; later++) {
        bool repeats = false;
        for (uint32_t between = view; between < later; between++)
            repeats |= steps->view_page[between] == steps->view_page[later];
        if (!repeats)
            partners[count++] = steps->view_page[later];
    }
    return count;
}

static bool list_partners(mine_visits *steps, mine_page_pairs kind, mine_error *error)
{
    list_builder lists = {.unweighted = true};
    bool ok = true;
    for (uint32_t session = 0; session < steps->session_count; session++) {
        for (uint32_t view = steps->session_start[session];
             ok && view < steps->session_start[session + 1]; view++) {
            uint32_t partners[NEARBY_STEPS];
            const uint32_t count = partners_of(steps, session, view, kind, partners);
            ok = list_add_whole(&lists, partners, count, error);
        }
    }
    return lists_finish(&lists, ok, &steps->view_objects, error);
}

static bool count_all(mine_model *model, const model_legacy *legacy, mine_visits *steps,
                      mine_error *error)
{
    mine_next_counts *next = &model->next;
    const mine_next_counts *old = legacy ? &legacy->old->next : NULL;
    /* A model without a predictor hands on its rules, which are nearly the same counts. */
    bool ok = old ? update_rule_counts(&next->moves,
                                       old->moves.order ? &old->moves : legacy_rule_counts(legacy),
                                       legacy, steps, ORDER, SUPPORT, error)
                  : rules_count(&next->moves, steps, ORDER, SUPPORT, RARE_COUNT_LIMIT, error);
    for (uint32_t kind = 0; ok && kind < MINE_PAGE_PAIRS; kind++)
        ok = list_partners(steps, kind, error) &&
             (old ? update_pair_counts(&next->pairs[kind], &old->pairs[kind], legacy, steps,
                                       SUPPORT, error)
                  : embedded_count(&next->pairs[kind], steps, SUPPORT, RARE_COUNT_LIMIT, error));
    return ok;
}

bool next_mine(mine_model *model, const model_legacy *legacy, const mine_visits *visits,
               mine_error *error)
{
    const bool goes_on = legacy && legacy->old->next.moves.order;
    if (goes_on)
        memcpy(model->next.weights, legacy->old->next.weights, sizeof model->next.weights);
    else
        sources_start_weights(model->next.weights);
    mine_visits steps = *visits;
    const bool ok = drop_reloads(&steps, visits, error) &&
                    count_all(model, legacy, &steps, error) &&
                    next_fit(model, &steps, goes_on ? UPDATE_INERTIA : FIRST_INERTIA, error);
    free(steps.session_start);
    free(steps.view_page);
    free(steps.view_referrer);
    free(steps.view_time);
    mine_lists_clear(&steps.view_objects);
    return ok;
}
