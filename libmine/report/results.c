/* Tells the tables apart by their columns, and reads those of browsesim and querycache. */
#include "report/results.h"

#include <math.h>

#include "base/blame.h"
#include "base/text.h"

#define LONGEST_WAIT_MS 1e15
#define LARGEST_COUNT 1e19

const char *const match_columns[MATCH_KINDS] = {"exact", "containing", "contained", "overlapping",
                                                "disjoint"};

mine_report *mine_report_new(mine_error *error)
{
    mine_report *report = NEW(mine_report, 1, error);
    if (!report)
        return NULL;
    report->replay.policies = mine_strings_new(error);
    report->labels = mine_strings_new(error);
    report->remarks = mine_strings_new(error);
    report->diagnosis.strings = mine_strings_new(error);
    if (report->diagnosis.strings && report->replay.policies && report->labels && report->remarks)
        return report;
    mine_report_free(report);
    return NULL;
}

void mine_report_free(mine_report *report)
{
    if (!report)
        return;
    diagnosis_clear(&report->diagnosis);
    replay_results_clear(&report->replay);
    free(report->waits.items);
    free(report->queries.items);
    mine_strings_free(report->labels);
    mine_strings_free(report->remarks);
    free(report);
}

bool mine_report_remark(mine_report *report, const char *sentence, mine_error *error)
{
    return mine_strings_add(report->remarks, mine_text_of(sentence), error) != MINE_NONE;
}

bool mine_report_add_explanation(mine_report *report, const mine_explanation *explanation,
                                 mine_error *error)
{
    return diagnosis_add_explanation(&report->diagnosis, explanation, error);
}

static bool read_label(mine_report *report, const table_sheet *sheet, const char *column,
                       uint32_t *label, mine_error *error)
{
    mine_text text;
    if (!sheet_text(sheet, column, &text, error))
        return false;
    *label = mine_strings_add(report->labels, text, error);
    return *label != MINE_NONE;
}

/* NAN if the value is absent. */
static bool read_measure(const table_sheet *sheet, const char *column, double highest,
                         double *value, mine_error *error)
{
    *value = NAN;
    return sheet_optional_real(sheet, column, 0, highest, value, error);
}

static bool add_replay(mine_report *report, const table_sheet *sheet, mine_error *error)
{
    return replay_results_add(&report->replay, sheet, error);
}

static bool add_change(mine_report *report, const table_sheet *sheet, mine_error *error)
{
    return diagnosis_read_change(&report->diagnosis, sheet, error);
}

static bool add_cause(mine_report *report, const table_sheet *sheet, mine_error *error)
{
    return diagnosis_read_cause(&report->diagnosis, sheet, error);
}

/* A run is over when a policy comes again, as it does in the results for another network. */
static bool starts_wait_run(const mine_report *report, const wait_row *row)
{
    for (size_t i = report->waits.count; i-- > 0;) {
        const wait_row *earlier = &report->waits.items[i];
        if (isnan(earlier->think_ms) != isnan(row->think_ms) ||
            (earlier->fetch == row->fetch && !islessgreater(earlier->think_ms, row->think_ms)))
            return true;
        if (earlier->starts_run)
            return false;
    }
    return true;
}

static bool starts_query_run(const mine_report *report, const query_row *row)
{
    for (size_t i = report->queries.count; i-- > 0;) {
        const query_row *earlier = &report->queries.items[i];
        if (earlier->queries != row->queries || earlier->policy != row->policy ||
            (earlier->cache == row->cache && earlier->cache_bytes == row->cache_bytes))
            return true;
        if (earlier->starts_run)
            return false;
    }
    return true;
}

static bool add_wait(mine_report *report, const table_sheet *sheet, mine_error *error)
{
    static const char *const waits[] = {"mean_wait_ms", "p50_wait_ms", "p95_wait_ms"};
    static const char *const limits[] = {"within_250ms", "within_1s", "within_2500ms"};
    wait_row row = {0};
    bool ok = read_label(report, sheet, "fetch", &row.fetch, error) &&
              sheet_count(sheet, "views", &row.views, error) &&
              sheet_count(sheet, "fetched_bytes", &row.fetched_bytes, error) &&
              sheet_count(sheet, "wasted_bytes", &row.wasted_bytes, error) &&
              read_measure(sheet, "think_ms", LONGEST_WAIT_MS, &row.think_ms, error);
    for (size_t i = 0; i < WAIT_MEASURES; i++)
        ok = ok && read_measure(sheet, waits[i], LONGEST_WAIT_MS, &row.wait_ms[i], error);
    for (size_t i = 0; i < WAIT_LIMITS; i++)
        ok = ok && read_measure(sheet, limits[i], 1, &row.within[i], error);
    row.starts_run = starts_wait_run(report, &row);
    return ok && ARRAY_PUSH(&report->waits, row, error);
}

static bool add_query(mine_report *report, const table_sheet *sheet, mine_error *error)
{
    query_row row = {
        .policy = MINE_NONE, .cache_bytes = MINE_UNLIMITED, .source_requests_saved = NAN};
    bool ok =
        read_label(report, sheet, "cache", &row.cache, error) &&
        (!sheet_has(sheet, "policy") || read_label(report, sheet, "policy", &row.policy, error)) &&
        sheet_optional_count(sheet, "cache_bytes", &row.cache_bytes, error) &&
        sheet_count(sheet, "queries", &row.queries, error) &&
        read_measure(sheet, "coverage_ratio", 1, &row.coverage, error) &&
        read_measure(sheet, "source_requests", LARGEST_COUNT, &row.source_requests, error) &&
        sheet_optional_real(sheet, "source_requests_saved", -LARGEST_COUNT, LARGEST_COUNT,
                            &row.source_requests_saved, error) &&
        read_measure(sheet, "mean_response_ms", LONGEST_WAIT_MS, &row.response_ms, error) &&
        sheet_optional_flag(sheet, "upper_estimate", &report->upper_estimate, error);
    for (size_t i = 0; i < MATCH_KINDS; i++)
        ok = ok && sheet_count(sheet, match_columns[i], &row.matches[i], error) &&
             (row.matches[i] <= row.queries ||
              MINE_FAIL(error, MINE_BAD_INPUT, "%s is more than queries", match_columns[i]));
    row.starts_run = starts_query_run(report, &row);
    return ok && ARRAY_PUSH(&report->queries, row, error);
}

typedef struct {
    const char *marks[3]; /* Two of these columns tell the table. */
    bool (*add)(mine_report *report, const table_sheet *sheet, mine_error *error);
} table_kind;

/* The first that fits is taken: querycache and --explain have a policy and a size too. */
static const table_kind kinds[] = {
    {{"fetch", "views", "mean_wait_ms"}, add_wait},
    {{"cache", "queries", "coverage_ratio"}, add_query},
    {{"kind", "hit_gain", "byte_gain"}, add_change},
    {{"group", "cause"}, add_cause},
    {{"policy", "cache_bytes", "hit_ratio"}, add_replay},
};

static const table_kind *kind_of(const text_array *names)
{
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        size_t found = 0;
        for (size_t j = 0; j < COUNT_OF(kinds[i].marks) && kinds[i].marks[j]; j++)
            found += sheet_find(names, kinds[i].marks[j]) < names->count;
        if (found >= 2)
            return &kinds[i];
    }
    return NULL;
}

static bool is_header(const text_array *cells)
{
    return kind_of(cells) != NULL;
}

bool mine_report_detect(mine_text start)
{
    mine_text words[256];
    text_array names = {.items = words};
    const bool json = text_starts(text_trim(start), "[");
    mine_text rest = text_take(&start, json ? '}' : '\n');
    while (rest.length && names.count < COUNT_OF(words)) {
        size_t length = 0;
        while (length < rest.length && (is_letter(rest.data[length]) || rest.data[length] == '_'))
            length++;
        const bool in_url = length < rest.length && !strchr("\t\r\", ", rest.data[length]);
        if (length && !in_url)
            words[names.count++] = text_head(rest, length);
        rest = text_from(rest, MAX(length, 1));
    }
    return is_header(&names);
}

static bool refuse_header(const table_sheet *sheet, mine_error *error)
{
    const bool aligned = sheet->names.count == 1 && mine_report_detect(sheet->names.items[0]);
    return MINE_FAIL(
        error, MINE_BAD_INPUT, "%s: %s", mine_input_name(sheet->input),
        aligned ? "the columns are not separated by tabs: write the results with "
                  "--format tsv"
                : "these are not results of cachereplay, cacheadvise, browsesim or querycache");
}

static bool read_rows(mine_report *report, table_sheet *sheet, mine_error *error)
{
    const char *name = mine_input_name(sheet->input);
    uint64_t rows = 0;
    mine_step step;
    for (; (step = sheet_next(sheet, error)) == MINE_RECORD; rows++) {
        const table_kind *kind = kind_of(&sheet->names);
        if (!kind)
            return refuse_header(sheet, error);
        bool synthetic = false;
        if (!kind->add(report, sheet, error) ||
            !sheet_optional_flag(sheet, "in_sample", &report->in_sample, error) ||
            !sheet_optional_flag(sheet, "synthetic", &synthetic, error))
            break;
        report->row_count++;
        report->synthetic_count += synthetic;
    }
    /* With no findings, cacheadvise's table is its header alone. */
    const table_kind *last = kind_of(&sheet->names);
    const bool is_advice = last && last->add == add_change;
    report->diagnosis.is_advised |= is_advice;
    if (step == MINE_END)
        return rows > 0 || is_advice ||
               MINE_FAIL(error, MINE_BAD_INPUT, "%s: there are no results", name);
    if (sheet->line)
        blame_line(name, sheet->line, error);
    return false;
}

bool mine_report_read(mine_report *report, mine_input *input, mine_error *error)
{
    table_sheet sheet = {.input = input, .is_header = is_header};
    const bool ok = read_rows(report, &sheet, error);
    sheet_clear(&sheet);
    return ok;
}
