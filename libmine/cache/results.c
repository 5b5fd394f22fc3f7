#include <mine/replay.h>

#include "cache/course.h"
#include "cache/results_table.h"

#define COLUMNS                                                                                    \
    "policy cache_bytes requests hits bytes hit_bytes origin_bytes hit_ratio byte_hit_ratio "      \
    "in_sample prefetches prefetches_used offline synthetic ttl"

void mine_results_free(mine_results *results)
{
    if (!results)
        return;
    free(results->rows);
    mine_strings_free(results->strings);
    free(results);
}

static void write_row(mine_table *table, const mine_results *results, const mine_result *row)
{
    const mine_tally *tally = &row->tally;
    mine_table_string(table, row->policy);
    mine_table_count(table, row->cache_bytes);
    mine_table_count(table, tally->requests);
    mine_table_count(table, tally->hits);
    mine_table_count(table, tally->bytes);
    mine_table_count(table, tally->hit_bytes);
    mine_table_count(table, tally->origin_bytes);
    mine_table_real(table, ratio_of(tally->hits, tally->requests), 6);
    mine_table_real(table, ratio_of(tally->hit_bytes, tally->bytes), 6);
    mine_table_count(table, results->in_sample);
    mine_table_count(table, tally->prefetches);
    mine_table_count(table, tally->prefetches_used);
    mine_table_count(table, row->offline);
    mine_table_count(table, results->synthetic);
    if (results->ttl == MINE_FOREVER)
        mine_table_string(table, "");
    else
        mine_table_time(table, results->ttl);
    if (results->has_intervals)
        mine_table_time(table, row->interval_start);
}

bool mine_results_write(const mine_results *results, mine_output *output, mine_table_format format,
                        mine_error *error)
{
    if (format == MINE_TABLE_ALIGNED ||
        (format == MINE_TABLE_AUTO && mine_output_is_terminal(output)))
        return results_write_for_people(results, output, error);
    mine_table *table = mine_table_open(
        output, format, results->has_intervals ? COLUMNS " interval_start" : COLUMNS, error);
    if (!table)
        return false;
    for (size_t i = 0; i < results->count; i++)
        write_row(table, results, &results->rows[i]);
    return mine_table_finish(table, error);
}
