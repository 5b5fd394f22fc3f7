#include "model/next/sources.h"

/* Less than this is what rounding left of counts that were taken out. */
#define LEAST_TOTAL 1e-3

static uint32_t earlier_page(const next_context *context, uint32_t place)
{
    return place < context->earlier_count ? context->earlier[place] : MINE_NONE;
}

static void find_lists(const next_tables *tables, const next_context *context, uint32_t *list)
{
    const uint32_t page = context->page;
    const uint32_t last = earlier_page(context, 0);
    const page_folders folders = tables->folders.items[page];
    const bool knows_past = last != MINE_NONE || context->is_entry;
    const struct {
        next_table table;
        uint64_t key;
    } places[LISTED_SOURCES] = {
        [SOURCE_AFTER_TWO] = {TABLE_AFTER_TWO, pair_key(last, knows_past ? page : MINE_NONE)},
        [SOURCE_AFTER] = {TABLE_AFTER, page},
        [SOURCE_BEFORE] = {TABLE_BEFORE, page},
        [SOURCE_LINKED] = {TABLE_LINKED, page},
        [SOURCE_NEARBY] = {TABLE_NEARBY, page},
        [SOURCE_AFTER_FOLDER] = {TABLE_AFTER_FOLDER, folders.own},
        [SOURCE_FOLDER] = {TABLE_IN_FOLDER, folders.own},
        [SOURCE_PARENT_FOLDER] = {TABLE_IN_FOLDER, folders.parent},
        [SOURCE_SIBLING_FOLDERS] = {TABLE_IN_SUBFOLDERS, folders.parent},
        [SOURCE_POPULAR] = {TABLE_VIEWS, 0},
        [SOURCE_LINKED_BY_REFERRER] = {TABLE_LINKED, context->referrer},
        [SOURCE_AFTER_EARLIER_1] = {TABLE_AFTER, last},
        [SOURCE_AFTER_EARLIER_2] = {TABLE_AFTER, earlier_page(context, 1)},
        [SOURCE_AFTER_EARLIER_3] = {TABLE_AFTER, earlier_page(context, 2)},
        [SOURCE_NEARBY_EARLIER] = {TABLE_NEARBY, last},
        [SOURCE_EARLIER_FOLDER] = {TABLE_IN_FOLDER,
                                   last == MINE_NONE ? MINE_NONE : tables->folders.items[last].own},
    };
    for (size_t source = 0; source < LISTED_SOURCES; source++)
        list[source] = tables_list(tables, places[source].table, places[source].key);
}

static double total_of(const next_tables *tables, uint32_t list)
{
    return list == MINE_NONE ? 0 : MAX(tables->lists.items[list].total, 0);
}

static float evidence_of(double total)
{
    return (float)(log1p(total) / 2);
}

source_set sources_of(const next_tables *tables, const next_context *context)
{
    source_set set = {.is_entry = context->is_entry, .is_revisit = context->is_revisit};
    find_lists(tables, context, set.list);
    for (size_t source = 0; source < LISTED_SOURCES; source++) {
        const double total = total_of(tables, set.list[source]);
        set.active[source] = total > LEAST_TOTAL;
        set.evidence[source] = evidence_of(total);
    }
    /* These totals say little, and would not carry over to an updated model. */
    set.evidence[SOURCE_POPULAR] = 0;
    set.active[SOURCE_BACK] = context->earlier_count > 0;
    set.active[SOURCE_FURTHER_BACK] = context->earlier_count > 1;
    set.evidence[SOURCE_FURTHER_BACK] = evidence_of(context->earlier_count);
    set.active[SOURCE_UNKNOWN] = true;
    set.evidence[SOURCE_UNKNOWN] = set.evidence[SOURCE_AFTER];

    const double onward = total_of(tables, set.list[SOURCE_AFTER]);
    const double views = MAX(tables_count(tables, set.list[SOURCE_POPULAR], context->page), onward);
    set.onward_share = (float)((onward + 0.5) / (views + 1));
    set.evidence[ROW_GOES_ON] = (float)log((onward + 0.5) / (views - onward + 0.5));
    return set;
}

double sources_score(const source_set *set, uint32_t row, const float weights[FEATURES])
{
    return (double)weights[FEATURE_BIAS] + (double)weights[FEATURE_EVIDENCE] * set->evidence[row] +
           (set->is_entry ? weights[FEATURE_ENTRY] : 0) +
           (set->is_revisit ? weights[FEATURE_REVISIT] : 0);
}

double sources_share(const next_tables *tables, const next_context *context, const source_set *set,
                     uint32_t source, uint32_t page)
{
    if (source < LISTED_SOURCES)
        return discounted_count(tables_count(tables, set->list[source], page)) /
               tables->lists.items[set->list[source]].discounted;
    if (page == context->earlier[0])
        return source == SOURCE_BACK;
    return source == SOURCE_FURTHER_BACK && context_has_seen(context, page)
               ? 1.0 / (context->earlier_count - 1)
               : 0;
}

/* The page's own past counts for most, and for more as there is more of it. */
void sources_start_weights(float weights[ROWS][FEATURES])
{
    for (size_t row = 0; row < ROWS; row++)
        for (size_t feature = 0; feature < FEATURES; feature++)
            weights[row][feature] = row < SOURCE_UNKNOWN && feature == FEATURE_BIAS ? -1 : 0;
    weights[SOURCE_AFTER][FEATURE_BIAS] = 0;
    weights[SOURCE_AFTER][FEATURE_EVIDENCE] = 1;
    weights[SOURCE_AFTER_TWO][FEATURE_EVIDENCE] = 1;
    weights[ROW_GOES_ON][FEATURE_EVIDENCE] = 1;
}
