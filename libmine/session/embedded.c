/* The page-object table. */
#include "session/embedded.h"

#include <mine/url.h>

#include "session/pair_counts.h"
#include "session/visits.h"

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

static bool count_pairs(pair_counts *counts, const mine_visits *visits, mine_error *error)
{
    const uint32_t object_count = mine_strings_count(visits->objects);
    const mine_lists *objects = &visits->view_objects;
    mine_lists views = {0};
    id_tally tally;
    bool ok = tally_init(&tally, object_count, error) &&
              lists_group(&views, visits->view_page, visits->view_count, object_count, error);
    for (uint32_t page = 0; ok && page < object_count; page++) {
        tally_reset(&tally);
        for (uint32_t v = views.start[page]; v < views.start[page + 1]; v++)
            for (uint32_t i = objects->start[views.item[v]]; i < objects->start[views.item[v] + 1];
                 i++)
                tally_add(&tally, objects->item[i]);
        ok = pair_counts_add(counts, page, &tally, object_count, error);
    }
    tally_clear(&tally);
    mine_lists_clear(&views);
    return ok && pair_counts_merge(counts, error);
}

bool embedded_count(mine_embedded *counts, const mine_visits *visits, uint32_t support,
                    size_t rare_room, mine_error *error)
{
    const uint32_t object_count = mine_strings_count(visits->objects);
    *counts = (mine_embedded){.views = NEW(float, object_count, error)};
    pair_counts found = {.cluster = visits->cluster, .support = support, .rare_room = rare_room};
    list_builder table = {0};
    double *views = counts->views ? visits_count_views(visits, error) : NULL;
    bool ok = views && count_pairs(&found, visits, error);
    size_t next = 0;
    for (uint32_t page = 0; ok && page < object_count; page++) {
        counts->views[page] = (float)views[page];
        ok = pair_counts_list(&found, page, &next, &table, error);
    }
    free(views);
    free(found.pairs.items);
    ok = lists_finish(&table, ok, &counts->objects, error);
    if (!ok)
        mine_embedded_clear(counts);
    return ok;
}

bool embedded_choose(mine_embedded *chosen, const mine_embedded *counts, mine_thresholds thresholds,
                     mine_error *error)
{
    *chosen = (mine_embedded){.views = NEW(float, counts->objects.count, error)};
    list_builder table = {0};
    bool ok = chosen->views != NULL;
    for (uint32_t page = 0; ok && page < counts->objects.count; page++) {
        chosen->views[page] = counts->views[page];
        ok = list_add_passing(&table, &counts->objects, page, counts->views[page], thresholds,
                              error) &&
             list_close(&table, LIST_AS_ADDED, error);
    }
    ok = lists_finish(&table, ok, &chosen->objects, error);
    if (!ok)
        mine_embedded_clear(chosen);
    return ok;
}

bool mine_embedded_mine(mine_embedded *embedded, const mine_visits *visits,
                        mine_thresholds thresholds, mine_error *error)
{
    *embedded = (mine_embedded){0};
    mine_embedded counts;
    const bool ok = embedded_count(&counts, visits, thresholds.support, 0, error) &&
                    embedded_choose(embedded, &counts, thresholds, error);
    mine_embedded_clear(&counts);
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
