/* How well the model guessed the next page, and whether its probabilities hold. */
#include "report/page.h"

/* With fewer guesses than this, a bin's share of hits is mostly chance. */
#define FEWEST_GUESSES 20

static report_plot plot_calibration(const mine_next_score *score)
{
    report_plot plot = {.file = "next-page-calibration",
                        .title = "Do the probabilities hold?",
                        .caption = "Guesses of the next page, grouped by their probability. Below "
                                   "the line the model was too sure, and above it too modest.",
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
        plot_add_series(&plot, SERIES_BACKGROUND, 0, "perfect");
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
