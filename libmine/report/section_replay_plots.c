/* The plots of a replay: ratios against size, their differences, and ratios over time. */
#include <math.h>

#include "base/text.h"
#include "plot/markup.h"
#include "report/page.h"

/* Beyond these many, curves are drawn in grey. Those over time are noisier, so fewer will do. */
#define STYLES_BY_SIZE 14
#define STYLES_OVER_TIME 5
#define TIME_POINTS 40
#define SIZING_ROWS 12

static const char *const ratio_names[GOALS] = {"Hit ratio", "Byte hit ratio"};

static void add_policy(report_plot *plot, const policy_comparison *comparison,
                       const policy_standing *policy, uint32_t styles)
{
    if (policy == comparison->bound)
        plot_add_series(plot, SERIES_CEILING, 0, "%s (offline bound)", policy->name);
    else if (policy == comparison->infinite)
        plot_add_series(plot, SERIES_LEVEL, 0, "%s (offline)", policy->name);
    else
        plot_add_series(plot, policy->style < styles ? SERIES_CURVE : SERIES_BACKGROUND,
                        policy->style, "%s%s", policy->name,
                        policy->class == CLASS_OFFLINE ? " (offline)" : "");
}

/* Walks the policies from the highest mean down, so that a legend lists its curves as they lie.
 * Start with NULL; NULL comes after the last. */
static const policy_standing *next_lower(const policy_comparison *comparison, report_goal goal,
                                         const policy_standing *previous)
{
    const double ceiling = previous ? fmax(previous->mean[goal], -1) : INFINITY;
    const policy_standing *next = NULL;
    for (uint32_t i = 0; i < comparison->count; i++) {
        const policy_standing *policy = &comparison->ranking[i];
        const double mean = fmax(policy->mean[goal], -1);
        if ((mean < ceiling || (mean == ceiling && policy > previous)) &&
            (!next || mean > fmax(next->mean[goal], -1)))
            next = policy;
    }
    return next;
}

/* A size that only one policy of several was run at belongs to the plot of that policy alone. */
static bool is_contested(const policy_comparison *comparison, uint64_t size)
{
    uint32_t found = 0;
    for (uint32_t i = 0; i < comparison->count && found < 2; i++)
        found += &comparison->ranking[i] != comparison->infinite &&
                 replay_results_find(comparison->results, comparison->ranking[i].policy, size);
    return found >= 2;
}

static bool lru_goes_further(const policy_comparison *comparison)
{
    const uint64_t largest = comparison->sizes.items[comparison->sizes.count - 1];
    const size_array *compared = &comparison->compared;
    return comparison->lru && largest > compared->items[compared->count - 1] &&
           !is_contested(comparison, largest) &&
           replay_results_find(comparison->results, comparison->lru->policy, largest);
}

/* Which curves a plot against size shows. */
typedef struct {
    const policy_standing *baseline; /* Unless NULL, the curves are differences from it. */
    bool gdsf_family; /* Only GDSF, and what Huang, Wang, Deng and Chen build on it. */
} curve_choice;

static bool has_base_name(const policy_standing *policy, const char *base)
{
    mine_text name = mine_text_of(policy->name);
    return policy->class == CLASS_NEEDS_CODE && text_is(text_take(&name, ':'), base);
}

static bool uses_predictions(const policy_standing *policy)
{
    return has_base_name(policy, "ngram-gdsf") || has_base_name(policy, "pn-gram") ||
           has_base_name(policy, "ipn-gram");
}

static bool is_chosen(const policy_comparison *comparison, curve_choice choice,
                      const policy_standing *policy)
{
    if (choice.gdsf_family)
        return uses_predictions(policy) || has_base_name(policy, "gdsf");
    return !choice.baseline || policy != comparison->infinite || policy == comparison->bound;
}

static void add_curves(report_plot *plot, const policy_comparison *comparison, report_goal goal,
                       curve_choice choice)
{
    const policy_standing *baseline = choice.baseline;
    const size_array *sizes = &comparison->sizes;
    size_t end = sizes->count - (sizes->items[sizes->count - 1] == MINE_UNLIMITED);
    if (lru_goes_further(comparison))
        while (end > 1 && !is_contested(comparison, sizes->items[end - 1]))
            end--;
    plot->x_title = "Cache size (logarithmic)";
    plot->x_unit = AXIS_BYTES;
    for (const policy_standing *policy = NULL; (policy = next_lower(comparison, goal, policy));) {
        if (!is_chosen(comparison, choice, policy))
            continue;
        add_policy(plot, comparison, policy, choice.gdsf_family ? UINT32_MAX : STYLES_BY_SIZE);
        for (size_t i = 0; i < end; i++) {
            const uint64_t size = sizes->items[i];
            plot_add_point(plot, (double)size,
                           comparison_ratio(comparison, policy, size, goal) -
                               (baseline ? comparison_ratio(comparison, baseline, size, goal) : 0));
        }
    }
}

static void plot_by_size(report_page *page, const policy_comparison *comparison, report_goal goal,
                         curve_choice choice)
{
    prose file = {0};
    prose title = {0};
    prose caption = {0};
    prose_add(&file, "%s%shit-ratio%s", choice.gdsf_family ? "gdsf-" : "",
              goal == GOAL_HITS ? "" : "byte-", choice.baseline ? "-difference" : "");
    if (choice.baseline) {
        prose_add(&title, "%s: difference from %s", ratio_names[goal], choice.baseline->name);
        prose_add(&caption,
                  "Each curve less that of %s, which parts those that lie close together. "
                  "Above zero is better.",
                  choice.baseline->name);
    } else {
        prose_add(&title, "%s by cache size", ratio_names[goal]);
        prose_add(&caption, "The share of %s that each policy serves from the cache.",
                  goal == GOAL_HITS ? "requests" : "bytes");
        if (comparison->bound && !choice.gdsf_family)
            prose_add(&caption, " Only prefetching can reach into the shaded area.");
    }
    report_plot plot = {.file = file.text,
                        .title = title.text,
                        .caption = caption.text,
                        .y_title = choice.baseline ? "Points" : ratio_names[goal],
                        .y_unit = choice.baseline ? AXIS_DIFFERENCE : AXIS_RATIO};
    add_curves(&plot, comparison, goal, choice);
    page_figure(page, &plot);
}

static void plot_curves(report_page *page, const policy_comparison *comparison, bool gdsf_family)
{
    const policy_standing *baseline =
        comparison->gdsf || gdsf_family ? comparison->gdsf : comparison->lru;
    for (report_goal goal = 0; goal < GOALS; goal++)
        plot_by_size(page, comparison, goal, (curve_choice){NULL, gdsf_family});
    for (report_goal goal = 0; baseline && comparison->count > 1 && goal < GOALS; goal++)
        plot_by_size(page, comparison, goal, (curve_choice){baseline, gdsf_family});
}

static void plot_gdsf_family(report_page *page, const policy_comparison *comparison)
{
    uint32_t predicting = 0;
    for (uint32_t i = 0; i < comparison->count; i++)
        predicting += uses_predictions(&comparison->ranking[i]);
    if (predicting < 2)
        return;
    page_write(page, "<details><summary>What predictions add to GDSF</summary>\n"
                     "<p>The policies that Huang, Wang, Deng and Chen compare, on their own: "
                     "ngram-gdsf adds rules to GDSF, pn-gram adds plain topics to those, and "
                     "ipn-gram adds regularized ones.</p>\n<div class=\"plots\">\n");
    plot_curves(page, comparison, true);
    page_write(page, "</div>\n</details>\n");
}

static void write_sizing_table(report_page *page, const policy_comparison *comparison)
{
    page_begin_table(page, "<LRU with|Hit ratio|Byte hit ratio");
    const size_array *sizes = &comparison->sizes;
    const size_t stride = 1 + (sizes->count - 1) / SIZING_ROWS;
    for (size_t i = (sizes->count - 1) % stride; i < sizes->count; i += stride) {
        page_begin_row(page, label_size(sizes->items[i]).text);
        for (report_goal goal = 0; goal < GOALS; goal++)
            page_cell(page, label_percent(comparison_ratio(comparison, comparison->lru,
                                                           sizes->items[i], goal)));
        page_end_row(page);
    }
    page_end_table(page);
}

static void plot_sizing(report_page *page, const policy_comparison *comparison)
{
    report_plot plot = {.file = "lru-sizing",
                        .title = "What more cache buys with LRU",
                        .caption = "LRU over every size that it was run at. Where a curve goes "
                                   "flat, more cache is wasted on this traffic.",
                        .x_title = "Cache size (logarithmic)",
                        .y_title = "Share served from the cache",
                        .x_unit = AXIS_BYTES,
                        .y_unit = AXIS_RATIO};
    for (report_goal goal = 0; goal < GOALS; goal++) {
        plot_add_series(&plot, SERIES_CURVE, 1 + goal, "%s", ratio_names[goal]);
        for (size_t i = 0; i < comparison->sizes.count; i++)
            plot_add_point(
                &plot, (double)comparison->sizes.items[i],
                comparison_ratio(comparison, comparison->lru, comparison->sizes.items[i], goal));
    }
    page_figure(page, &plot);
}

typedef struct {
    uint64_t size;
    double first, last;
    double step; /* Windows that start within one step are merged. */
} time_frame;

/* The windows of the compared size that is nearest the headline's, among those that have any. */
static bool choose_frame(const policy_comparison *comparison, time_frame *frame)
{
    const replay_results *results = comparison->results;
    const uint64_t middle_size = comparison->headline_size;
    const double middle = log1p((double)middle_size);
    double nearest = INFINITY;
    *frame = (time_frame){.first = INFINITY, .last = -INFINITY, .step = INFINITY};
    for (size_t i = 0; i < results->windows.count; i++) {
        const replay_window *window = &results->windows.items[i];
        const uint64_t size = results->runs.items[window->run].cache_bytes;
        if (fabs(log1p((double)size) - middle) < nearest) {
            nearest = fabs(log1p((double)size) - middle);
            frame->size = size;
        }
        if (i > 0 && window->start != window[-1].start)
            frame->step = fmin(frame->step, fabs(window->start - window[-1].start));
        frame->first = fmin(frame->first, window->start);
        frame->last = fmax(frame->last, window->start);
    }
    if (!(frame->last > frame->first))
        return false;
    frame->step *= ceil((frame->last - frame->first) / frame->step / (TIME_POINTS - 1));
    return true;
}

/* A log may begin or end a moment into a window, and so few requests would show as a spike. */
static void absorb_sliver(replay_tally *edge, replay_tally *neighbour)
{
    if (edge->asked[GOAL_HITS] >= neighbour->asked[GOAL_HITS] / 10)
        return;
    replay_tally_add(neighbour, edge);
    *edge = (replay_tally){0};
}

static void add_windows(report_plot *plot, const replay_results *results, const replay_run *run,
                        const time_frame *frame, report_goal goal)
{
    replay_tally merged[TIME_POINTS] = {0};
    for (size_t i = 0; i < results->windows.count; i++) {
        const replay_window *window = &results->windows.items[i];
        const double place = (window->start - frame->first) / frame->step + 1e-4;
        if (&results->runs.items[window->run] == run)
            replay_tally_add(&merged[(size_t)fmin(place, TIME_POINTS - 1)], &window->tally);
    }
    size_t last = TIME_POINTS - 1;
    while (last > 1 && merged[last].asked[GOAL_HITS] == 0)
        last--;
    absorb_sliver(&merged[0], &merged[1]);
    absorb_sliver(&merged[last], &merged[last - 1]);
    for (size_t i = 0; i < TIME_POINTS; i++)
        plot_add_point(plot, frame->first + (double)i * frame->step,
                       replay_tally_ratio(&merged[i], goal));
}

static void plot_over_time(report_page *page, const policy_comparison *comparison, report_goal goal,
                           const time_frame *frame)
{
    prose title = {0};
    prose caption = {0};
    prose x_title = {0};
    prose_add(&title, "%s over time", ratio_names[goal]);
    if (frame->size != MINE_UNLIMITED)
        prose_add(&title, ", with %s of cache", label_size(frame->size).text);
    prose_add(&caption,
              "Each point covers %s. Quiet periods hold few requests, so they swing more.",
              mine_format_duration((mine_time)(frame->step * MINE_SECOND)).text);
    prose_add(&x_title, "Time (UTC), from %.10s",
              mine_format_time((mine_time)frame->first * MINE_SECOND).text);
    report_plot plot = {.file =
                            goal == GOAL_HITS ? "hit-ratio-over-time" : "byte-hit-ratio-over-time",
                        .title = title.text,
                        .caption = caption.text,
                        .x_title = x_title.text,
                        .y_title = ratio_names[goal],
                        .x_unit = AXIS_TIME,
                        .y_unit = AXIS_RATIO};
    for (const policy_standing *policy = NULL; (policy = next_lower(comparison, goal, policy));) {
        /* A bound holds for the whole run, not for each window. */
        if (policy == comparison->bound || policy == comparison->infinite)
            continue;
        add_policy(&plot, comparison, policy, STYLES_OVER_TIME + !comparison->lru);
        add_windows(&plot, comparison->results,
                    replay_results_find(comparison->results, policy->policy, frame->size), frame,
                    goal);
    }
    page_figure(page, &plot);
}

void section_replay_plots(report_page *page, const policy_comparison *comparison)
{
    time_frame frame;
    const bool over_time = choose_frame(comparison, &frame);
    page_write(page, "<div class=\"plots\">\n");
    plot_curves(page, comparison, false);
    for (report_goal goal = 0; over_time && goal < GOALS; goal++)
        plot_over_time(page, comparison, goal, &frame);
    if (lru_goes_further(comparison)) {
        plot_sizing(page, comparison);
        write_sizing_table(page, comparison);
    }
    page_write(page, "</div>\n");
    plot_gdsf_family(page, comparison);
}
