/* The topics, each as an audience. */
#include <math.h>

#include "hints/audience.h"
#include "model/portrait.h"
#include "plot/markup.h"
#include "report/page.h"

#define OPEN_TOPICS 6
#define TOPIC_LIMIT 30
#define TRAITS_SHOWN 3
#define VISIBLE_SHARE 0.01
/* More are found than shown, since some may be too private to show. */
#define TRAITS_FOUND 10

static void write_trait(report_page *page, const topic_trait *trait, bool opens_kind)
{
    static const char *const headings[TRAIT_KINDS] = {"Folders", "Pages", "Visits start at"};
    if (opens_kind)
        mine_writef(page->output, "<tr><td class=\"left note\" colspan=\"3\">%s</td></tr>\n",
                    headings[trait->kind]);
    page_write(page, "<tr><td class=\"left\">");
    markup_name(page->output, trait->name);
    page_write(page, "</td>");
    page_cell(page, label_percent(trait->share));
    page_cell(page, isnan(trait->lift) ? (mine_label){0}
                                       : label_printf("%.*f×", trait->lift < 10, trait->lift));
    page_end_row(page);
}

static void write_audience(report_page *page, const mine_model *model,
                           const audience_portraits *portraits, const topic_portrait *portrait)
{
    mine_writef(page->output,
                "<div><div class=\"scroll\"><table><thead><tr><th class=\"left\" colspan=\"3\">"
                "Topic %u: ",
                portrait->topic + 1);
    if (!isnan(portrait->visit_share))
        mine_writef(page->output, "%s of visits, ", label_percent(portrait->visit_share).text);
    mine_writef(page->output, "%s of views</th></tr></thead><tbody>\n",
                label_percent(portrait->view_share).text);
    uint32_t shown[TRAIT_KINDS] = {0};
    for (size_t i = portrait->first_trait; i < portrait->end_trait; i++) {
        const topic_trait *trait = &portraits->traits.items[i];
        if (shown[trait->kind] < TRAITS_SHOWN && trait->share >= VISIBLE_SHARE &&
            audience_suffices(model, trait->page, page->min_clients))
            write_trait(page, trait, shown[trait->kind]++ == 0);
    }
    page_write(page, "</tbody></table></div></div>\n");
}

static void write_audiences(report_page *page, const mine_model *model,
                            const audience_portraits *portraits)
{
    const size_t count = MIN(portraits->topics.count, TOPIC_LIMIT);
    mine_writef(page->output,
                "<h3>Topics</h3>\n<p>Each topic of the %s model is an audience: visitors who read "
                "alike. Under it are the folders and pages that set it apart, with their share of "
                "its views, and how many times their share of the whole site that is.</p>\n"
                "<div class=\"topics\">\n",
                portraits->variant == MINE_PLAIN ? "plain" : "regularized");
    for (size_t i = 0; i < count; i++) {
        if (i == OPEN_TOPICS)
            mine_writef(page->output,
                        "</div>\n<details><summary>The next %zu of %zu topics</summary>\n"
                        "<div class=\"topics\">\n",
                        count - OPEN_TOPICS, portraits->topics.count);
        write_audience(page, model, portraits, &portraits->topics.items[i]);
    }
    page_write(page, count > OPEN_TOPICS ? "</div>\n</details>\n" : "</div>\n");
}

void section_audiences(report_page *page, const mine_model *model)
{
    if (page->failure.status ||
        model->topics[MINE_PLAIN].topic_count + model->topics[MINE_SIMILAR].topic_count == 0)
        return;
    audience_portraits portraits;
    if (portraits_init(&portraits, model, TRAITS_FOUND, &page->failure))
        write_audiences(page, model, &portraits);
    portraits_clear(&portraits);
}
