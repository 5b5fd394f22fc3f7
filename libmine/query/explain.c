#include "query/explain.h"

#include <mine/url.h>

#include "base/table.h"
#include "base/text.h"
#include "query/replay.h"

typedef struct {
    const mine_queries *queries;
    mine_output *output;
    mine_table *table;
} query_explainer;

static void write_query(const query_explainer *explainer, const query_outcome *outcome)
{
    static const char *const match_names[MINE_MATCH_TYPES] = {"exact", "containing", "contained",
                                                              "overlapping", "disjoint"};
    const mine_log *log = explainer->queries->log;
    mine_table_time(explainer->table, log->time[outcome->request]);
    mine_table_name(explainer->table,
                    mine_strings_get(log->objects, log->object[outcome->request]));
    mine_table_string(explainer->table, match_names[outcome->match]);
}

/* A view is named by the URL that brought it in, and by its own predicates if those differ. */
static bool write_view(const query_explainer *explainer, const query_outcome *outcome,
                       mine_error *error)
{
    const mine_queries *queries = explainer->queries;
    const mine_text name = mine_strings_get(queries->log->objects, outcome->view_object);
    const input_query input = queries->inputs[outcome->view_object];
    if (input.part_count == 1 && input.filter == MINE_NONE) {
        mine_table_name(explainer->table, name);
        return true;
    }
    mine_output *cell = mine_output_open_memory(error);
    if (!cell)
        return false;
    mine_write_name(cell, name);
    mine_write_string(cell, " [");
    source_write_box(queries_source(queries, outcome->view), queries_box(queries, outcome->view),
                     cell);
    mine_write_char(cell, ']');
    mine_table_text(explainer->table, mine_output_text(cell));
    const bool ok = mine_output_check(cell, error);
    mine_output_close(cell);
    return ok;
}

static bool explain_match(void *context, query_outcome *outcome, mine_error *error)
{
    const query_explainer *explainer = context;
    write_query(explainer, outcome);
    if (outcome->view == MINE_NONE)
        mine_table_string(explainer->table, "");
    else if (!write_view(explainer, outcome, error))
        return false;
    return mine_output_check(explainer->output, error);
}

static void add_csv_cell(mine_table *table, mine_text cell)
{
    const bool quoted = text_find(cell, ',') < cell.length || text_find(cell, '"') < cell.length;
    table_add_part(table, text_head(TEXT("\""), quoted));
    for (size_t i = 0; i < cell.length; i++)
        table_add_part(table, cell.data[i] == '"' ? TEXT("\"\"") : (mine_text){&cell.data[i], 1});
    table_add_part(table, text_head(TEXT("\""), quoted));
}

static bool explain_answer(void *context, query_outcome *outcome, mine_error *error)
{
    const query_explainer *explainer = context;
    const data_table *data = explainer->queries->sources->table;
    if (outcome->rows.count > 1)
        qsort(outcome->rows.items, outcome->rows.count, sizeof(uint32_t), compare_ids);
    for (size_t i = 0; i < outcome->rows.count; i++) {
        const uint32_t row = outcome->rows.items[i];
        write_query(explainer, outcome);
        mine_table_count(explainer->table, data->rows.items[row].line);
        for (uint32_t column = 0; column < mine_strings_count(data->columns); column++) {
            table_add_part(explainer->table, text_head(TEXT(","), column > 0));
            add_csv_cell(explainer->table, data_table_cell(data, row, column));
        }
        mine_table_string(explainer->table, "");
    }
    return mine_output_check(explainer->output, error);
}

bool query_explain(const mine_query_report *report, const mine_queries *queries,
                   mine_query_cache cache, mine_output *output, const mine_runtime *runtime,
                   mine_error *error)
{
    const bool answers = report->rows == MINE_QUERY_ANSWERS;
    if (answers && !queries->sources->table)
        return MINE_FAIL(error, MINE_BAD_USAGE, "--answers needs --data");
    /* An aligned table would wait for the last query, and be as wide as the longest URL. */
    const mine_table_format format =
        report->format == MINE_TABLE_AUTO ? MINE_TABLE_TSV : report->format;
    query_explainer explainer = {
        queries, output,
        mine_table_open(output, format, answers ? "time url match line row" : "time url match view",
                        error)};
    if (!explainer.table)
        return false;
    const query_observer observer = {answers ? explain_answer : explain_match, &explainer};
    mine_query_result result;
    mine_error later;
    const bool ok = query_replay(queries, cache, &observer,
                                 mine_output_is_terminal(output) ? NULL : runtime, &result, error);
    return mine_table_finish(explainer.table, ok ? error : &later) && ok;
}
