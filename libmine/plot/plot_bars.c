/* Horizontal bars, side by side or stacked. Each row is named above its bars, so that long names
 * fit on a phone, and the bars carry their values in place of an axis. */
#include "plot/plot.h"

#include <math.h>

#include "plot/markup.h"

#define BAR_HEIGHT 13.0
#define STACK_HEIGHT 21.0
#define ROW_GAP 9.0
#define VALUE_ROOM 66.0
#define KEY_SIDE 11.0

/* Stacks keep the ramp's last colour, which differs in hue, for their last and worst part. */
static uint32_t colour_of(const report_plot *plot, size_t series)
{
    if (plot->styles_are_colours)
        return plot->series.items[series].style;
    if (plot->kind == PLOT_STACKS && series + 1 == plot->series.count)
        return COLOUR_RAMP + RAMP_COLOURS - 1;
    const size_t stride = plot->series.count == 2 ? 2 : 1;
    return COLOUR_RAMP + (uint32_t)(series * stride % RAMP_COLOURS);
}

/* Draws nothing if `svg` is NULL. Returns where the legend ends. */
static double draw_legend(const report_plot *plot, const svg_canvas *svg)
{
    double x = 0;
    double y = SVG_TOP + 5;
    for (size_t i = 0; i < plot->series.count; i++) {
        const char *name = plot->series.items[i].name;
        const double width =
            KEY_SIDE + 20 + SVG_CHARACTER * (double)markup_length(mine_text_of(name));
        if (x + width > SVG_WIDTH) {
            x = 0;
            y += SVG_LINE;
        }
        if (svg) {
            svg_box(svg, x, y - KEY_SIDE + 1, KEY_SIDE, KEY_SIDE, colour_of(plot, i));
            svg_text(svg, x + KEY_SIDE + 4, y, "start", COLOUR_MUTED, name, SVG_WIDTH);
        }
        x += width;
    }
    return y + ROW_GAP;
}

/* NAN if the series has no point in this row. */
static double value_of(const report_plot *plot, size_t series, size_t row)
{
    const plot_series *bars = &plot->series.items[series];
    for (size_t i = MIN(bars->count, row + 1); i-- > 0;)
        if ((size_t)plot->points.items[bars->first + i].x == row)
            return plot->points.items[bars->first + i].y;
    return NAN;
}

static void draw_bars(const report_plot *plot, const svg_canvas *svg, size_t row, double top,
                      double largest)
{
    for (size_t i = 0; i < plot->series.count; i++) {
        const double value = value_of(plot, i, row);
        if (isnan(value))
            continue;
        const double width = fmax(1, largest > 0 ? value / largest * (SVG_WIDTH - VALUE_ROOM) : 0);
        const double y = top + (double)i * (BAR_HEIGHT + 1);
        svg_box(svg, 0, y, width, BAR_HEIGHT, colour_of(plot, i));
        svg_text(svg, width + 5, y + BAR_HEIGHT - 2, "start", COLOUR_MUTED,
                 axis_describe(plot->y_unit, value).text, 2 * VALUE_ROOM);
    }
}

static void draw_stack(const report_plot *plot, const svg_canvas *svg, size_t row, double top)
{
    double x = 0;
    for (size_t i = 0; i < plot->series.count; i++) {
        const double share = value_of(plot, i, row);
        if (!(share > 0))
            continue;
        const double width = fmin(share * SVG_WIDTH, SVG_WIDTH - x);
        const uint32_t colour = colour_of(plot, i);
        mine_write_string(svg->output, "<g><title>");
        markup_string(svg->output, plot->series.items[i].name);
        mine_writef(svg->output, ": %s</title>", label_percent(share).text);
        svg_box(svg, x, top, fmax(width - 1, width / 2), STACK_HEIGHT, colour);
        if (width > 4.5 * SVG_CHARACTER)
            svg_text(svg, x + width / 2, top + STACK_HEIGHT - 6, "middle",
                     colour < COLOUR_RAMP + 2 ? COLOUR_PAPER : COLOUR_TEXT,
                     label_printf("%.0f%%", 100 * share).text, SVG_WIDTH);
        mine_write_string(svg->output, "</g>\n");
        x += width;
    }
}

void plot_draw_bars(const report_plot *plot, const svg_canvas *svg)
{
    const bool stacked = plot->kind == PLOT_STACKS;
    const double bars = stacked ? STACK_HEIGHT : (double)plot->series.count * (BAR_HEIGHT + 1);
    const double pitch = SVG_LINE + bars + ROW_GAP;
    const double top = draw_legend(plot, NULL);
    double largest = 0;
    for (size_t i = 0; i < plot->points.count; i++)
        largest = fmax(largest, plot->points.items[i].y);

    svg_begin(svg, top + (double)plot->rows.count * pitch, plot->title, plot->caption);
    draw_legend(plot, svg);
    for (size_t row = 0; row < plot->rows.count; row++) {
        const double y = top + (double)row * pitch + SVG_LINE;
        svg_text(svg, 0, y - 5, "start", COLOUR_TEXT, plot->rows.items[row].name, SVG_WIDTH);
        if (stacked)
            draw_stack(plot, svg, row, y);
        else
            draw_bars(plot, svg, row, y, largest);
    }
    svg_end(svg);
}
