#include "cache/policy/forecast/demand.h"

#include "base/array.h"

/* Until the rate has fallen to this share, one trapezoid will do. */
#define FLAT_SHARE 0.8F

static float time_of(uint32_t step)
{
    return (float)(UINT32_C(1) << step);
}

void fade_table_init(fade_table *fade)
{
    for (uint32_t step = 0; step < DEMAND_STEPS; step++) {
        fade->time[step] = time_of(step);
        for (size_t scale = 0; scale < LIFETIME; scale++) {
            const float left = quick_exp(-time_of(step) * scale_decay[scale]);
            /* Else its product with a rate that has faded too would be denormal. */
            fade->left[scale][step] = left > NEARLY_ZERO ? left : 0;
        }
    }
}

demand_curve demand_curve_of(const demand *expected, const fade_table *fade)
{
    const float lived = (float)expected->now + HEAD_START;
    demand_curve curve;
    curve.first = demand_rate(expected);
    for (size_t step = 0; step < DEMAND_STEPS; step++) {
        float rate = expected->rate[LIFETIME] * lived / (lived + fade->time[step]);
#pragma GCC unroll 8
        for (size_t scale = 0; scale < LIFETIME; scale++)
            rate += expected->rate[scale] * fade->left[scale][step];
        curve.rate[step] = rate;
    }
    return curve;
}

uint32_t curve_last_step(const demand_curve *curve, float least)
{
    uint32_t steps = 0;
    for (size_t step = 0; step < DEMAND_STEPS; step++)
        steps += curve->rate[step] >= least;
    return steps ? steps - 1 : 0;
}

/* The integral of P(no request yet) * (rate - rent), by trapezoids. */
float curve_surplus(const demand_curve *curve, float rent, float enough)
{
    float surplus = 0, waiting = 1, start = 0, before = curve->first;
    for (uint32_t step = curve_last_step(curve, MAX(FLAT_SHARE * before, rent));
         step < DEMAND_STEPS && before > rent && waiting > 0.01F && surplus < enough; step++) {
        const float after = curve->rate[step];
        const float rate = (before + MAX(after, rent)) / 2;
        float span = time_of(step) - start;
        if (after < rent)
            span *= (before - rent) / (before - after);
        /* The mean time without a request is span * (1 - exp(-x)) / x, here by a Pade form. */
        const float x = rate * span;
        const float held = span * (2 + x) / (2 + x * (2 + x));
        surplus += waiting * held * (rate - rent);
        waiting *= 1 - held * rate;
        start = time_of(step);
        before = after;
    }
    return surplus;
}
