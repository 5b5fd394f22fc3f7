/* The results of querycache: what each kind of cache makes of query URLs. */
#include <math.h>
#include <string.h>

#include "plot/markup.h"
#include "report/page.h"

typedef struct {
    const query_row *first, *end;
    const mine_strings *labels;
} query_run;

static query_run run_from(const mine_report *report, const query_row *first)
{
    query_run run = {first, first + 1, report->labels};
    while (run.end < report->queries.items + report->queries.count && !run.end->starts_run)
        run.end++;
    return run;
}

static const char *name_of(const query_run *run, const query_row *row)
{
    return mine_strings_get(run->labels, row->cache).data;
}

static bool is_cache(const query_run *run, const query_row *row)
{
    return strcmp(name_of(run, row), "none") != 0;
}

static double saved_share(const query_row *row)
{
    return row->source_requests_saved / (row->source_requests + row->source_requests_saved);
}

/* The row of this kind of cache whose size is `size`, or else its first; NULL if it has none. */
static const query_row *find_row(const query_run *run, const char *cache, uint64_t size)
{
    const query_row *found = NULL;
    for (const query_row *row = run->first; row < run->end; row++)
        if (strcmp(name_of(run, row), cache) == 0 && (!found || row->cache_bytes == size))
            found = row;
    return found;
}

void answer_queries(report_answer *answer, const mine_report *report)
{
    if (report->queries.count == 0)
        return;
    if (report->upper_estimate)
        prose_add(answer_add_caveat(answer, "An upper estimate"),
                  "The query figures are an upper estimate: they assume that every parameter is a "
                  "filter. Describe the source with --source for real ones.");
    const query_run run = run_from(report, report->queries.items);
    const query_row *best = NULL;
    for (const query_row *row = run.first; row < run.end; row++)
        if (is_cache(&run, row) && isfinite(saved_share(row)) &&
            (!best || saved_share(row) > saved_share(best)))
            best = row;
    if (!best) {
        prose_add(answer_add_caveat(answer, "No queries"),
                  "The log has no query for a cache to answer.");
        return;
    }
    const query_row *exact = find_row(&run, "exact", best->cache_bytes);
    const query_row *none = find_row(&run, "none", best->cache_bytes);
    report_finding *finding = answer_add_finding(answer, "Best for queries");
    finding->figure = label_percent(saved_share(best));
    finding->subject = name_of(&run, best);
    prose_add(&finding->claim, "of the requests to the source are saved, on %s queries",
              mine_format_count(best->queries).text);
    if (exact == best)
        prose_add(&finding->claim, "; understanding the queries saves no more");
    else if (exact)
        prose_add(&finding->claim, ", where matching exactly saves %s",
                  label_percent(saved_share(exact)).text);
    prose_add(&finding->claim, ".");
    prose_add(&finding->detail, "That is with %s of cache. ",
              best->cache_bytes == MINE_UNLIMITED ? "any amount"
                                                  : label_size(best->cache_bytes).text);
    if (none && isfinite(none->response_ms) && isfinite(best->response_ms))
        prose_add(&finding->detail, "The modelled response time goes from %s to %s. ",
                  label_wait(none->response_ms).text, label_wait(best->response_ms).text);
    if (run.end < report->queries.items + report->queries.count)
        prose_add(&finding->detail, "This is the first of several runs.");
}

static uint64_t largest_size(const query_run *run)
{
    uint64_t largest = 0;
    for (const query_row *row = run->first; row < run->end; row++)
        if (is_cache(run, row))
            largest = MAX(largest, row->cache_bytes);
    return largest;
}

static double match_value(const query_row *row, size_t series)
{
    return (double)row->matches[series] / (double)row->queries;
}

static double saving_value(const query_row *row, size_t series)
{
    return series ? row->coverage : saved_share(row);
}

static double response_value(const query_row *row, size_t series)
{
    (void)series;
    return row->response_ms;
}

/* A row for each kind of cache at the largest size, and a series for each of `names`. */
static void plot_caches(report_page *page, const query_run *run, report_plot plot,
                        const char *const *names, size_t name_count,
                        double (*value)(const query_row *, size_t))
{
    const uint64_t size = largest_size(run);
    for (size_t series = 0; series < name_count; series++) {
        plot_add_series(&plot, SERIES_CURVE, 0, "%s", names[series]);
        size_t place = 0;
        for (const query_row *row = run->first; row < run->end; row++) {
            const bool cached = is_cache(run, row);
            if (row != find_row(run, name_of(run, row), size) ||
                (!cached && value != response_value))
                continue;
            if (series == 0 && cached)
                plot_add_row(&plot, "%s, %s", name_of(run, row), label_size(row->cache_bytes).text);
            else if (series == 0)
                plot_add_row(&plot, "no cache");
            plot_add_point(&plot, (double)place++, value(row, series));
        }
    }
    page_figure(page, &plot);
}

static void plot_sizes(report_page *page, const query_run *run)
{
    report_plot plot = {.file = "query-coverage",
                        .title = "Query coverage by cache size",
                        .caption = "The share of the answers that comes from the cache.",
                        .x_title = "Cache size (logarithmic)",
                        .y_title = "Coverage ratio",
                        .x_unit = AXIS_BYTES,
                        .y_unit = AXIS_RATIO};
    for (const query_row *head = run->first; head < run->end; head++) {
        if (!is_cache(run, head) || head != find_row(run, name_of(run, head), MINE_UNLIMITED))
            continue;
        plot_add_series(&plot, SERIES_CURVE, (uint32_t)plot.series.count + 1, "%s",
                        name_of(run, head));
        for (const query_row *row = run->first; row < run->end; row++)
            if (row->cache == head->cache && row->cache_bytes != MINE_UNLIMITED)
                plot_add_point(&plot, (double)row->cache_bytes, row->coverage);
    }
    if (plot.points.count > plot.series.count)
        page_figure(page, &plot);
    plot_clear(&plot);
}

static void write_plots(report_page *page, const query_run *run)
{
    page_write(page, "<div class=\"plots\">\n");
    plot_caches(page, run,
                (report_plot){.kind = PLOT_STACKS,
                              .file = "query-matches",
                              .title = "How queries match the cache",
                              .caption = "An exact or containing match answers a query whole, a "
                                         "contained or overlapping one in part, and a disjoint one "
                                         "not at all."},
                match_columns, MATCH_KINDS, match_value);
    plot_caches(page, run,
                (report_plot){.kind = PLOT_BARS,
                              .file = "query-savings",
                              .title = "What the source is spared",
                              .caption = "Coverage also counts the parts of answers that came from "
                                         "the cache, though the rest still took a request.",
                              .y_unit = AXIS_RATIO},
                (const char *const[]){"source requests saved", "coverage ratio"}, 2, saving_value);
    plot_caches(page, run,
                (report_plot){.kind = PLOT_BARS,
                              .file = "query-response",
                              .title = "Response time for a query",
                              .caption = "Modelled, not measured. Shorter is better.",
                              .y_unit = AXIS_WAIT},
                (const char *const[]){"mean"}, 1, response_value);
    plot_sizes(page, run);
    page_write(page, "</div>\n");
}

static void write_table(report_page *page, const query_run *run)
{
    page_write(page, "<details><summary>The figures</summary>\n");
    page_begin_table(page, "<Cache|Size|Exact|Containing|Contained|Overlapping|Disjoint|Coverage|"
                           "Requests saved|Response");
    for (const query_row *row = run->first; row < run->end; row++) {
        page_begin_row(page, name_of(run, row));
        page_cell(page, label_size(is_cache(run, row) ? row->cache_bytes : 0));
        for (size_t i = 0; i < MATCH_KINDS; i++)
            page_cell(page, mine_format_count(row->matches[i]));
        page_cell(page, label_percent(row->coverage));
        page_cell(page, label_percent(saved_share(row)));
        page_cell(page, label_wait(row->response_ms));
        page_end_row(page);
    }
    page_end_table(page);
    page_write(page, "</details>\n");
}

void section_queries(report_page *page, const mine_report *report)
{
    if (report->queries.count == 0)
        return;
    page_begin_section(page, "Caching queries",
                       "An <b>exact</b> cache answers only a query that it has seen. A "
                       "<b>semantic</b> cache also answers a narrower one by filtering what it "
                       "holds, and one with <b>knowledge</b> uses rules about the data too.");
    const query_row *end = report->queries.items + report->queries.count;
    query_run run = {.end = report->queries.items};
    for (uint32_t number = 0; run.end < end; number++) {
        run = run_from(report, run.end);
        const uint32_t policy = run.first->policy;
        page_begin_run(page, number, run.end == end,
                       policy == MINE_NONE ? NULL : mine_strings_get(run.labels, policy).data);
        write_plots(page, &run);
        write_table(page, &run);
    }
    page_end_section(page);
}
