#include <mine/replay.h>

#include <stdio.h>

#include "replay/results_table.h"
#include "replay/workload.h"

#define COLUMNS                                                                                    \
    "policy cache_bytes requests hits bytes hit_bytes origin_bytes hit_ratio byte_hit_ratio "      \
    "in_sample prefetches prefetches_used offline synthetic ttl"
#define TARGET_COLUMNS " target_hit_ratio target_byte_hit_ratio reached"
#define INTERVAL_COLUMNS " interval_start"
#define SERVER_COLUMNS " failed_fetches"
#define ERROR_COLUMNS " byte_hit_ratio_error hit_ratio_error"

void mine_results_free(mine_results *results)
{
    if (!results)
        return;
    free(results->rows);
    free(results->causes);
    mine_strings_free(results->strings);
    free(results);
}

static bool has_target(const mine_results *results)
{
    return results->target_hit_ratio > 0 || results->target_byte_hit_ratio > 0;
}

static void write_row(mine_table *table, const mine_results *results, const mine_result *row)
{
    const mine_tally *tally = &row->tally;
    mine_table_string(table, row->policy);
    if (row->cache_bytes == MINE_UNLIMITED)
        mine_table_string(table, "");
    else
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
    if (has_target(results)) {
        mine_table_real(table, results->target_hit_ratio, -1);
        mine_table_real(table, results->target_byte_hit_ratio, -1);
        mine_table_count(table, !row->falls_short);
    }
    if (results->has_intervals)
        mine_table_time(table, row->interval_start);
    if (results->has_servers)
        mine_table_count(table, tally->failed_fetches);
    if (results->has_errors) {
        mine_table_real(table, ratio_of(tally->hit_bytes_error, tally->bytes), 6);
        mine_table_real(table, ratio_of(tally->hits_error, tally->requests), 6);
    }
}

bool mine_results_write(const mine_results *results, mine_output *output, mine_table_format format,
                        mine_error *error)
{
    if (format == MINE_TABLE_ALIGNED ||
        (format == MINE_TABLE_AUTO && mine_output_is_terminal(output)))
        return results_write_for_people(results, output, error);
    char columns[sizeof COLUMNS TARGET_COLUMNS INTERVAL_COLUMNS SERVER_COLUMNS ERROR_COLUMNS];
    snprintf(columns, sizeof columns, COLUMNS "%s%s%s%s", has_target(results) ? TARGET_COLUMNS : "",
             results->has_intervals ? INTERVAL_COLUMNS : "",
             results->has_servers ? SERVER_COLUMNS : "", results->has_errors ? ERROR_COLUMNS : "");
    mine_table *table = mine_table_open(output, format, columns, error);
    if (!table)
        return false;
    for (size_t i = 0; i < results->count; i++)
        write_row(table, results, &results->rows[i]);
    return mine_table_finish(table, error);
}
