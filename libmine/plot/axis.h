/* The axis of a plot: its range, its ticks and their labels. */
#ifndef PLOT_AXIS_H
#define PLOT_AXIS_H

#include <mine/units.h>

#define AXIS_TICK_LIMIT 16

typedef enum {
    AXIS_NUMBER,
    AXIS_COUNT,      /* Ticks are whole numbers. */
    AXIS_RATIO,      /* From 0 to 1, shown in percent. */
    AXIS_DIFFERENCE, /* Of ratios, in points. Over a wide range it is stretched near zero. */
    AXIS_BYTES,      /* Logarithmic. Values are 1 or more. */
    AXIS_WAIT,       /* Milliseconds, from zero. */
    AXIS_TIME        /* Unix seconds. */
} axis_unit;

typedef struct {
    double value;
    mine_label label;
} axis_tick;

typedef struct {
    axis_unit unit;
    bool stretched;
    double low, high;
    size_t tick_count;
    axis_tick ticks[AXIS_TICK_LIMIT]; /* Ascending. */
} plot_axis;

/* An axis that covers the finite values from `low` to `high`, which may be equal. */
plot_axis axis_fit(axis_unit unit, double low, double high);
/* Where a value lies: 0 at the low end and 1 at the high end. */
double axis_place(const plot_axis *axis, double value);
/* A value in full, as for a tooltip. */
mine_label axis_describe(axis_unit unit, double value);

#endif
