/* N-gram rules (Yang, Zhang and Li, KDD 2001): choosing them from the counts, and matching them. */
#include "model/rules.h"

#include "session/counted_lists.h"

mine_rule_options mine_rule_defaults(void)
{
    return (mine_rule_options){
        .order = 3, .thresholds = {.support = 2, .probability = 0.05}, .predictor = true};
}

void mine_rules_clear(mine_rules *rules)
{
    mine_lists_clear(&rules->contexts);
    mine_lists_clear(&rules->next);
    free(rules->occurrences);
    *rules = (mine_rules){0};
}

bool rules_choose(mine_rules *chosen, const mine_rules *counts, mine_thresholds thresholds,
                  mine_error *error)
{
    *chosen = (mine_rules){.order = counts->order,
                           .occurrences = NEW(float, counts->contexts.count, error)};
    list_builder contexts = {.unweighted = true};
    list_builder next = {0};
    bool ok = chosen->occurrences != NULL;
    for (uint32_t context = 0, kept = 0; ok && context < counts->contexts.count; context++) {
        ok = list_add_passing(&next, &counts->next, context, counts->occurrences[context],
                              thresholds, error);
        if (!ok || next.open.count == 0)
            continue;
        chosen->occurrences[kept++] = counts->occurrences[context];
        ok = list_close(&next, LIST_AS_ADDED, error) &&
             list_add_whole(&contexts, list_items(&counts->contexts, context),
                            list_length(&counts->contexts, context), error);
    }
    ok = lists_finish(&contexts, ok, &chosen->contexts, error);
    ok = lists_finish(&next, ok, &chosen->next, error);
    if (!ok)
        mine_rules_clear(chosen);
    return ok;
}

static int context_compare(const mine_lists *contexts, uint32_t context, const uint32_t *pages,
                           uint32_t count)
{
    if (list_length(contexts, context) != count)
        return list_length(contexts, context) < count ? -1 : 1;
    const uint32_t *items = list_items(contexts, context);
    for (uint32_t i = 0; i < count; i++)
        if (items[i] != pages[i])
            return items[i] < pages[i] ? -1 : 1;
    return 0;
}

uint32_t rules_find(const mine_rules *rules, const uint32_t *pages, uint32_t count)
{
    for (uint32_t low = 0, high = rules->contexts.count; low < high;) {
        const uint32_t middle = low + (high - low) / 2;
        const int order = context_compare(&rules->contexts, middle, pages, count);
        if (order == 0)
            return middle;
        if (order < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return MINE_NONE;
}

uint32_t mine_rules_match(const mine_rules *rules, const uint32_t *pages, uint32_t count)
{
    uint32_t context = MINE_NONE;
    for (uint32_t length = MIN(count, rules->order); length > 0 && context == MINE_NONE; length--)
        context = rules_find(rules, pages + count - length, length);
    return context;
}

static int compare_contexts(const void *left, const void *right, void *contexts)
{
    const uint32_t other = *(const uint32_t *)right;
    const int order = context_compare(contexts, *(const uint32_t *)left,
                                      list_items(contexts, other), list_length(contexts, other));
    return order ? order : compare_ids(left, right);
}

bool rules_sort(mine_rules *rules, mine_error *error)
{
    const uint32_t count = rules->contexts.count;
    uint32_t *order = NEW(uint32_t, count, error);
    float *occurrences = NEW(float, count, error);
    bool ok = order && occurrences;
    if (ok) {
        for (uint32_t i = 0; i < count; i++)
            order[i] = i;
        qsort_r(order, count, sizeof *order, compare_contexts, &rules->contexts);
        for (uint32_t i = 0; i < count; i++)
            occurrences[i] = rules->occurrences[order[i]];
        free(rules->occurrences);
        rules->occurrences = occurrences;
        ok = lists_select(&rules->contexts, order, count, error) &&
             lists_select(&rules->next, order, count, error);
    } else {
        free(occurrences);
    }
    free(order);
    return ok;
}
