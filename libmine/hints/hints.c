/* Makes and frees the hints of a model. */
#include "hints/choice.h"

#include <mine/next.h>

#include "model/browsing.h"

mine_hint_options mine_hint_defaults(void)
{
    return (mine_hint_options){.preload = {.probability = 0.5, .count = 8, .bytes = 1 << 20},
                               .prefetch = {.probability = 0.3, .count = 2, .bytes = 1 << 20},
                               .min_views = 3,
                               .object_bytes = UINT64_MAX,
                               .warm_size = "10%",
                               .min_clients = MINE_MIN_CLIENTS,
                               .header_bytes = 990};
}

mine_hint_options mine_hint_defaults_for(const mine_model *model)
{
    mine_hint_options options = mine_hint_defaults();
    if (mine_model_predicts(model))
        options.prefetch.probability = 0.2;
    return options;
}

static bool check_hosts(const hint_gate *gate)
{
    for (uint32_t object = 0; object < mine_strings_count(gate->hints->model->objects); object++)
        if (gate_has_host(gate, hint_address(gate->hints, object)))
            return true;
    return !gate->options->hosts ||
           MINE_FAIL(gate->error, MINE_BAD_USAGE,
                     "--host: the model has nothing on '%s'; `modeldump --section objects` lists "
                     "what it has",
                     gate->options->hosts);
}

mine_hints *mine_hints_new(const mine_model *model, const mine_hint_options *options,
                           mine_error *error)
{
    mine_hints *hints = NEW(mine_hints, 1, error);
    if (!hints)
        return NULL;
    hints->model = model;
    hints->min_clients = options->min_clients;
    hints->browsing = model->browsing;
    if (!model->browsing)
        hints->browsing = hints->stand_in = browsing_stand_in(model, error);
    hint_gate gate = {.hints = hints, .options = options, .error = error};
    odds_sum sum = {0};
    const bool ok = hints->browsing && check_hosts(&gate) && gate_init(&gate) &&
                    odds_init(&sum, mine_strings_count(model->objects), error) &&
                    choose_warm(&gate) && choose_preloads(&gate, &sum) &&
                    choose_prefetches(&gate, &sum);
    odds_clear(&sum);
    gate_clear(&gate);
    if (ok)
        return hints;
    mine_hints_free(hints);
    return NULL;
}

void mine_hints_free(mine_hints *hints)
{
    if (!hints)
        return;
    browsing_free(hints->stand_in);
    free(hints->current);
    for (size_t kind = 0; kind < COUNT_OF(hints->of_page); kind++)
        mine_lists_clear(&hints->of_page[kind]);
    free(hints->has_links);
    mine_lists_clear(&hints->links);
    mine_strings_free(hints->hosts);
    mine_strings_free(hints->groups);
    mine_lists_clear(&hints->group_links);
    free(hints->warm.items);
    free(hints);
}
