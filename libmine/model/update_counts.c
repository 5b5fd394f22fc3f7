/* Updating the rules and the embedded table. */
#include "model/rules.h"
#include "model/rules_count.h"
#include "model/update.h"
#include "session/counted_lists.h"
#include "session/embedded.h"

/* Adds up weighted lists of objects. */
typedef struct {
    const model_legacy *legacy;
    id_tally seen;
    double *weight; /* By object; 0 for those not seen. */
    list_builder lists;
} list_adder;

static bool adder_init(list_adder *adder, const model_legacy *legacy, mine_error *error)
{
    const uint32_t objects = legacy->object_count;
    *adder = (list_adder){.legacy = legacy, .weight = NEW(double, objects, error)};
    return adder->weight && tally_init(&adder->seen, objects, error);
}

static bool adder_finish(list_adder *adder, bool ok, mine_lists *lists, mine_error *error)
{
    tally_clear(&adder->seen);
    free(adder->weight);
    return lists_finish(&adder->lists, ok, lists, error);
}

static void add_new(list_adder *adder, const mine_lists *lists, uint32_t list)
{
    for (uint32_t i = lists->start[list]; i < lists->start[list + 1]; i++) {
        tally_add(&adder->seen, lists->item[i]);
        adder->weight[lists->item[i]] += lists->weight[i];
    }
}

static void add_old(list_adder *adder, const mine_lists *lists, uint32_t list)
{
    for (uint32_t i = lists->start[list]; i < lists->start[list + 1]; i++) {
        const uint32_t object = adder->legacy->new_id[lists->item[i]];
        if (object == MINE_NONE)
            continue;
        tally_add(&adder->seen, object);
        adder->weight[object] += adder->legacy->fade * lists->weight[i];
    }
}

static bool close_sum(list_adder *adder, mine_error *error)
{
    for (uint32_t i = 0; i < adder->seen.seen_count; i++) {
        const uint32_t object = adder->seen.seen[i];
        if (adder->weight[object] >= FAINTEST_COUNT &&
            !list_add(&adder->lists, object, (float)adder->weight[object], error))
            return false;
        adder->weight[object] = 0;
    }
    tally_reset(&adder->seen);
    return list_close(&adder->lists, LIST_BY_WEIGHT, error);
}

static int compare_floats(const void *left, const void *right)
{
    const float a = *(const float *)left;
    const float b = *(const float *)right;
    return (a > b) - (a < b);
}

/* Finds the count that those below the support must exceed, if they are to fit their limit. */
static bool find_cutoff(const mine_lists *lists, const float *totals, uint32_t support,
                        float *cutoff, mine_error *error)
{
    const size_t entries = lists->start[lists->count];
    ARRAY(float) rare = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < entries + (totals ? lists->count : 0); i++) {
        const float count = i < entries ? lists->weight[i] : totals[i - entries];
        ok = reaches_support(support, count) || ARRAY_PUSH(&rare, count, error);
    }
    *cutoff = 0;
    if (ok && rare.count > RARE_COUNT_LIMIT) {
        qsort(rare.items, rare.count, sizeof *rare.items, compare_floats);
        *cutoff = rare.items[rare.count - RARE_COUNT_LIMIT - 1];
    }
    free(rare.items);
    return ok;
}

static void drop_up_to(mine_lists *lists, float cutoff)
{
    for (uint32_t list = 0, read = 0, kept = 0; list < lists->count; list++) {
        for (; read < lists->start[list + 1]; read++) {
            lists->item[kept] = lists->item[read];
            lists->weight[kept] = lists->weight[read];
            kept += lists->weight[read] > cutoff;
        }
        lists->start[list + 1] = kept;
    }
}

static bool bound_embedded(mine_embedded *counts, uint32_t support, mine_error *error)
{
    float cutoff;
    if (!find_cutoff(&counts->objects, NULL, support, &cutoff, error))
        return false;
    drop_up_to(&counts->objects, cutoff);
    return true;
}

static bool bound_rules(mine_rules *counts, uint32_t support, mine_error *error)
{
    float cutoff;
    uint32_t *kept = NEW(uint32_t, counts->contexts.count, error);
    uint32_t count = 0;
    bool ok = kept && find_cutoff(&counts->next, counts->occurrences, support, &cutoff, error);
    if (ok && cutoff > 0) {
        drop_up_to(&counts->next, cutoff);
        for (uint32_t context = 0; context < counts->contexts.count; context++) {
            kept[count] = context;
            counts->occurrences[count] = counts->occurrences[context];
            count += counts->occurrences[context] > cutoff;
        }
        ok = lists_select(&counts->contexts, kept, count, error) &&
             lists_select(&counts->next, kept, count, error);
    }
    free(kept);
    return ok;
}

bool update_pair_counts(mine_embedded *counts, const mine_embedded *before,
                        const model_legacy *legacy, const mine_visits *visits, uint32_t support,
                        mine_error *error)
{
    const uint32_t objects = legacy->object_count;
    mine_embedded fresh = {0};
    list_adder adder;
    uint32_t *old_id = new_ids(objects, error);
    bool ok = adder_init(&adder, legacy, error) && old_id &&
              (counts->views = NEW(float, objects, error)) &&
              embedded_count(&fresh, visits, 1, 0, error);
    for (uint32_t page = 0; ok && page < before->objects.count; page++)
        if (legacy->new_id[page] != MINE_NONE)
            old_id[legacy->new_id[page]] = page;
    for (uint32_t page = 0; ok && page < objects; page++) {
        double views = 0;
        if (page < fresh.objects.count) {
            add_new(&adder, &fresh.objects, page);
            views += fresh.views[page];
        }
        if (old_id[page] != MINE_NONE) {
            add_old(&adder, &before->objects, old_id[page]);
            views += legacy->fade * before->views[old_id[page]];
        }
        counts->views[page] = (float)views;
        ok = close_sum(&adder, error);
    }
    free(old_id);
    mine_embedded_clear(&fresh);
    return adder_finish(&adder, ok, &counts->objects, error) &&
           bound_embedded(counts, support, error);
}

bool update_embedded(mine_model *model, const model_legacy *legacy, const mine_visits *visits,
                     mine_thresholds thresholds, mine_error *error)
{
    const mine_model *old = legacy->old;
    const mine_embedded *before =
        old->embedded_counts.views ? &old->embedded_counts : &old->embedded;
    return update_pair_counts(&model->embedded_counts, before, legacy, visits, thresholds.support,
                              error) &&
           embedded_choose(&model->embedded, &model->embedded_counts, thresholds, error);
}

typedef struct {
    uint32_t order;
    list_adder next;
    list_builder contexts;
    ARRAY(float) occurrences;
    mine_rules fresh;
    bool *merged; /* By context of `fresh`. */
} rule_adder;

/* Adds a context with its counts in the old rules and in the fresh ones; either may be MINE_NONE.
 */
static bool add_context(rule_adder *adder, const uint32_t *pages, uint32_t length,
                        const mine_rules *before, uint32_t old, uint32_t fresh, mine_error *error)
{
    const double occurrences =
        (old == MINE_NONE ? 0 : adder->next.legacy->fade * before->occurrences[old]) +
        (fresh == MINE_NONE ? 0 : adder->fresh.occurrences[fresh]);
    if (occurrences < FAINTEST_COUNT)
        return true;
    if (old != MINE_NONE)
        add_old(&adder->next, &before->next, old);
    if (fresh != MINE_NONE) {
        add_new(&adder->next, &adder->fresh.next, fresh);
        adder->merged[fresh] = true;
    }
    return list_add_whole(&adder->contexts, pages, length, error) &&
           ARRAY_PUSH(&adder->occurrences, (float)occurrences, error) &&
           close_sum(&adder->next, error);
}

static bool add_old_context(rule_adder *adder, const mine_rules *before, uint32_t old,
                            mine_error *error)
{
    const uint32_t length = list_length(&before->contexts, old);
    if (length > adder->order)
        return true;
    uint32_t pages[MINE_ORDER_LIMIT];
    for (uint32_t i = 0; i < length; i++) {
        pages[i] = adder->next.legacy->new_id[list_items(&before->contexts, old)[i]];
        if (pages[i] == MINE_NONE)
            return true;
    }
    return add_context(adder, pages, length, before, old, rules_find(&adder->fresh, pages, length),
                       error);
}

bool update_rule_counts(mine_rules *counts, const mine_rules *before, const model_legacy *legacy,
                        const mine_visits *visits, uint32_t order, uint32_t support,
                        mine_error *error)
{
    rule_adder adder = {.order = order, .contexts = {.unweighted = true}};
    const mine_lists *fresh = &adder.fresh.contexts;
    bool ok = adder_init(&adder.next, legacy, error) &&
              rules_count(&adder.fresh, visits, order, 1, 0, error) &&
              (adder.merged = NEW(bool, fresh->count, error));
    for (uint32_t context = 0; ok && context < before->contexts.count; context++)
        ok = add_old_context(&adder, before, context, error);
    for (uint32_t context = 0; ok && context < fresh->count; context++)
        ok = adder.merged[context] ||
             add_context(&adder, list_items(fresh, context), list_length(fresh, context), before,
                         MINE_NONE, context, error);
    free(adder.merged);
    mine_rules_clear(&adder.fresh);

    counts->order = order;
    counts->occurrences = adder.occurrences.items;
    ok = lists_finish(&adder.contexts, ok, &counts->contexts, error);
    return adder_finish(&adder.next, ok, &counts->next, error) &&
           bound_rules(counts, support, error) && rules_sort(counts, error);
}

bool update_rules(mine_model *model, const model_legacy *legacy, const mine_visits *visits,
                  const mine_rule_options *options, mine_error *error)
{
    return update_rule_counts(&model->rule_counts, legacy_rule_counts(legacy), legacy, visits,
                              options->order, options->thresholds.support, error) &&
           rules_choose(&model->rules, &model->rule_counts, options->thresholds, error);
}
