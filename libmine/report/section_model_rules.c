/* What was mined: the strongest rules, the commonest click paths, and what pages embed. */
#include <math.h>
#include <string.h>

#include "hints/audience.h"
#include "plot/markup.h"
#include "report/page.h"
#include "report/shortlist.h"
#include "session/lists.h"

#define ROWS_SHOWN 10

typedef struct {
    const uint32_t *pages;
    uint32_t count;
} page_run;

static page_run list_of(const mine_lists *lists, uint32_t list)
{
    return (page_run){list_items(lists, list), list_length(lists, list)};
}

/* Starts a row, and leaves its first cell open. */
static void begin_pages(report_page *page, const mine_model *model, page_run run)
{
    page_write(page, "<tr><td class=\"left\">");
    for (uint32_t i = 0; i < run.count; i++) {
        page_write(page, i ? " <span class=\"note\">→</span>&nbsp;" : "");
        markup_name(page->output, mine_strings_get(model->objects, run.pages[i]));
    }
}

static bool may_list(const report_page *page, const mine_model *model, page_run run)
{
    for (uint32_t i = 0; i < run.count; i++)
        if (!audience_suffices(model, run.pages[i], page->min_clients))
            return false;
    return true;
}

/* A reload is no click: it says nothing about where visitors go. */
static bool has_reload(const mine_rules *rules, uint32_t context, uint32_t place)
{
    const page_run before = list_of(&rules->contexts, context);
    for (uint32_t i = 1; i < before.count; i++)
        if (before.pages[i] == before.pages[i - 1])
            return true;
    return before.pages[before.count - 1] == rules->next.item[place];
}

static bool may_list_rule(const report_page *page, const mine_model *model, uint32_t context,
                          uint32_t place)
{
    const mine_rules *rules = &model->rules;
    return !has_reload(rules, context, place) &&
           may_list(page, model, list_of(&rules->contexts, context)) &&
           may_list(page, model, (page_run){&rules->next.item[place], 1});
}

/* The lower end of Wilson's (1927) 95 % score interval: 45 out of 50 beats 3 out of 3. */
static double assured_share(double count, double chances)
{
    const double z = 1.96;
    const double spread = z * sqrt(fmax(0, count * (chances - count) / chances) + z * z / 4);
    return (count + z * z / 2 - spread) / (chances + z * z);
}

/* A rule must be sure, and also come up often enough to matter. */
static double strength(double count, double chances)
{
    return assured_share(count, chances) * log1p(count);
}

/* True if a better rule joins the same two pages, after a longer or shorter history. */
static bool repeats_rule(const mine_rules *rules, const shortlist *best, uint32_t rank)
{
    const uint32_t *ends = rules->contexts.start + 1;
    const shortlist_entry rule = best->entries[rank];
    for (const shortlist_entry *other = best->entries; other < best->entries + rank; other++)
        if (rules->next.item[other->place] == rules->next.item[rule.place] &&
            rules->contexts.item[ends[other->list] - 1] ==
                rules->contexts.item[ends[rule.list] - 1])
            return true;
    return false;
}

static void write_rules(report_page *page, const mine_model *model)
{
    const mine_rules *rules = &model->rules;
    shortlist best = {0};
    for (uint32_t context = 0; context < rules->next.count; context++)
        for (uint32_t i = rules->next.start[context]; i < rules->next.start[context + 1]; i++)
            if (may_list_rule(page, model, context, i))
                shortlist_offer(&best, strength(rules->next.weight[i], rules->occurrences[context]),
                                context, i);
    if (best.count == 0)
        return;
    page_write(page,
               "<h3>The strongest rules</h3>\n<p>Where the next click is surest, allowing for how "
               "often it was seen.</p>\n");
    page_begin_table(page, "<After these pages ⇒ the next|Chance|Seen");
    for (uint32_t rank = 0, shown = 0; rank < best.count && shown < ROWS_SHOWN; rank++) {
        const shortlist_entry rule = best.entries[rank];
        if (repeats_rule(rules, &best, rank))
            continue;
        shown++;
        begin_pages(page, model, list_of(&rules->contexts, rule.list));
        page_write(page, " ⇒&nbsp;<b>");
        markup_name(page->output, mine_strings_get(model->objects, rules->next.item[rule.place]));
        page_write(page, "</b></td>");
        page_cell(page, label_printf("%.0f%%", 100 * rules->next.weight[rule.place] /
                                                   rules->occurrences[rule.list]));
        page_cell(page, label_tally(rules->next.weight[rule.place]));
        page_end_row(page);
    }
    page_end_table(page);
}

/* The paths of region mining if there are any, and otherwise those that the rules spell out. */
static void choose_paths(const report_page *page, const mine_model *model, shortlist *best)
{
    const mine_rules *rules = &model->rules;
    for (uint32_t path = 0; path < model->structure.paths.count; path++)
        if (list_of(&model->structure.paths, path).count > 1 &&
            may_list(page, model, list_of(&model->structure.paths, path)))
            shortlist_offer(best, model->structure.traversals[path], path, MINE_NONE);
    for (uint32_t least = 2; least > 0 && best->count == 0; least--)
        for (uint32_t context = 0; context < rules->next.count; context++)
            for (uint32_t i = rules->next.start[context]; i < rules->next.start[context + 1]; i++)
                if (list_of(&rules->contexts, context).count >= least &&
                    may_list_rule(page, model, context, i))
                    shortlist_offer(best, rules->next.weight[i], context, i);
}

static void write_paths(report_page *page, const mine_model *model)
{
    shortlist best = {0};
    choose_paths(page, model, &best);
    if (best.count == 0)
        return;
    page_write(page, "<h3>The commonest click paths</h3>\n");
    page_begin_table(page, "<Path|Taken");
    for (uint32_t rank = 0; rank < MIN(best.count, ROWS_SHOWN); rank++) {
        const shortlist_entry entry = best.entries[rank];
        uint32_t pages[MINE_ORDER_LIMIT + 1];
        page_run path;
        if (entry.place == MINE_NONE) {
            path = list_of(&model->structure.paths, entry.list);
        } else {
            const page_run context = list_of(&model->rules.contexts, entry.list);
            memcpy(pages, context.pages, context.count * sizeof *pages);
            pages[context.count] = model->rules.next.item[entry.place];
            path = (page_run){pages, context.count + 1};
        }
        begin_pages(page, model, path);
        page_write(page, "</td>");
        page_cell(page, label_tally(entry.score));
        page_end_row(page);
    }
    page_end_table(page);
}

static void write_embedded(report_page *page, const mine_model *model)
{
    const mine_embedded *embedded = &model->embedded;
    shortlist best = {0};
    for (uint32_t object = 0; object < embedded->objects.count; object++)
        if (list_of(&embedded->objects, object).count &&
            may_list(page, model, (page_run){&object, 1}))
            shortlist_offer(&best, embedded->views[object], object, 0);
    if (best.count == 0)
        return;
    page_write(page, "<h3>The busiest pages that embed objects</h3>\n");
    page_begin_table(page, "<Page|Views|Objects|Their size");
    for (uint32_t rank = 0; rank < MIN(best.count, ROWS_SHOWN / 2); rank++) {
        const shortlist_entry *entry = &best.entries[rank];
        const page_run objects = list_of(&embedded->objects, entry->list);
        uint64_t bytes = 0;
        for (uint32_t i = 0; i < objects.count; i++)
            bytes += model->size[objects.pages[i]];
        begin_pages(page, model, (page_run){&entry->list, 1});
        page_write(page, "</td>");
        page_cell(page, label_tally(entry->score));
        page_cell(page, mine_format_count(objects.count));
        page_cell(page, label_size(bytes));
        page_end_row(page);
    }
    page_end_table(page);
}

void section_model_rules(report_page *page, const mine_model *model)
{
    const prose doubt = audience_doubt(model, page->min_clients);
    page_write(page, "<p class=\"note\">");
    if (page->min_clients > 1 && mine_model_knows_clients(model))
        mine_writef(page->output,
                    "Only pages that at least %u different clients fetched are listed. ",
                    page->min_clients);
    page_write(page, "In a URL, *** stands for a private value. ");
    page_sentence(page, &doubt);
    page_write(page, "</p>\n");
    write_rules(page, model);
    write_paths(page, model);
    write_embedded(page, model);
}
