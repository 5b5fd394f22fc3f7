/* The results, as a table and in words. */
#include <math.h>

#include "browse/browser.h"

#define WAIT_DECIMALS 3
#define SHARE_DECIMALS 4

static void write_row(mine_table *table, const mine_workload *workload,
                      const mine_scenario *scenario, const mine_waits *waits)
{
    const mine_time think = browser_reading_time(workload, scenario);
    mine_table_text(table, scenario->fetch.name);
    mine_table_count(table, waits->views);
    mine_table_real(table, waits->mean_wait, WAIT_DECIMALS);
    mine_table_real(table, waits->median_wait, WAIT_DECIMALS);
    mine_table_real(table, waits->p95_wait, WAIT_DECIMALS);
    mine_table_count(table, waits->fetched_bytes);
    mine_table_count(table, waits->wasted_bytes);
    mine_table_real(table, waits->within_250ms, SHARE_DECIMALS);
    mine_table_real(table, waits->within_1s, SHARE_DECIMALS);
    mine_table_real(table, waits->within_2500ms, SHARE_DECIMALS);
    mine_table_real(table, think == MINE_OWN_THINK ? NAN : (double)think / 1000, -1);
    mine_table_count(table, workload->synthetic);
    mine_table_count(table, workload->in_sample);
    mine_table_count(table, waits->sessions);
    mine_table_real(table, waits->session_wait, WAIT_DECIMALS);
    mine_table_real(table, waits->sessions_within_2500ms, SHARE_DECIMALS);
    mine_table_count(table, waits->requests);
    mine_table_count(table, waits->origin_bytes);
}

bool mine_waits_write(const mine_workload *workload, const mine_scenario *scenarios, size_t count,
                      const mine_waits *waits, mine_output *output, mine_table_format format,
                      mine_error *error)
{
    mine_table *table = mine_table_open(
        output, format,
        "fetch views mean_wait_ms p50_wait_ms p95_wait_ms fetched_bytes wasted_bytes within_250ms "
        "within_1s within_2500ms think_ms synthetic in_sample sessions session_wait_ms "
        "sessions_within_2500ms requests origin_bytes",
        error);
    if (!table)
        return false;
    for (size_t i = 0; i < count; i++)
        write_row(table, workload, &scenarios[i], &waits[i]);
    return mine_table_finish(table, error);
}

static double percent_change(double from, double to)
{
    return from > 0 ? 100 * (to - from) / from : 0;
}

void mine_waits_summarize(const mine_scenario *scenarios, size_t count, const mine_waits *waits,
                          const mine_runtime *runtime)
{
    size_t base = 0;
    while (base < count && scenarios[base].fetch.kind != MINE_FETCH_DEMAND)
        base++;
    for (size_t i = 0; base < count && i < count; i++)
        if (i != base)
            mine_note(
                runtime, MINE_SUMMARY, "%.*s against %.*s: mean wait %+.1f %%, bytes %+.1f %%",
                MINE_TEXT_ARGS(scenarios[i].fetch.name), MINE_TEXT_ARGS(scenarios[base].fetch.name),
                percent_change(waits[base].mean_wait, waits[i].mean_wait),
                percent_change((double)waits[base].fetched_bytes, (double)waits[i].fetched_bytes));
}
