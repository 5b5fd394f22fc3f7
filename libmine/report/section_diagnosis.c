/* The first screen of the page. */
#include <math.h>

#include "plot/markup.h"
#include "report/breakdown.h"
#include "report/diagnosis_words.h"
#include "report/page.h"

/* A cause with less than this share of every bar is left out of the legend. */
#define LEAST_DRAWN 0.002
#define RUN_LIMIT 48

static void write_change(report_page *page, const report_change *change)
{
    page_write(page, "<li><div class=\"gain\">");
    for (report_goal goal = 0; goal < GOALS; goal++) {
        page_write(page, "<p>");
        page_element(page, "b", label_points(change->gain[goal]).text);
        page_write(page, goal == GOAL_HITS ? " points of hits</p>" : " points of bytes</p>");
    }
    page_write(page, "</div>\n<div>");
    page_element(page, "h3", change->title);
    page_element(page, "p", change->advice);
    if (change->lines[0]) {
        page_write(page, "<pre>");
        markup_lines(page->output, mine_text_of(change->lines));
        page_write(page, "</pre>");
    }
    page_write(page, "</div></li>\n");
}

static void write_changes(report_page *page, const report_diagnosis *diagnosis)
{
    page_write(page, "<h2 class=\"first\">What to change</h2>\n");
    if (diagnosis->changes.count == 0)
        page_element(page, "p", NOTHING_TO_FIX);
    for (size_t i = 0; i < diagnosis->changes.count; i++) {
        if (i == CHANGES_SHOWN)
            page_write(page, "</ol>\n<details><summary>Smaller gains</summary>\n");
        if (i == 0 || i == CHANGES_SHOWN)
            page_write(page, "<ol class=\"changes\">\n");
        write_change(page, &diagnosis->changes.items[i]);
    }
    if (diagnosis->changes.count)
        page_write(page,
                   diagnosis->changes.count > CHANGES_SHOWN ? "</ol></details>\n" : "</ol>\n");
    if (diagnosis->assumptions.text[0])
        page_element(page, "p class=\"note\"", diagnosis->assumptions.text);
    if (diagnosis->log_format)
        page_element(page, "pre", diagnosis->log_format);
}

/* What a cache could do something about is warm, and what it never sees is faint. */
static uint32_t colour_of(mine_fate fate)
{
    static const uint32_t colours[MINE_FATES] = {
        [MINE_FATE_HIT] = COLOUR_SERIES + 3,          [MINE_FATE_FIRST] = COLOUR_SERIES + 1,
        [MINE_FATE_VARIANT] = COLOUR_SERIES + 6,      [MINE_FATE_EVICTED] = COLOUR_SERIES + 2,
        [MINE_FATE_INACTIVE] = COLOUR_SERIES + 5,     [MINE_FATE_EXPIRED] = COLOUR_SERIES + 4,
        [MINE_FATE_NOT_ADMITTED] = COLOUR_SERIES + 8, [MINE_FATE_TOO_LARGE] = COLOUR_SERIES + 9,
        [MINE_FATE_UNEXPLAINED] = COLOUR_SERIES,      [MINE_FATE_DYNAMIC] = COLOUR_MUTED,
        [MINE_FATE_STATUS] = COLOUR_RAMP + 4,         [MINE_FATE_METHOD] = COLOUR_RAMP + 3,
        [MINE_FATE_SIZE] = COLOUR_RAMP + 2,
    };
    return colours[fate];
}

static void draw_stacks(report_page *page, report_plot *plot, const cause_shares *bars,
                        size_t count)
{
    plot->kind = PLOT_STACKS;
    plot->styles_are_colours = true;
    plot->y_unit = AXIS_RATIO;
    for (size_t i = 0; i < MINE_FATES; i++) {
        const mine_fate fate = shown_fates[i];
        bool is_drawn = false;
        for (size_t bar = 0; bar < count; bar++)
            is_drawn |= bars[bar].amount[fate] / bars[bar].total >= LEAST_DRAWN;
        if (!is_drawn)
            continue;
        plot_add_series(plot, SERIES_CURVE, colour_of(fate), "%s", fate_in_words(fate));
        for (size_t bar = 0; bar < count; bar++)
            plot_add_point(plot, (double)bar, bars[bar].amount[fate] / bars[bar].total);
    }
    page_figure(page, plot);
}

static void plot_groups(report_page *page, const report_diagnosis *diagnosis, report_goal goal)
{
    const cause_breakdown breakdown = breakdown_of(diagnosis, 0, goal);
    prose caption = {0};
    if (diagnosis->follows_verdicts)
        prose_add(&caption,
                  "Hits are those that the server logged. The causes of its misses come "
                  "from a replay of %s; \"missed again\" is a miss that the replay "
                  "would have served.",
                  breakdown.run.text);
    else
        prose_add(&caption, "From a replay of %s.", breakdown.run.text);
    if (breakdown.group_count > 1)
        prose_add(&caption, " The groups that miss the most come first.");
    report_plot plot = {.file = goal == GOAL_HITS ? "causes" : "byte-causes",
                        .title = goal == GOAL_HITS ? "Requests, by cause and by group"
                                                   : "Bytes, by cause and by group",
                        .caption = caption.text};
    cause_shares bars[1 + BREAKDOWN_GROUPS] = {breakdown.all};
    size_t count = 1;
    plot_add_row(&plot, "All %s", goal_nouns[goal]);
    for (size_t i = 0; breakdown.group_count > 1 && i < breakdown.group_count; i++) {
        bars[count++] = breakdown.groups[i];
        plot_add_row(&plot, "%.100s (%s of all)", breakdown.groups[i].name,
                     label_percent(breakdown.groups[i].total / breakdown.all.total).text);
    }
    draw_stacks(page, &plot, bars, breakdown.all.total > 0 ? count : 0);
}

static void plot_runs(report_page *page, const report_diagnosis *diagnosis)
{
    report_plot plot = {.file = "causes-by-run", .title = "Requests, by cause and by cache"};
    cause_shares bars[RUN_LIMIT];
    size_t count = 0;
    size_t start = 0;
    while (start < diagnosis->causes.count && count < RUN_LIMIT) {
        const cause_breakdown breakdown = breakdown_of(diagnosis, start, GOAL_HITS);
        bars[count++] = breakdown.all;
        plot_add_row(&plot, "%s", breakdown.run.text);
        start = breakdown.end;
    }
    plot.caption = start < diagnosis->causes.count
                       ? "The first of the policies and sizes that were explained."
                       : "Each policy and size that was explained.";
    draw_stacks(page, &plot, bars, count > 1 ? count : 0);
}

static void write_costly(report_page *page, const report_diagnosis *diagnosis)
{
    page_write(page, "<div class=\"costly\">");
    page_begin_table(page, "<What costs the origin most|Requests|Bytes");
    for (size_t i = 0; i < diagnosis->costly_count; i++) {
        const mine_costly_url *url = &diagnosis->costly[i];
        page_write(page, "<tr><th scope=\"row\"><code>");
        if (url->is_personal && page->min_clients > 1)
            page_write(page, "one client's URL (--min-clients 1 names it)");
        else
            markup_shortened(page->output, mine_text_of(say_costly_url(url).text), 80);
        page_write(page, "</code> ");
        mine_writef(page->output, "<span class=\"note\">mostly %s</span></th>",
                    fate_in_words(url->cause));
        page_cell(page, mine_format_count(url->requests));
        page_cell(page, label_size(url->bytes));
        page_end_row(page);
    }
    page_end_table(page);
    page_write(page, "</div>\n");
}

void section_diagnosis(report_page *page, const report_diagnosis *diagnosis)
{
    if (diagnosis->overview.requests) {
        page_element(page, "p class=\"lead\"", say_overview(&diagnosis->overview).text);
        const prose logged = say_logged_ratios(&diagnosis->overview);
        if (logged.text[0])
            page_element(page, "p class=\"lead\"", logged.text);
    }
    if (diagnosis->is_advised)
        write_changes(page, diagnosis);
    if (diagnosis->enough_bytes) {
        page_write(page, "<h2 class=\"first\">How much cache is enough</h2>\n<p class=\"figure\">");
        page_element(page, "b", mine_format_size(diagnosis->enough_bytes).text);
        page_element(page, "span", diagnosis->enough.text);
        page_write(page, "</p>\n");
    }
    if (diagnosis->causes.count == 0)
        return;
    page_write(page, "<h2 class=\"first\">Where the requests go</h2>\n<div class=\"plots\">\n");
    plot_groups(page, diagnosis, GOAL_HITS);
    if (diagnosis->costly_count)
        write_costly(page, diagnosis);
    else
        plot_groups(page, diagnosis, GOAL_BYTES);
    plot_runs(page, diagnosis);
    page_write(page, "</div>\n");
}
