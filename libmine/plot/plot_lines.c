/* Curves on two axes, with the legend below them. */
#include "plot/plot.h"

#include <math.h>
#include <stdio.h>

#include "base/text.h"
#include "plot/markup.h"

#define AREA_HEIGHT 236.0
#define AREA_BOTTOM (SVG_TOP + AREA_HEIGHT)
#define AREA_RIGHT (SVG_WIDTH - 14)
#define LEGEND_TOP (AREA_BOTTOM + 62)
#define KEY_WIDTH 26.0
#define KEY_ROOM (KEY_WIDTH + 6)
#define MARKER_LIMIT 12

typedef struct {
    const report_plot *plot;
    const svg_canvas *svg;
    plot_axis x, y;
    double left;
    size_t entries, legend_rows, background_count;
    double column_width;
} line_layout;

static double text_width(const char *text)
{
    return SVG_CHARACTER * (double)markup_length(mine_text_of(text));
}

static void fit_axes(line_layout *layout)
{
    const report_plot *plot = layout->plot;
    plot_point low = plot->points.items[0];
    plot_point high = low;
    for (size_t i = 1; i < plot->points.count; i++) {
        const plot_point point = plot->points.items[i];
        low = (plot_point){fmin(low.x, point.x), fmin(low.y, point.y)};
        high = (plot_point){fmax(high.x, point.x), fmax(high.y, point.y)};
    }
    layout->x = axis_fit(plot->x_unit, low.x, high.x);
    layout->y = axis_fit(plot->y_unit, low.y, high.y);
    double widest = 0;
    for (size_t i = 0; i < layout->y.tick_count; i++)
        widest = fmax(widest, text_width(layout->y.ticks[i].label.text));
    layout->left = 30 + fmin(widest, SVG_WIDTH / 4);
}

static void fit_legend(line_layout *layout)
{
    double widest = text_width("99 others");
    for (size_t i = 0; i < layout->plot->series.count; i++) {
        const plot_series *series = &layout->plot->series.items[i];
        if (series->count && series->role == SERIES_BACKGROUND) {
            layout->background_count++;
        } else if (series->count) {
            layout->entries++;
            widest = fmax(widest, text_width(series->name));
        }
    }
    layout->entries += layout->background_count > 0;
    const double fitting = floor((SVG_WIDTH - SVG_MARGIN) / (KEY_ROOM + widest + 2));
    const size_t columns = (size_t)fmax(1, fmin(3, fitting));
    layout->column_width = (SVG_WIDTH - SVG_MARGIN) / (double)columns;
    layout->legend_rows = MAX((layout->entries + columns - 1) / columns, 1);
}

static plot_point locate(const line_layout *layout, plot_point point)
{
    return (plot_point){layout->left +
                            axis_place(&layout->x, point.x) * (AREA_RIGHT - layout->left),
                        AREA_BOTTOM - axis_place(&layout->y, point.y) * AREA_HEIGHT};
}

static void draw_axes(const line_layout *layout)
{
    const svg_canvas *svg = layout->svg;
    for (size_t i = 0; i < layout->y.tick_count; i++) {
        const axis_tick *tick = &layout->y.ticks[i];
        const double y = locate(layout, (plot_point){layout->x.low, tick->value}).y;
        svg_line(svg, layout->left, y, AREA_RIGHT, y, COLOUR_GRID);
        svg_text(svg, layout->left - 6, y + 4, "end", COLOUR_MUTED, tick->label.text, layout->left);
    }
    svg_line(svg, layout->left, AREA_BOTTOM, AREA_RIGHT, AREA_BOTTOM, COLOUR_MUTED);
    for (size_t i = 0; i < layout->x.tick_count; i++) {
        const axis_tick *tick = &layout->x.ticks[i];
        const double x = locate(layout, (plot_point){tick->value, layout->y.low}).x;
        svg_line(svg, x, AREA_BOTTOM, x, AREA_BOTTOM + 4, COLOUR_MUTED);
        svg_text(svg, fmin(x, SVG_WIDTH - 2 - text_width(tick->label.text) / 2), AREA_BOTTOM + 18,
                 "middle", COLOUR_MUTED, tick->label.text, SVG_WIDTH);
    }
    svg_text(svg, (layout->left + AREA_RIGHT) / 2, AREA_BOTTOM + 37, "middle", COLOUR_MUTED,
             layout->plot->x_title, SVG_WIDTH);
    char y_title[96];
    snprintf(y_title, sizeof y_title, "%s%s", layout->plot->y_title,
             layout->y.stretched ? " (stretched near 0)" : "");
    mine_write_string(svg->output, "<g transform=\"rotate(-90)\">");
    svg_text(svg, -(SVG_TOP + AREA_HEIGHT / 2), 12, "middle", COLOUR_MUTED, y_title, SVG_WIDTH);
    mine_write_string(svg->output, "</g>\n");
}

/* Leaves the element open, inside its path data. */
static void begin_path(const line_layout *layout, const plot_series *series)
{
    mine_output *output = layout->svg->output;
    const plot_point *points = layout->plot->points.items + series->first;
    mine_write_string(output, "<path d=\"");
    if (series->role == SERIES_LEVEL || (series->role == SERIES_CEILING && series->count == 1)) {
        const double y = locate(layout, points[0]).y;
        mine_writef(output, "M%.1f %.1fH%.1f", layout->left, y, AREA_RIGHT);
        return;
    }
    for (size_t i = 0; i < series->count; i++) {
        const plot_point at = locate(layout, points[i]);
        mine_writef(output, "%c%.1f %.1f", i ? 'L' : 'M', at.x, at.y);
    }
}

static void end_stroke(const svg_canvas *svg, const plot_series *series)
{
    mine_write_string(svg->output, "\" fill=\"none\" stroke-linejoin=\"round\"");
    if (series->role == SERIES_CURVE)
        svg_style_stroke(svg, series->style);
    else
        svg_paint(svg, "stroke", COLOUR_MUTED);
    if (series->role == SERIES_LEVEL)
        mine_write_string(svg->output, " stroke-width=\"1.4\" stroke-dasharray=\"1.5 3\"");
    if (series->role == SERIES_BACKGROUND)
        mine_write_string(svg->output, " stroke-opacity=\"0.4\"");
    mine_write_string(svg->output, "/>\n");
}

static void draw_shade(const line_layout *layout, const plot_series *series)
{
    const plot_point first = locate(layout, layout->plot->points.items[series->first]);
    begin_path(layout, series);
    mine_writef(layout->svg->output, "V%.1fH%.1fz\"", SVG_TOP,
                series->count == 1 ? layout->left : first.x);
    svg_paint(layout->svg, "fill", COLOUR_SHADE);
    mine_write_string(layout->svg->output, "/>\n");
}

/* A long curve gets a few markers, which start at another point in each style. */
static void draw_markers(const line_layout *layout, const plot_series *series)
{
    const report_plot *plot = layout->plot;
    const size_t stride = series->count <= MARKER_LIMIT ? 1 : series->count / (MARKER_LIMIT / 2);
    for (size_t i = series->style % stride; i < series->count; i += stride) {
        const plot_point point = plot->points.items[series->first + i];
        const plot_point at = locate(layout, point);
        char tip[256];
        snprintf(tip, sizeof tip, "%s: %s at %s", series->name,
                 axis_describe(plot->y_unit, point.y).text,
                 axis_describe(plot->x_unit, point.x).text);
        svg_marker(layout->svg, series->style, at.x, at.y, tip);
    }
}

static void draw_key(const line_layout *layout, const plot_series *series, size_t entry,
                     const char *name)
{
    const svg_canvas *svg = layout->svg;
    const size_t column = entry / layout->legend_rows;
    const double x = SVG_MARGIN + (double)column * layout->column_width;
    const double y = LEGEND_TOP + (double)(entry % layout->legend_rows) * SVG_LINE;
    const bool shaded = series->role == SERIES_CEILING;
    if (shaded)
        svg_box(svg, x, y - 11, KEY_WIDTH, 11, COLOUR_SHADE);
    mine_writef(svg->output, "<path d=\"M%.1f %.1fh%.0f", x, shaded ? y : y - 4, KEY_WIDTH);
    end_stroke(svg, series);
    if (series->role == SERIES_CURVE)
        svg_marker(svg, series->style, x + KEY_WIDTH / 2, y - 4, NULL);
    svg_text(svg, x + KEY_ROOM, y, "start", COLOUR_TEXT, name, layout->column_width - KEY_ROOM);
}

/* One group holds the curve and its key, so that pointing at either can pick out both. */
static void draw_series(const line_layout *layout, const plot_series *series, size_t entry)
{
    mine_output *output = layout->svg->output;
    mine_write_string(output, "<g class=\"series\"><title>");
    markup_string(output, series->name);
    mine_write_string(output, "</title>\n");
    begin_path(layout, series);
    end_stroke(layout->svg, series);
    if (series->role == SERIES_CURVE)
        draw_markers(layout, series);
    if (series->role != SERIES_BACKGROUND)
        draw_key(layout, series, entry, series->name);
    mine_write_string(output, "</g>\n");
}

void plot_draw_lines(const report_plot *plot, const svg_canvas *svg)
{
    line_layout layout = {.plot = plot, .svg = svg};
    fit_axes(&layout);
    fit_legend(&layout);
    svg_begin(svg, LEGEND_TOP + (double)layout.legend_rows * SVG_LINE - 10, plot->title,
              plot->caption);
    const plot_series *series = plot->series.items;
    for (size_t i = 0; i < plot->series.count; i++)
        if (series[i].count && series[i].role == SERIES_CEILING)
            draw_shade(&layout, &series[i]);
    draw_axes(&layout);

    size_t entry = layout.entries;
    if (layout.background_count) {
        const size_t others = layout.background_count;
        draw_key(&layout, &(plot_series){.role = SERIES_BACKGROUND}, --entry,
                 label_printf("%zu other%s", others, plural(others)).text);
    }
    for (size_t i = 0; i < plot->series.count; i++)
        if (series[i].count && series[i].role == SERIES_BACKGROUND)
            draw_series(&layout, &series[i], 0);
    for (size_t i = plot->series.count; i-- > 0;)
        if (series[i].count && series[i].role != SERIES_BACKGROUND)
            draw_series(&layout, &series[i], --entry);
    svg_end(svg);
}
