/* A plot as data, and its drawing. */
#ifndef PLOT_PLOT_H
#define PLOT_PLOT_H

#include "base/array.h"
#include "plot/axis.h"
#include "plot/svg.h"

typedef struct {
    double x, y;
} plot_point;

typedef enum {
    SERIES_CURVE,
    SERIES_CEILING,   /* What lies above it is shaded. */
    SERIES_LEVEL,     /* A dotted line across the plot, at its first point. */
    SERIES_BACKGROUND /* Thin and grey. Such series share one entry in the legend. */
} series_role;

typedef struct {
    char name[128];
    series_role role;
    uint32_t style;
    size_t first, count; /* Its points. */
} plot_series;

typedef struct {
    char name[128];
} plot_row;

/* Set the fields before `rows`, then add series and points. Strings are borrowed. */
typedef struct {
    enum {
        PLOT_LINES,
        PLOT_BARS,  /* Each row has a bar for each series. A point's x is its row. */
        PLOT_STACKS /* The same, but a row's values are shares, laid end to end. */
    } kind;
    const char *file; /* Its name as a file, without ".svg". */
    const char *title, *caption;
    const char *x_title, *y_title;
    axis_unit x_unit, y_unit;
    bool styles_are_colours; /* For bars: a series' style is an svg_colour. */

    ARRAY(plot_row) rows;
    ARRAY(plot_series) series;
    ARRAY(plot_point) points;
    mine_error failure; /* Adding cannot fail: the first error sticks here. */
} report_plot;

void plot_add_row(report_plot *plot, const char *format, ...) MINE_PRINTF(2, 3);
/* The legend lists series in this order, and earlier ones are drawn over later ones. */
void plot_add_series(report_plot *plot, series_role role, uint32_t style, const char *format, ...)
    MINE_PRINTF(4, 5);
/* Adds to the last series, in its place by x. A point that the axes cannot show is dropped. */
void plot_add_point(report_plot *plot, double x, double y);
void plot_clear(report_plot *plot);

/* The plot has at least one point. */
void plot_draw_lines(const report_plot *plot, const svg_canvas *svg);
void plot_draw_bars(const report_plot *plot, const svg_canvas *svg);

#endif
