/* What was mined: the training span, the topics, and how their fitting converged. */
#include <math.h>

#include "base/text.h"
#include "report/page.h"

static const char *const variant_names[MINE_VARIANTS] = {"plain", "regularized"};

static void write_fit(report_page *page, const mine_model *model)
{
    const bool tested =
        model->topics[MINE_PLAIN].perplexity + model->topics[MINE_SIMILAR].perplexity > 0;
    page_write(
        page,
        "<div><p>Topics are fitted by expectation maximization (EM), which by default stops as "
        "soon as it no longer predicts new visitors better. The regularized model also "
        "pulls each visitor towards similar ones, so it gives up some likelihood on the training "
        "data. Judge the two by their perplexity on held-out views, where lower is better");
    page_write(page,
               tested ? ".</p>\n" : ": <code>plsa-train --holdout 10%</code> measures it.</p>\n");
    page_begin_table(page, tested ? "<Model|Iterations|Log-likelihood|Perplexity"
                                  : "<Model|Iterations|Log-likelihood");
    for (size_t variant = 0; variant < MINE_VARIANTS; variant++) {
        const mine_topics *topics = &model->topics[variant];
        if (topics->iteration_count == 0)
            continue;
        const double last = topics->log_likelihood[topics->iteration_count - 1];
        page_begin_row(page, variant_names[variant]);
        page_cell(page, mine_format_count(topics->iteration_count));
        page_cell(page,
                  label_printf("%s%s", last <= -0.5 ? "−" : "", label_tally(fabs(last)).text));
        if (tested)
            page_cell(page, topics->perplexity > 0 ? label_printf("%.1f", topics->perplexity)
                                                   : label_printf("not measured"));
        page_end_row(page);
    }
    page_end_table(page);
    page_write(page, "</div>\n");
}

static void write_convergence(report_page *page, const mine_model *model)
{
    report_plot plot = {.file = "em-convergence",
                        .title = "EM convergence",
                        .caption = "The log-likelihood of the training data after each iteration.",
                        .x_title = "Iteration",
                        .y_title = "Log-likelihood",
                        .x_unit = AXIS_COUNT,
                        .y_unit = AXIS_NUMBER};
    for (uint32_t variant = 0; variant < MINE_VARIANTS; variant++) {
        const mine_topics *topics = &model->topics[variant];
        plot_add_series(&plot, SERIES_CURVE, 1 + variant, "%s PLSA", variant_names[variant]);
        for (uint32_t i = 0; i < topics->iteration_count; i++)
            plot_add_point(&plot, i + 1, topics->log_likelihood[i]);
    }
    page_write(page, "<h3>How the topics were fitted</h3>\n<div class=\"plots\">\n");
    page_figure(page, &plot);
    write_fit(page, model);
    page_write(page, "</div>\n");
}

void section_model(report_page *page, const mine_report *report, const mine_model *model)
{
    const mine_facts *facts = &model->facts;
    prose span = {0};
    prose_add(&span, "The model learned from %s page view%s by %s visitor%s",
              mine_format_count(facts->views).text, plural(facts->views),
              mine_format_count(facts->users).text, plural(facts->users));
    if (facts->has_span) {
        const mine_label first = mine_format_time(facts->first_time);
        const mine_label last = mine_format_time(facts->last_time);
        prose_add(&span, " in %s session%s, from %.10s %.5s to %.10s %.5s",
                  mine_format_count(facts->sessions).text, plural(facts->sessions), first.text,
                  first.text + 11, last.text, last.text + 11);
    }
    prose_add(&span, ".");
    page_begin_section(page, "What visitors do", span.text);
    section_model_rules(page, model);
    section_next_page(page, &report->next_score);
    section_audiences(page, model);
    if (model->topics[MINE_PLAIN].iteration_count || model->topics[MINE_SIMILAR].iteration_count)
        write_convergence(page, model);
    page_end_section(page);
}
