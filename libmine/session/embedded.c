/* The page-object table. */
#include <mine/url.h>

#include "session/lists.h"

mine_thresholds mine_embedded_defaults(void)
{
    return (mine_thresholds){.support = 2, .probability = 0.1};
}

void mine_embedded_clear(mine_embedded *embedded)
{
    mine_lists_clear(&embedded->objects);
    free(embedded->views);
    embedded->views = NULL;
}

static bool add_page(list_builder *table, id_tally *tally, const mine_lists *view_objects,
                     const uint32_t *views, uint32_t view_count, mine_thresholds thresholds,
                     mine_error *error)
{
    tally_reset(tally);
    for (uint32_t v = 0; v < view_count; v++)
        for (uint32_t i = view_objects->start[views[v]]; i < view_objects->start[views[v] + 1]; i++)
            tally_add(tally, view_objects->item[i]);
    for (uint32_t i = 0; i < tally->seen_count; i++) {
        const uint32_t count = tally->count[tally->seen[i]];
        if (passes_thresholds(thresholds, count, view_count) &&
            !list_add(table, tally->seen[i], (float)count, error))
            return false;
    }
    return list_close(table, LIST_BY_WEIGHT, error);
}

bool mine_embedded_mine(mine_embedded *embedded, const mine_visits *visits,
                        mine_thresholds thresholds, mine_error *error)
{
    const uint32_t object_count = mine_strings_count(visits->objects);
    *embedded = (mine_embedded){.views = NEW(float, object_count, error)};
    mine_lists views = {0};
    list_builder table = {0};
    id_tally tally;
    bool ok = tally_init(&tally, object_count, error) && embedded->views &&
              lists_group(&views, visits->view_page, visits->view_count, object_count, error);
    for (uint32_t page = 0; ok && page < object_count; page++) {
        embedded->views[page] = (float)list_length(&views, page);
        ok = add_page(&table, &tally, &visits->view_objects, list_items(&views, page),
                      list_length(&views, page), thresholds, error);
    }
    tally_clear(&tally);
    mine_lists_clear(&views);
    ok = lists_finish(&table, ok, &embedded->objects, error);
    if (!ok)
        mine_embedded_clear(embedded);
    return ok;
}

bool mine_embedded_write(const mine_embedded *embedded, const mine_strings *objects,
                         mine_output *output, mine_table_format format, mine_error *error)
{
    mine_table *table = mine_table_open(output, format, "page object count probability", error);
    if (!table)
        return false;
    const mine_lists *lists = &embedded->objects;
    for (uint32_t page = 0; page < lists->count; page++) {
        for (uint32_t i = lists->start[page]; i < lists->start[page + 1]; i++) {
            mine_table_name(table, mine_strings_get(objects, page));
            mine_table_name(table, mine_strings_get(objects, lists->item[i]));
            mine_table_real(table, lists->weight[i], -1);
            mine_table_real(table, (double)lists->weight[i] / embedded->views[page], 6);
        }
    }
    return mine_table_finish(table, error);
}
