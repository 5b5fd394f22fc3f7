#include "base/lists.h"

#include <string.h>

void mine_lists_clear(mine_lists *lists)
{
    free(lists->start);
    free(lists->item);
    free(lists->weight);
    *lists = (mine_lists){0};
}

bool list_add(list_builder *builder, uint32_t item, float weight, mine_error *error)
{
    return ARRAY_PUSH(&builder->open, ((list_entry){item, weight}), error);
}

static int compare_items(const void *left, const void *right)
{
    return compare_ids(&((const list_entry *)left)->item, &((const list_entry *)right)->item);
}

static int compare_weights(const void *left, const void *right)
{
    const float a = ((const list_entry *)left)->weight;
    const float b = ((const list_entry *)right)->weight;
    return a != b ? (a < b) - (a > b) : compare_items(left, right);
}

static bool start_once(list_builder *builder, mine_error *error)
{
    return builder->ends.count > 0 ||
           (ARRAY_PUSH(&builder->ends, 0, error) && ARRAY_RESERVE(&builder->items, 1, error) &&
            (builder->unweighted || ARRAY_RESERVE(&builder->weights, 1, error)));
}

bool list_close_top(list_builder *builder, list_order order, size_t limit, mine_error *error)
{
    if (order != LIST_AS_ADDED && builder->open.count > 1)
        qsort(builder->open.items, builder->open.count, sizeof(list_entry),
              order == LIST_BY_ITEM ? compare_items : compare_weights);
    const size_t kept = MIN(builder->open.count, limit);
    builder->open.count = 0;
    if (builder->items.count + kept >= MINE_NONE)
        return MINE_FAIL(error, MINE_BAD_INPUT, "a table has over %u entries", MINE_NONE - 1);
    for (size_t i = 0; i < kept; i++) {
        const list_entry entry = builder->open.items[i];
        if (!ARRAY_PUSH(&builder->items, entry.item, error) ||
            (!builder->unweighted && !ARRAY_PUSH(&builder->weights, entry.weight, error)))
            return false;
    }
    return start_once(builder, error) &&
           ARRAY_PUSH(&builder->ends, (uint32_t)builder->items.count, error);
}

bool list_close(list_builder *builder, list_order order, mine_error *error)
{
    return list_close_top(builder, order, SIZE_MAX, error);
}

bool lists_finish(list_builder *builder, bool ok, mine_lists *lists, mine_error *error)
{
    ok = ok && start_once(builder, error);
    mine_lists built = {(uint32_t)builder->ends.count - 1, builder->ends.items,
                        builder->items.items, builder->weights.items};
    mine_lists_clear(ok ? lists : &built);
    if (ok)
        *lists = built;
    free(builder->open.items);
    *builder = (list_builder){0};
    return ok;
}

bool lists_select(mine_lists *lists, const uint32_t *from, uint32_t count, mine_error *error)
{
    list_builder chosen = {.unweighted = !lists->weight};
    bool ok = true;
    for (uint32_t list = 0; ok && list < count; list++) {
        const uint32_t old = from[list];
        const uint32_t end = old == MINE_NONE ? 0 : lists->start[old + 1];
        for (uint32_t i = old == MINE_NONE ? 0 : lists->start[old]; ok && i < end; i++)
            ok = list_add(&chosen, lists->item[i], lists->weight ? lists->weight[i] : 0, error);
        ok = ok && list_close(&chosen, LIST_AS_ADDED, error);
    }
    return lists_finish(&chosen, ok, lists, error);
}

bool lists_group(mine_lists *lists, const uint32_t *key, uint32_t count, uint32_t key_count,
                 mine_error *error)
{
    *lists = (mine_lists){key_count, NEW(uint32_t, (size_t)key_count + 1, error),
                          NEW(uint32_t, count, error), NULL};
    if (!lists->start || !lists->item) {
        mine_lists_clear(lists);
        return false;
    }
    for (uint32_t i = 0; i < count; i++)
        lists->start[key[i]]++;
    for (uint32_t k = 0; k < key_count; k++)
        lists->start[k + 1] += lists->start[k];
    for (uint32_t i = count; i-- > 0;)
        lists->item[--lists->start[key[i]]] = i;
    return true;
}

bool tally_init(id_tally *tally, uint32_t id_count, mine_error *error)
{
    *tally = (id_tally){NEW(uint32_t, id_count, error), NEW(uint32_t, id_count, error), 0};
    return tally->count && tally->seen;
}

void tally_reset(id_tally *tally)
{
    for (uint32_t i = 0; i < tally->seen_count; i++)
        tally->count[tally->seen[i]] = 0;
    tally->seen_count = 0;
}

void tally_clear(id_tally *tally)
{
    free(tally->count);
    free(tally->seen);
    *tally = (id_tally){0};
}
