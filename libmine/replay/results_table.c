#include "replay/results_table.h"

#include <stdio.h>
#include <string.h>

#include "base/table.h"
#include "replay/workload.h"

typedef struct {
    const mine_results *results;
    mine_table *table;
    bool has_prefetches, has_failures, has_offline, has_shortfall;
} people_table;

/* Text is aligned to the left, so figures are padded to the width of their heading. */
static void add_figure(mine_table *table, const char *heading, const char *figure)
{
    char padded[64];
    snprintf(padded, sizeof padded, "%*s", (int)strlen(heading), figure);
    mine_table_string(table, padded);
}

static mine_label percent_of(uint64_t part, uint64_t whole)
{
    mine_label label;
    snprintf(label.text, sizeof label.text, "%.2f%%", 100 * ratio_of(part, whole));
    return label;
}

static void write_row(const people_table *view, const mine_result *row)
{
    mine_table *table = view->table;
    const mine_tally *tally = &row->tally;
    table_add_part(table, mine_text_of(row->policy));
    mine_table_string(table, row->offline ? " (offline)" : "");
    if (row->cache_bytes == MINE_UNLIMITED)
        add_figure(table, "cache_bytes", row->falls_short ? "unreachable" : "unlimited");
    else
        add_figure(table, "cache_bytes", mine_format_size(row->cache_bytes).text);
    if (view->results->has_intervals)
        mine_table_string(table, mine_format_time(row->interval_start).text);
    else
        mine_table_count(table, tally->hits);
    add_figure(table, "hit_ratio", percent_of(tally->hits, tally->requests).text);
    add_figure(table, "byte_hit_ratio", percent_of(tally->hit_bytes, tally->bytes).text);
    if (view->has_prefetches)
        add_figure(table, "origin_bytes", mine_format_size(tally->origin_bytes).text);
    if (view->has_failures)
        mine_table_count(table, tally->failed_fetches);
    if (view->results->has_errors) {
        add_figure(table, "byte_error", percent_of(tally->hit_bytes_error, tally->bytes).text);
        add_figure(table, "hit_error", percent_of(tally->hits_error, tally->requests).text);
    }
}

static void write_cautions(const people_table *view, mine_output *output)
{
    const mine_results *results = view->results;
    if (view->has_offline)
        mine_write_string(output, "(offline): it sees the future, so no real cache can run it.\n");
    if (view->has_shortfall)
        mine_write_string(output, "unreachable: no size is enough; these are the ratios with room "
                                  "for everything.\n");
    if (results->in_sample)
        mine_write_string(output, "In-sample: the model learned from requests that are scored.\n");
    if (results->synthetic)
        mine_write_string(output, "Synthetic: the log was made by loggen.\n");
    if (results->ttl != MINE_FOREVER)
        mine_writef(output, "Copies expire after %s.\n", mine_format_duration(results->ttl).text);
}

static int by_size(const void *left, const void *right)
{
    const mine_result *a = *(const mine_result *const *)left;
    const mine_result *b = *(const mine_result *const *)right;
    if (a->cache_bytes != b->cache_bytes)
        return a->cache_bytes < b->cache_bytes ? -1 : 1;
    return (a > b) - (a < b);
}

bool results_write_for_people(const mine_results *results, mine_output *output, mine_error *error)
{
    const mine_result **order = NEW(const mine_result *, results->count, error);
    if (!order)
        return false;
    people_table view = {.results = results};
    for (size_t i = 0; i < results->count; i++) {
        order[i] = &results->rows[i];
        view.has_prefetches |= order[i]->tally.prefetches > 0;
        view.has_failures |= order[i]->tally.failed_fetches > 0;
        view.has_offline |= order[i]->offline;
        view.has_shortfall |= order[i]->falls_short;
    }
    qsort(order, results->count, sizeof *order, by_size);

    char columns[128];
    snprintf(columns, sizeof columns, "policy cache_bytes %s hit_ratio byte_hit_ratio%s%s%s",
             results->has_intervals ? "interval_start" : "hits",
             view.has_prefetches ? " origin_bytes" : "", view.has_failures ? " failed_fetches" : "",
             results->has_errors ? " byte_error hit_error" : "");
    view.table = mine_table_open(output, MINE_TABLE_ALIGNED, columns, error);
    for (size_t i = 0; view.table && i < results->count; i++)
        write_row(&view, order[i]);
    free(order);
    if (!view.table || !mine_table_finish(view.table, error))
        return false;
    write_cautions(&view, output);
    return mine_output_check(output, error);
}
