/* Whether the site should deploy hints. */
#include "hints/verdict.h"
#include "report/page.h"

static mine_hints *default_hints(const mine_model *model, uint32_t min_clients, mine_error *error)
{
    mine_hint_options options = mine_hint_defaults_for(model);
    options.min_clients = min_clients;
    return mine_hints_new(model, &options, error);
}

bool mine_report_score_hints(mine_report *report, const mine_model *model, const mine_log *log,
                             uint32_t min_clients, mine_error *error)
{
    mine_hints *hints = default_hints(model, min_clients, error);
    report->has_hint_score =
        hints && mine_hints_score(hints, log, &report->hint_score, NULL, error);
    mine_hints_free(hints);
    /* A log may have no page view to score on. */
    return report->has_hint_score || error->status == MINE_BAD_INPUT;
}

void section_hints(report_page *page, const mine_report *report, const mine_model *model)
{
    static const char *const formats[] = {
        [MINE_HINT_PRELOAD] = "nginx", [MINE_HINT_PREFETCH] = "speculation-nginx"};
    if (page->failure.status || !model->facts.has_span)
        return;
    mine_hint_score score = report->hint_score;
    if (!report->has_hint_score) {
        mine_hints *hints = default_hints(model, page->min_clients, &page->failure);
        if (!hints)
            return;
        score = verdict_estimate(hints);
        mine_hints_free(hints);
    }
    page_begin_section(page, "Hints for browsers",
                       "A server can tell a browser to preload a page's files, and to prefetch the "
                       "likely next page.");
    for (mine_hint_kind kind = MINE_HINT_PRELOAD; kind <= MINE_HINT_PREFETCH; kind++) {
        const prose verdict = verdict_words(&score, kind);
        page_write(page, "<p>");
        page_sentence(page, &verdict);
        if (mine_hints_pay(&score, kind))
            mine_writef(page->output, " <code>cachehints --format %s</code> writes them.",
                        formats[kind]);
        page_write(page, "</p>\n");
    }
    page_end_section(page);
}
