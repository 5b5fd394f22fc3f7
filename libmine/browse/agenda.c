#include "browse/agenda.h"

bool agenda_init(agenda *list, const mine_workload *workload, mine_error *error)
{
    *list = (agenda){.place = NEW(uint32_t, workload->object_count, error)};
    return list->place != NULL;
}

void agenda_clear(agenda *list)
{
    free(list->items.items);
    free(list->pages.items);
    free(list->place);
    *list = (agenda){0};
}

/* The object's item, which is added with a probability of 0 if it is new; NULL on failure. */
static agenda_item *item_of(agenda *list, uint32_t object, mine_error *error)
{
    if (list->place[object] == 0) {
        const agenda_item item = {object, MINE_NONE, (uint32_t)list->items.count, 0};
        if (!ARRAY_PUSH(&list->items, item, error))
            return NULL;
        list->place[object] = item.rank + 1;
    }
    return &list->items.items[list->place[object] - 1];
}

static bool add_pages(agenda *list, const mine_workload *workload, uint32_t menu, float reach,
                      float threshold, mine_error *error)
{
    const index_range links = workload_menu_links(workload, menu);
    for (uint32_t i = links.first; i < links.end; i++) {
        const site_link link = workload->links.items[i];
        const float probability = reach * link.probability;
        if (probability < threshold)
            break;
        agenda_item *item = item_of(list, link.page, error);
        if (!item)
            return false;
        if (item->menu == MINE_NONE)
            item->menu = link.menu;
        item->probability = MAX(item->probability, probability);
    }
    return true;
}

static bool add_embedded(agenda *list, const mine_lists *embedded, agenda_item page,
                         mine_error *error)
{
    if (page.object >= embedded->count)
        return true;
    for (uint32_t i = embedded->start[page.object]; i < embedded->start[page.object + 1]; i++) {
        agenda_item *item = item_of(list, embedded->item[i], error);
        if (!item)
            return false;
        item->probability = MIN(item->probability + page.probability * embedded->weight[i], 1);
    }
    return true;
}

/* Keeps the items so far as they are now, since the next step may raise their probabilities. */
static bool remember_pages(agenda *list, mine_error *error)
{
    list->pages.count = 0;
    for (size_t i = 0; i < list->items.count; i++)
        if (!ARRAY_PUSH(&list->pages, list->items.items[i], error))
            return false;
    return true;
}

bool agenda_gather(agenda *list, const mine_workload *workload, uint32_t view,
                   const mine_fetch *fetch, mine_error *error)
{
    const float threshold = (float)fetch->threshold;
    const index_range menus = workload_view_menus(workload, view);
    bool ok = true;
    list->items.count = 0;
    for (uint32_t i = menus.first; ok && i < menus.end; i++)
        ok = add_pages(list, workload, workload->view_menus.items[i], 1, threshold, error);
    for (uint32_t hop = 1; ok && hop < fetch->hops; hop++) {
        ok = remember_pages(list, error);
        for (size_t i = 0; ok && i < list->pages.count; i++) {
            const agenda_item page = list->pages.items[i];
            ok = page.menu == MINE_NONE ||
                 add_pages(list, workload, page.menu, page.probability, threshold, error);
        }
    }
    ok = ok && remember_pages(list, error);
    for (size_t i = 0; ok && i < list->pages.count; i++)
        ok = add_embedded(list, &workload->embedded, list->pages.items[i], error);

    size_t kept = 0;
    for (size_t i = 0; i < list->items.count; i++) {
        const agenda_item item = list->items.items[i];
        list->place[item.object] = 0;
        if (item.probability >= threshold)
            list->items.items[kept++] = item;
    }
    list->items.count = kept;
    return ok;
}

static int compare_items(const void *left, const void *right)
{
    const agenda_item *a = left, *b = right;
    if (a->probability != b->probability)
        return a->probability > b->probability ? -1 : 1;
    return (a->rank > b->rank) - (a->rank < b->rank);
}

void agenda_sort(agenda *list)
{
    if (list->items.count > 1)
        qsort(list->items.items, list->items.count, sizeof(agenda_item), compare_items);
}
