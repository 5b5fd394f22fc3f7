/* The results of browsesim: how long visitors wait under each fetch policy. */
#include <math.h>

#include "plot/markup.h"
#include "report/page.h"

typedef struct {
    const wait_row *first, *end;
    const mine_strings *labels;
    double think_ms; /* The longest of a sweep, at which policies are compared; otherwise NAN. */
} wait_run;

static wait_run run_from(const mine_report *report, const wait_row *first)
{
    wait_run run = {first, first, report->labels, NAN};
    do
        run.think_ms = fmax(run.think_ms, run.end->think_ms);
    while (++run.end < report->waits.items + report->waits.count && !run.end->starts_run);
    return run;
}

static bool is_compared(const wait_run *run, const wait_row *row)
{
    return !isless(row->think_ms, run->think_ms);
}

static const char *name_of(const wait_run *run, const wait_row *row)
{
    return mine_strings_get(run->labels, row->fetch).data;
}

static void say_cost(prose *words, const wait_row *best, const wait_row *demand)
{
    const double saved = demand->wait_ms[0] - best->wait_ms[0];
    if (saved > 0)
        prose_add(words, ", %s less than fetching on demand (%s)",
                  label_percent(saved / demand->wait_ms[0]).text,
                  label_wait(demand->wait_ms[0]).text);
    if (saved > 0 && demand->fetched_bytes && best->fetched_bytes > demand->fetched_bytes)
        prose_add(
            words, ", for %s more bytes",
            label_percent((double)best->fetched_bytes / (double)demand->fetched_bytes - 1).text);
}

void answer_waits(report_answer *answer, const mine_report *report)
{
    if (report->waits.count == 0)
        return;
    const wait_run run = run_from(report, report->waits.items);
    const uint32_t demand_label = mine_strings_find(report->labels, mine_text_of("demand"));
    const wait_row *best = NULL;
    const wait_row *demand = NULL;
    for (const wait_row *row = run.first; row < run.end; row++) {
        if (!is_compared(&run, row) || isnan(row->wait_ms[0]))
            continue;
        if (row->fetch == demand_label)
            demand = row;
        if (!best || row->wait_ms[0] < best->wait_ms[0] ||
            (row == demand && row->wait_ms[0] == best->wait_ms[0]))
            best = row;
    }
    if (!best)
        return;
    report_finding *finding = answer_add_finding(answer, "Shortest wait");
    finding->figure = label_wait(best->wait_ms[0]);
    finding->subject = name_of(&run, best);
    prose_add(&finding->claim, "a page on average");
    if (!isnan(run.think_ms))
        prose_add(&finding->claim, ", given %s to think", label_wait(run.think_ms).text);
    if (demand)
        say_cost(&finding->claim, best, demand);
    prose_add(&finding->claim, ".");
    if (!isnan(best->within[1]))
        prose_add(&finding->detail, "%s of its %s page views are complete within a second. ",
                  label_percent(best->within[1]).text, mine_format_count(best->views).text);

    if (run.end < report->waits.items + report->waits.count)
        prose_add(&finding->detail, "This is the first of several runs.");
}

static double wait_value(const wait_row *row, size_t series)
{
    return row->wait_ms[series];
}

static double limit_value(const wait_row *row, size_t series)
{
    return (series < WAIT_LIMITS ? row->within[series] : 1) -
           (series ? row->within[series - 1] : 0);
}

static double byte_value(const wait_row *row, size_t series)
{
    return (double)(series ? row->wasted_bytes : row->fetched_bytes);
}

/* A row for each policy, and a series for each of `names`, which ends with NULL. */
static void plot_policies(report_page *page, const wait_run *run, report_plot plot,
                          const char *const *names, double (*value)(const wait_row *, size_t))
{
    prose caption = {0};
    prose_add(&caption, "%s", plot.caption);
    if (!isnan(run->think_ms))
        prose_add(&caption, " Think time is %s.", label_wait(run->think_ms).text);
    plot.caption = caption.text;
    for (size_t series = 0; names[series]; series++) {
        plot_add_series(&plot, SERIES_CURVE, 0, "%s", names[series]);
        size_t place = 0;
        for (const wait_row *row = run->first; row < run->end; row++) {
            if (!is_compared(run, row))
                continue;
            if (series == 0)
                plot_add_row(&plot, "%s", name_of(run, row));
            plot_add_point(&plot, (double)place++, value(row, series));
        }
    }
    page_figure(page, &plot);
}

static void plot_think_times(report_page *page, const wait_run *run)
{
    report_plot plot = {.file = "wait-by-think-time",
                        .title = "Mean wait by think time",
                        .caption = "The longer a visitor stays on a page, the more can be fetched "
                                   "before the next click.",
                        .x_title = "Think time",
                        .y_title = "Mean wait",
                        .x_unit = AXIS_WAIT,
                        .y_unit = AXIS_WAIT};
    uint32_t style = 0;
    for (const wait_row *head = run->first; head < run->end; head++) {
        const wait_row *row = run->first;
        while (row->fetch != head->fetch)
            row++;
        if (row < head)
            continue;
        plot_add_series(&plot, SERIES_CURVE, style++, "%s", name_of(run, head));
        for (; row < run->end; row++)
            if (row->fetch == head->fetch)
                plot_add_point(&plot, row->think_ms, row->wait_ms[0]);
    }
    page_figure(page, &plot);
}

static void write_plots(report_page *page, const wait_run *run)
{
    page_write(page, "<div class=\"plots\">\n");
    plot_policies(page, run,
                  (report_plot){.kind = PLOT_BARS,
                                .file = "waits",
                                .title = "Wait for a page",
                                .caption = "From the click until the page and its embedded objects "
                                           "have arrived. Shorter is better.",
                                .y_unit = AXIS_WAIT},
                  (const char *const[]){"mean", "median", "95th percentile", NULL}, wait_value);
    plot_policies(page, run,
                  (report_plot){.kind = PLOT_STACKS,
                                .file = "wait-limits",
                                .title = "How the waits feel",
                                .caption = "The share of page views within each limit of "
                                           "perception. Under 250 ms feels instant."},
                  (const char *const[]){"to 250 ms", "to 1 s", "to 2.5 s", "longer", NULL},
                  limit_value);
    plot_think_times(page, run);
    plot_policies(page, run,
                  (report_plot){.kind = PLOT_BARS,
                                .file = "wait-bytes",
                                .title = "What it costs in bytes",
                                .caption = "Wasted bytes were fetched ahead and never used.",
                                .y_unit = AXIS_BYTES},
                  (const char *const[]){"fetched", "of which wasted", NULL}, byte_value);
    page_write(page, "</div>\n");
}

static void write_table(report_page *page, const wait_run *run)
{
    const bool swept = !isnan(run->think_ms);
    prose headings = {0};
    prose_add(&headings,
              "<Fetch policy%s|Views|Mean|Median|95th percentile|Within 1 s|Fetched|Wasted",
              swept ? "|Think time" : "");
    page_write(page, "<details><summary>The figures</summary>\n");
    page_begin_table(page, headings.text);
    for (const wait_row *row = run->first; row < run->end; row++) {
        page_begin_row(page, name_of(run, row));
        if (swept)
            page_cell(page, label_wait(row->think_ms));
        page_cell(page, mine_format_count(row->views));
        for (size_t i = 0; i < WAIT_MEASURES; i++)
            page_cell(page, label_wait(row->wait_ms[i]));
        page_cell(page, label_percent(row->within[1]));
        page_cell(page, label_size(row->fetched_bytes));
        page_cell(page, label_size(row->wasted_bytes));
        page_end_row(page);
    }
    page_end_table(page);
    page_write(page, "</details>\n");
}

void section_waits(report_page *page, const mine_report *report)
{
    if (report->waits.count == 0)
        return;
    page_begin_section(page, "How long visitors wait",
                       "A simulation of each visitor&#39;s browser and network. Fetching ahead "
                       "can shorten the wait for the next page, at a cost in bytes.");
    const wait_row *end = report->waits.items + report->waits.count;
    wait_run run = {.end = report->waits.items};
    for (uint32_t number = 0; run.end < end; number++) {
        run = run_from(report, run.end);
        page_begin_run(page, number, run.end == end, NULL);
        write_plots(page, &run);
        write_table(page, &run);
    }
    page_end_section(page);
}
