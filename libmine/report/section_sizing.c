/* Results in which each policy has a size of its own, as they do after --target-hit-ratio. */
#include <math.h>

#include "plot/markup.h"
#include "report/page.h"

/* Runs and policies are numbered alike here, since each policy has one run. */
static const replay_run *run_of(const policy_comparison *comparison, const policy_standing *policy)
{
    return &comparison->results->runs.items[policy->policy];
}

static mine_label label_need(const replay_run *run)
{
    return run->falls_short ? label_printf("Unreachable") : label_size(run->cache_bytes);
}

static void say_need(report_answer *answer, const char *heading,
                     const policy_comparison *comparison, const policy_standing *policy)
{
    const replay_run *run = run_of(comparison, policy);
    report_finding *finding = answer_add_policy(answer, heading, policy);
    finding->figure = label_need(run);
    prose_add(&finding->claim, "%s %s of requests and %s of bytes.",
              run->falls_short ? "at any size: with room for everything, it serves" : "serves",
              label_percent(replay_tally_ratio(&run->total, GOAL_HITS)).text,
              label_percent(replay_tally_ratio(&run->total, GOAL_BYTES)).text);
}

/* Empty if the table does not say. */
static prose name_target(const replay_run *run)
{
    prose words = {0};
    for (report_goal goal = 0; goal < GOALS; goal++)
        if (run->target[goal] > 0)
            prose_add(&words, "%s%.6g%% of %s", words.text[0] ? " and " : "",
                      100 * run->target[goal], goal_nouns[goal]);
    return words;
}

static void say_target(report_answer *answer, const policy_comparison *comparison,
                       const policy_standing *smallest)
{
    const replay_run *run = run_of(comparison, smallest);
    const prose target = name_target(run);
    if (!target.text[0]) {
        prose_add(&answer->lead, "Each policy has a cache size of its own.");
        prose_add(&answer->follow, "The smallest is that of %s.", smallest->name);
    } else if (run->falls_short) {
        prose_add(&answer->lead, "No cache size is enough to answer %s.", target.text);
    } else {
        prose_add(&answer->lead, "To answer %s, %s needs %s.", target.text, smallest->name,
                  label_size(run->cache_bytes).text);
    }
}

void answer_sizing(report_answer *answer, const policy_comparison *comparison)
{
    const policy_standing *smallest = &comparison->ranking[0];
    for (const policy_standing *policy = smallest; policy < comparison->ranking + comparison->count;
         policy++)
        if (policy->class != CLASS_OFFLINE &&
            run_of(comparison, policy)->cache_bytes < run_of(comparison, smallest)->cache_bytes)
            smallest = policy;
    say_target(answer, comparison, smallest);
    say_need(answer, "The smallest cache", comparison, smallest);
    if (comparison->lru && comparison->lru != smallest)
        say_need(answer, "An ideal LRU", comparison, comparison->lru);
}

void section_sizing(report_page *page, const policy_comparison *comparison)
{
    page_begin_section(page, "The size that each policy needs",
                       "Sizes are comparable only where the policies reach the same ratio.");
    report_plot plot = {.kind = PLOT_BARS,
                        .file = "sizes",
                        .title = "Cache size by policy",
                        .caption = "Smaller is better.",
                        .y_unit = AXIS_BYTES};
    plot_add_series(&plot, SERIES_CURVE, 0, "cache size");
    page_write(page, "<div class=\"plots\">\n");
    page_begin_table(page, "<Policy|Cache size|Hit ratio|Byte hit ratio");
    for (uint32_t i = 0; i < comparison->count; i++) {
        const policy_standing *policy = &comparison->ranking[i];
        const replay_run *run = run_of(comparison, policy);
        prose name = {0};
        prose_add(&name, "%s%s", policy->name, policy->class == CLASS_OFFLINE ? " (offline)" : "");
        plot_add_row(&plot, "%s", name.text);
        plot_add_point(&plot, i,
                       run->cache_bytes == MINE_UNLIMITED ? NAN : (double)run->cache_bytes);
        page_begin_row(page, name.text);
        page_cell(page, label_need(run));
        for (report_goal goal = 0; goal < GOALS; goal++)
            page_cell(page, label_percent(replay_tally_ratio(&run->total, goal)));
        page_end_row(page);
    }
    page_end_table(page);
    page_figure(page, &plot);
    page_write(page, "</div>\n");
    page_end_section(page);
}
