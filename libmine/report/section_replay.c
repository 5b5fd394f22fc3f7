/* The section on replacement policies: the ranking, the plots, and every figure behind them. */
#include <math.h>

#include "plot/markup.h"
#include "report/page.h"

static void write_group(report_page *page, const char *heading, int columns)
{
    mine_writef(page->output, "<tr class=\"group\"><th colspan=\"%d\">", columns);
    markup_string(page->output, heading);
    page_write(page, "</th></tr>\n");
}

static void write_standing(report_page *page, const policy_comparison *comparison,
                           const policy_standing *policy)
{
    const bool best =
        policy == comparison->best[GOAL_HITS] || policy == comparison->best[GOAL_BYTES];
    page_write(page, best ? "<tr class=\"best\">" : "<tr>");
    page_element(page, "th scope=\"row\"", policy->name);
    for (report_goal goal = 0; goal < GOALS; goal++) {
        page_ratio_cell(page, policy->ratio[goal]);
        if (comparison->lru)
            page_cell(page, label_points(policy == comparison->lru
                                             ? NAN
                                             : policy->ratio[goal] - comparison->lru->ratio[goal]));
    }
    const double asked = (double)policy->tally.asked[GOAL_BYTES];
    page_cell(page, label_percent(asked > 0 ? (double)policy->tally.origin_bytes / asked : NAN));
    if (comparison->compared.count > 1)
        page_cell(page, label_percent(policy->mean[GOAL_HITS]));
    page_end_row(page);
}

static void write_ranking(report_page *page, const policy_comparison *comparison)
{
    static const char *const groups[CLASSES] = {
        "Real servers, with their overheads",
        "An ideal LRU, for comparison",
        "These need code",
        "These need code, and prefetch",
        "Offline yardsticks, which no cache could run",
    };
    const bool has_means = comparison->compared.count > 1;
    const char *gap = comparison->lru ? "|± LRU" : "";
    prose headings = {0};
    prose_add(&headings, "<Policy%s%s|Hit ratio%s|Byte hit ratio%s|Origin bytes%s",
              comparison->sizes_differ ? "" : ", with ",
              comparison->sizes_differ ? "" : label_size(comparison->headline_size).text, gap, gap,
              has_means ? "|Mean hits over the sizes" : "");
    page_begin_table(page, headings.text);
    for (uint32_t i = 0; i < comparison->count; i++) {
        const policy_standing *policy = &comparison->ranking[i];
        if (i == 0 || policy->class != policy[-1].class)
            write_group(page, groups[policy->class], (comparison->lru ? 6 : 4) + has_means);
        write_standing(page, comparison, policy);
    }
    page_end_table(page);
}

/* A few sizes fit across the page. Any more get a row each. */
#define COLUMN_LIMIT 12

static void write_grid(report_page *page, const policy_comparison *comparison, report_goal goal)
{
    const size_array *sizes = &comparison->sizes;
    prose headings = {0};
    prose_add(&headings, goal == GOAL_HITS ? "<Hit ratio" : "<Byte hit ratio");
    for (size_t i = 0; i < sizes->count; i++)
        prose_add(&headings, "|%s", label_size(sizes->items[i]).text);
    page_begin_table(page, headings.text);
    for (uint32_t i = 0; i < comparison->count; i++) {
        const policy_standing *policy = &comparison->ranking[i];
        page_begin_row(page, policy->name);
        for (size_t j = 0; j < sizes->count; j++)
            page_cell(page,
                      label_percent(comparison_ratio(comparison, policy, sizes->items[j], goal)));
        page_end_row(page);
    }
    page_end_table(page);
}

static void write_list(report_page *page, const replay_results *results)
{
    page_begin_table(page, "<Policy|Cache size|Hit ratio|Byte hit ratio");
    for (size_t i = 0; i < results->runs.count; i++) {
        const replay_run *run = &results->runs.items[i];
        page_begin_row(page, mine_strings_get(results->policies, run->policy).data);
        page_cell(page, label_size(run->cache_bytes));
        for (report_goal goal = 0; goal < GOALS; goal++)
            page_cell(page, label_percent(replay_tally_ratio(&run->total, goal)));
        page_end_row(page);
    }
    page_end_table(page);
}

/* A grid has no column for a cache with no limit. */
static bool fits_a_grid(const policy_comparison *comparison)
{
    for (size_t i = 0; i < comparison->results->runs.count; i++)
        if (comparison->results->runs.items[i].cache_bytes == MINE_UNLIMITED)
            return false;
    return comparison->sizes.count <= COLUMN_LIMIT;
}

void section_replay(report_page *page, const policy_comparison *comparison)
{
    if (comparison->count == 0)
        return;
    page_write(
        page, "<p>The <b>hit ratio</b> is the share of requests that the cache answers: it "
              "spares your servers work and your visitors time. The <b>byte hit ratio</b> is "
              "the share of bytes: it spares bandwidth. Keeping small objects helps the first "
              "and can hurt the second. <b>Origin bytes</b> are what the cache fetches, prefetches "
              "included, as a share of what it is asked for.</p>\n");
    write_ranking(page, comparison);
    section_replay_plots(page, comparison);
    page_write(page, "<details><summary>The figures at each size</summary>\n");
    if (!fits_a_grid(comparison)) {
        write_list(page, comparison->results);
    } else {
        write_grid(page, comparison, GOAL_HITS);
        write_grid(page, comparison, GOAL_BYTES);
    }
    page_write(page, "</details>\n");
}
