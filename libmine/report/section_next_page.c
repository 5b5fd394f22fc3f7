/* How well the model guessed the next page, and whether its probabilities hold. */
#include "report/page.h"

/* With fewer guesses than this, a bin's share of hits is mostly chance. */
#define FEWEST_GUESSES 20
/* More would take longer, and not change the picture. */
#define VIEWS_SCORED 20000

static report_plot plot_calibration(const mine_next_score *score)
{
    report_plot plot = {.file = "next-page-calibration",
                        .title = "Do the probabilities hold?",
                        .caption = "Guesses of the next page, grouped by their probability. Below "
                                   "the diagonal the model was too sure, and above it too modest.",
                        .x_title = "Probability given",
                        .y_title = "Share that came true",
                        .x_unit = AXIS_RATIO,
                        .y_unit = AXIS_RATIO};
    double highest = 0;
    plot_add_series(&plot, SERIES_CURVE, 1, "guesses");
    for (size_t i = 0; i < MINE_CALIBRATION_BINS; i++) {
        const mine_calibration_bin *bin = &score->calibration[i];
        if (bin->guesses < FEWEST_GUESSES)
            continue;
        highest = bin->expected_hits / (double)bin->guesses;
        plot_add_point(&plot, highest, (double)bin->hits / (double)bin->guesses);
    }
    if (highest > 0) {
        plot_add_series(&plot, SERIES_CURVE, 0, "if they held exactly");
        plot_add_point(&plot, 0, 0);
        plot_add_point(&plot, highest, highest);
    }
    return plot;
}

bool mine_calibration_draw(const mine_next_score *score, mine_output *output, mine_error *error)
{
    report_plot plot = plot_calibration(score);
    if (!plot.failure.status && plot.points.count == 0)
        mine_error_set(&plot.failure, MINE_BAD_INPUT,
                       "too few views are scored for a calibration plot: give a longer log");
    const bool ok = !plot.failure.status;
    if (ok)
        plot_draw_lines(&plot, &(svg_canvas){.output = output, .standalone = true});
    else
        *error = plot.failure;
    plot_clear(&plot);
    return ok && mine_output_check(output, error);
}

bool mine_report_score_next(mine_report *report, const mine_model *model, const mine_log *log,
                            mine_error *error)
{
    const mine_next_options options = {.most_scored = VIEWS_SCORED};
    return !mine_model_predicts(model) ||
           mine_next_test(model, log, &options, &report->next_score, NULL, error) ||
           error->status == MINE_BAD_INPUT;
}

static void write_ranking(report_page *page, const char *name, const mine_ranking *ranking)
{
    page_begin_row(page, name);
    page_cell(page, label_percent(ranking->top1));
    page_cell(page, label_percent(ranking->top5));
    page_end_row(page);
}

void section_next_page(report_page *page, const mine_next_score *score)
{
    if (score->scored < FEWEST_GUESSES)
        return;
    report_plot plot = plot_calibration(score);
    page_write(page, "<h3>Guessing the next page</h3>\n<div class=\"plots\">\n");
    page_figure(page, &plot);
    mine_writef(page->output,
                "<div><p>Prefetching is only as good as its guesses. This is how often the next "
                "page was guessed, in %s later clicks that the model did not learn from. The "
                "Markov chain goes only by what followed the same page before.</p>\n",
                mine_format_count(score->scored).text);
    page_begin_table(page, "<Guesses by|First guess|In the first five");
    write_ranking(page, "the predictor", &score->predictor);
    write_ranking(page, "a Markov chain", &score->chain);
    page_end_table(page);
    page_write(page, "</div>\n</div>\n");
}
