#include "plot/plot.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

void plot_add_row(report_plot *plot, const char *format, ...)
{
    plot_row row;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(row.name, sizeof row.name, format, arguments);
    va_end(arguments);
    if (!plot->failure.status)
        (void)ARRAY_PUSH(&plot->rows, row, &plot->failure);
}

void plot_add_series(report_plot *plot, series_role role, uint32_t style, const char *format, ...)
{
    plot_series series = {.role = role, .style = style, .first = plot->points.count};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(series.name, sizeof series.name, format, arguments);
    va_end(arguments);
    if (!plot->failure.status)
        (void)ARRAY_PUSH(&plot->series, series, &plot->failure);
}

void plot_add_point(report_plot *plot, double x, double y)
{
    if (plot->failure.status || !isfinite(x) || !isfinite(y) ||
        (plot->x_unit == AXIS_BYTES && x < 1))
        return;
    if (!ARRAY_RESERVE(&plot->points, plot->points.count + 1, &plot->failure))
        return;
    plot_series *series = &plot->series.items[plot->series.count - 1];
    plot_point *points = plot->points.items + series->first;
    size_t place = series->count++;
    for (; place > 0 && points[place - 1].x > x; place--)
        points[place] = points[place - 1];
    points[place] = (plot_point){x, y};
    plot->points.count++;
}

void plot_clear(report_plot *plot)
{
    free(plot->rows.items);
    free(plot->series.items);
    free(plot->points.items);
    *plot = (report_plot){0};
}
