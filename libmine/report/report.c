/* Puts the page together: the answer, then a section for each kind of result. */
#include "base/text.h"
#include "hints/audience.h"
#include "plot/markup.h"
#include "report/diagnosis_words.h"
#include "report/page.h"

mine_report_options mine_report_defaults(void)
{
    return (mine_report_options){.title = "Cache report", .min_clients = MINE_MIN_CLIENTS};
}

static bool is_synthetic(const mine_report *report, const mine_model *model)
{
    return report->synthetic_count || (model && model->facts.synthetic);
}

static const char *choose_footnote(const mine_report *report, const mine_model *model)
{
    if (is_synthetic(report, model))
        return report->in_sample ? "Synthetic traffic, in-sample." : "Synthetic traffic.";
    return report->in_sample ? "In-sample." : NULL;
}

static void answer_origins(report_answer *answer, const mine_report *report,
                           const mine_model *model)
{
    if (report->in_sample)
        prose_add(answer_add_caveat(answer, "In-sample"),
                  "These figures are in-sample: the model learned from requests that were also "
                  "scored, which flatters what uses it. Train with --until 50%% for a fair test.");
    if (is_synthetic(report, model))
        prose_add(answer_add_caveat(answer, "Synthetic"),
                  "%s traffic is synthetic: it was generated, so it shows how the tools work and "
                  "says nothing about a real site.",
                  report->synthetic_count < report->row_count ? "Some of the" : "The");
}

static void write_finding(report_page *page, const report_finding *finding)
{
    page_write(page, "<div class=\"card\">");
    page_element(page, "h3", finding->heading);
    page_write(page, "\n<p class=\"subject\">");
    page_element(page, "code", finding->subject);
    if (finding->badge) {
        page_write(page, " ");
        page_element(page, "span class=\"badge\"", finding->badge);
    }
    page_write(page, "</p>\n<p class=\"figure\">");
    page_element(page, "b", finding->figure.text);
    page_write(page, " ");
    page_element(page, "span", finding->claim.text);
    page_write(page, "</p>\n");
    if (finding->detail.text[0])
        page_element(page, "p class=\"note\"", finding->detail.text);
    page_write(page, "</div>\n");
}

static void write_answer(report_page *page, const report_answer *answer)
{
    if (answer->lead.text[0])
        page_element(page, "p class=\"lead\"", answer->lead.text);
    if (answer->follow.text[0])
        page_element(page, "p class=\"lead\"", answer->follow.text);
    if (answer->basis.text[0])
        page_element(page, "p class=\"note\"", answer->basis.text);
    page_write(page, "\n<div class=\"cards\">\n");
    for (size_t i = 0; i < answer->finding_count; i++)
        write_finding(page, &answer->findings[i]);
    page_write(page, "</div>\n");
}

static void write_caveats(report_page *page, const report_answer *answer,
                          const mine_strings *remarks)
{
    if (answer->caveat_count + mine_strings_count(remarks) == 0)
        return;
    page_write(page, "<aside>\n");
    for (size_t i = 0; i < answer->caveat_count; i++) {
        mine_writef(page->output, "<p><b>%s.</b> ", answer->caveats[i].heading);
        markup_string(page->output, answer->caveats[i].words.text);
        page_write(page, "</p>\n");
    }
    for (uint32_t i = 0; i < mine_strings_count(remarks); i++)
        page_element(page, "p", mine_strings_get(remarks, i).data);
    page_write(page, "</aside>\n");
}

static void write_head(report_page *page, const char *title)
{
    page_write(page, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                     "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n");
    page_element(page, "title", title);
    page_write_style(page->output);
    page_write(page, "</head>\n<body>\n");
    page_element(page, "h1", title);
}

static void summarize(const report_answer *answer, const mine_runtime *runtime)
{
    if (answer->basis.text[0])
        mine_note(runtime, MINE_SUMMARY, "%s", answer->basis.text);
    if (answer->lead.text[0] && answer->finding_count == 0)
        mine_note(runtime, MINE_SUMMARY, "%s", answer->lead.text);
    for (size_t i = 0; i < answer->finding_count; i++) {
        const report_finding *finding = &answer->findings[i];
        mine_note(runtime, MINE_SUMMARY, "%s (%s): %s %s", finding->heading, finding->subject,
                  finding->figure.text, finding->claim.text);
    }
    for (size_t i = 0; i < answer->caveat_count; i++)
        mine_note(runtime, MINE_SUMMARY, "%s", answer->caveats[i].words.text);
}

static bool write_page(report_page *page, const mine_report *report,
                       const policy_comparison *comparison, const mine_report_options *options,
                       const mine_runtime *runtime, mine_error *error)
{
    report_answer answer = {0};
    answer_origins(&answer, report, options->model);
    answer_replay(&answer, comparison);
    if (!report->diagnosis.enough_bytes)
        answer_size(&answer, comparison);
    answer_waits(&answer, report);
    answer_queries(&answer, report);

    write_head(page, options->title);
    section_diagnosis(page, &report->diagnosis);
    /* The answer about policies opens the page, unless there is a more urgent one. */
    const bool compares = comparison->count && !comparison->is_sizing;
    const bool follows = compares && !diagnosis_is_empty(&report->diagnosis);
    if (!follows)
        write_answer(page, &answer);
    write_caveats(page, &answer, report->remarks);
    if (compares) {
        page_write(page, "<section>\n<h2>The policies compared</h2>\n");
        if (follows)
            write_answer(page, &answer);
        section_replay(page, comparison);
        page_end_section(page);
    } else if (comparison->is_sizing) {
        section_sizing(page, comparison);
    }
    section_waits(page, report);
    section_queries(page, report);
    if (options->model) {
        section_hints(page, report, options->model);
        section_model(page, report, options->model);
    }
    mine_writef(page->output,
                "<footer>Written by libmine %s. Times are in UTC, and "
                "a point is a percentage point.</footer>\n</body>\n</html>\n",
                mine_version());
    if (page->failure.status) {
        *error = page->failure;
        return false;
    }
    diagnosis_summarize(&report->diagnosis, runtime);
    if (follows)
        mine_note(runtime, MINE_SUMMARY, "The policies compared:");
    summarize(&answer, runtime);
    const prose doubt =
        options->model ? audience_doubt(options->model, options->min_clients) : (prose){0};
    if (doubt.text[0])
        mine_note(runtime, MINE_WARNING, "%s", doubt.text);
    if (options->svg_directory)
        mine_note(runtime, MINE_SUMMARY, "wrote %u plot%s to %s", page->svg_count,
                  plural(page->svg_count), options->svg_directory);
    return mine_output_check(page->output, error);
}

bool mine_report_write(const mine_report *report, const mine_report_options *options,
                       mine_output *output, const mine_runtime *runtime, mine_error *error)
{
    report_page page = {.output = output,
                        .svg_directory = options->svg_directory,
                        .min_clients = options->min_clients,
                        .svg_footnote = choose_footnote(report, options->model)};
    policy_comparison comparison;
    const bool ok = comparison_init(&comparison, &report->replay, error) &&
                    write_page(&page, report, &comparison, options, runtime, error);
    comparison_clear(&comparison);
    return ok;
}
