#include "plot/axis.h"

#include <math.h>

#include "base/array.h"
#include "base/calendar.h"
#include "plot/markup.h"

#define STEPS_WANTED 6
#define DAY 86400.0
#define POINT 0.01
/* Differences are stretched once the largest would hide those of a point or so. */
#define STRETCH_FROM (8 * POINT)
#define LINEAR_WITHIN (0.7 * POINT)

static double transform(const plot_axis *axis, double value)
{
    if (axis->unit == AXIS_BYTES)
        return log2(value);
    return axis->stretched ? asinh(value / LINEAR_WITHIN) : value;
}

double axis_place(const plot_axis *axis, double value)
{
    const double low = transform(axis, axis->low);
    return (transform(axis, value) - low) / (transform(axis, axis->high) - low);
}

static void add_tick(plot_axis *axis, double value, mine_label label)
{
    if (axis->tick_count < AXIS_TICK_LIMIT)
        axis->ticks[axis->tick_count++] = (axis_tick){value, label};
}

static uint64_t whole_bytes(double bytes)
{
    return bytes < 0x1p64 ? (uint64_t)bytes : UINT64_MAX - 1;
}

static mine_label label_bytes(double bytes)
{
    return mine_format_size(whole_bytes(bytes));
}

static mine_label label_tick(const plot_axis *axis, double value)
{
    const char *minus = value < 0 ? "−" : "";
    const double size = fabs(value);
    const double largest = fmax(fabs(axis->low), fabs(axis->high));
    if (axis->unit == AXIS_RATIO)
        return label_printf("%g%%", 100 * value);
    if (axis->unit == AXIS_DIFFERENCE)
        return label_printf("%s%g", value > 0 ? "+" : minus, size / POINT);
    if (value == 0)
        return label_printf("0");
    if (axis->unit == AXIS_WAIT)
        return largest < 1000 ? label_printf("%g ms", value) : label_printf("%g s", value / 1000);
    if (largest >= 1e6)
        return label_printf("%s%gM", minus, size / 1e6);
    return largest >= 1e4 ? label_printf("%s%gk", minus, size / 1e3)
                          : label_printf("%s%g", minus, size);
}

/* The least of 1, 2 or 5 times a power of ten that is at least `rough`. */
static double round_step(double rough)
{
    const double power = pow(10, floor(log10(rough)));
    const double digit = rough / power;
    return power * (digit <= 1 ? 1 : digit <= 2 ? 2 : digit <= 5 ? 5 : 10);
}

static void fit_linear(plot_axis *axis)
{
    const bool of_ratios = axis->unit == AXIS_RATIO || axis->unit == AXIS_DIFFERENCE;
    const double least = of_ratios ? POINT / 100 : axis->unit == AXIS_COUNT ? 1 : 0.01;
    const double rough = (axis->high - axis->low) / (STEPS_WANTED + (axis->unit == AXIS_RATIO));
    const double step = round_step(fmax(rough, fmax(least, fabs(axis->high) * 1e-5)));
    const double slack = 1e-9; /* 0.3 / 0.1 is not quite 3. */
    double first = floor(axis->low / step + slack);
    const int steps = (int)fmax(1, ceil(axis->high / step - slack) - first);
    if (axis->unit == AXIS_RATIO && first * step > 1 - slack)
        first--;
    axis->low = first * step;
    axis->high = (first + steps) * step;
    for (int i = 0; i <= steps; i++)
        add_tick(axis, (first + i) * step, label_tick(axis, (first + i) * step));
}

static void fit_stretched(plot_axis *axis)
{
    static const double points[] = {-100, -50, -20, -10, -5, -2, -1, 0, 1, 2, 5, 10, 20, 50, 100};
    axis->stretched = true;
    axis->low = axis->low * 1.25 - POINT / 4;
    axis->high = axis->high * 1.25 + POINT / 4;
    for (size_t i = 0; i < COUNT_OF(points); i++)
        if (points[i] * POINT >= axis->low && points[i] * POINT <= axis->high)
            add_tick(axis, points[i] * POINT, label_tick(axis, points[i] * POINT));
}

static void fit_bytes(plot_axis *axis)
{
    const double low = axis->low;
    const double high = axis->high;
    const double doublings = log2(high / low);
    const double margin = exp2(fmax(doublings / 30, 0.01));
    axis->low /= margin;
    axis->high *= margin;
    if (doublings < 2) {
        add_tick(axis, low, label_bytes(low));
        if (high > low)
            add_tick(axis, high, label_bytes(high));
        return;
    }
    const int step = (int)ceil(doublings / (STEPS_WANTED + 1));
    for (int power = 0; exp2(power) <= axis->high; power += step)
        if (exp2(power) >= axis->low)
            add_tick(axis, exp2(power), label_bytes(exp2(power)));
}

static mine_label label_moment(double seconds, double step)
{
    const civil_time at = calendar_from_time((mine_time)seconds * MINE_SECOND);
    if (step > 30 * DAY)
        return label_printf("%s %d", calendar_month_name(at.month), at.year);
    if (fmod(seconds, DAY) == 0)
        return label_printf("%d %s", at.day, calendar_month_name(at.month));
    return step < 60 ? label_printf("%02d:%02d:%02d", at.hour, at.minute, at.second)
                     : label_printf("%02d:%02d", at.hour, at.minute);
}

static void fit_time(plot_axis *axis)
{
    static const double steps[] = {1,     2,   5,       10,      30,      60,       120,
                                   300,   600, 1800,    3600,    7200,    10800,    21600,
                                   43200, DAY, 2 * DAY, 4 * DAY, 7 * DAY, 14 * DAY, 28 * DAY};
    axis->high = fmax(axis->high, axis->low + 1);
    const double rough = (axis->high - axis->low) / STEPS_WANTED;
    double step = ceil(rough / DAY) * DAY;
    for (size_t i = COUNT_OF(steps); i-- > 0 && steps[i] >= rough;)
        step = steps[i];
    const double first = ceil(axis->low / step);
    for (int i = 0; (first + i) * step <= axis->high; i++)
        add_tick(axis, (first + i) * step, label_moment((first + i) * step, step));
}

plot_axis axis_fit(axis_unit unit, double low, double high)
{
    plot_axis axis = {.unit = unit, .low = low, .high = high};
    if (unit == AXIS_WAIT || unit == AXIS_DIFFERENCE) {
        axis.low = fmin(low, 0);
        axis.high = fmax(high, 0);
    }
    if (unit == AXIS_BYTES)
        fit_bytes(&axis);
    else if (unit == AXIS_TIME)
        fit_time(&axis);
    else if (unit == AXIS_DIFFERENCE && fmax(-low, high) > STRETCH_FROM)
        fit_stretched(&axis);
    else
        fit_linear(&axis);
    return axis;
}

mine_label axis_describe(axis_unit unit, double value)
{
    switch (unit) {
    case AXIS_RATIO:
        return label_percent(value);
    case AXIS_DIFFERENCE:
        return label_printf("%+.2f points", value / POINT);
    case AXIS_BYTES:
        return label_size(whole_bytes(value));
    case AXIS_WAIT:
        return label_wait(value);
    case AXIS_TIME:
        return mine_format_time((mine_time)value * MINE_SECOND);
    default:
        return label_printf("%.8g", value);
    }
}
