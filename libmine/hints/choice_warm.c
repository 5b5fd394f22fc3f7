/* Chooses the list that warms a cache. */
#include "hints/choice.h"

#include "base/text.h"

static bool parse_capacity(const hint_gate *gate)
{
    const mine_model *model = gate->hints->model;
    const mine_text text = mine_text_of(gate->options->warm_size);
    if (!text_ends_nocase(text, "%"))
        return mine_parse_size(text, &gate->hints->warm_capacity, gate->error);
    mine_share share;
    if (!mine_parse_share(text, &share, gate->error))
        return false;
    uint64_t total = 0;
    for (uint32_t object = 0; object < mine_strings_count(model->objects); object++)
        if (gate_has_host(gate, hint_address(gate->hints, object)))
            total += MIN(model->size[object], UINT64_MAX - total);
    gate->hints->warm_capacity = mine_share_of(share, total);
    return true;
}

/* The greedy answer to the knapsack: by requests for each byte, or for bytes, by requests. */
bool choose_warm(const hint_gate *gate)
{
    mine_hints *hints = gate->hints;
    const mine_model *model = hints->model;
    if (!parse_capacity(gate)) {
        mine_error_prefix(gate->error, "--size: ");
        return false;
    }
    ranking ranked = {0};
    bool ok = true;
    for (uint32_t object = 0; ok && object < mine_strings_count(model->objects); object++) {
        const site_address address = hint_address(hints, object);
        if (model->size[object] == 0 || !gate_has_host(gate, address) ||
            !gate_admits(gate, MINE_HINT_WARM, object, address.host))
            continue;
        const bool for_hits = gate->options->warm_goal == MINE_WARM_FOR_HITS;
        const double value =
            model->request_count[object] / (for_hits ? (double)model->size[object] : 1);
        ok = ARRAY_PUSH(&ranked, ((ranked_object){value, object}), gate->error);
    }
    ranking_sort(&ranked);
    for (size_t i = 0; ok && i < ranked.count; i++) {
        const uint64_t size = model->size[ranked.items[i].object];
        if (size > hints->warm_capacity - hints->warm_bytes)
            continue;
        hints->warm_bytes += size;
        ok = ARRAY_PUSH(&hints->warm, ranked.items[i].object, gate->error);
    }
    free(ranked.items);
    return ok;
}
