#include "cache/policy/forecast/demand.h"

#include "base/array.h"

static float time_of(uint32_t step)
{
    return (float)(UINT32_C(1) << step);
}

void fade_table_init(fade_table *fade)
{
    for (uint32_t step = 0; step < DEMAND_STEPS; step++) {
        for (size_t scale = 0; scale < LIFETIME; scale++)
            fade->left[step][scale] = quick_exp(-time_of(step) * scale_decay[scale]);
        fade->left[step][LIFETIME] = 0;
    }
}

static inline float rate_at(const demand *expected, const fade_table *fade, uint32_t step)
{
    float rate[SCALE_COUNT];
    for (size_t scale = 0; scale < SCALE_COUNT; scale++)
        rate[scale] = expected->rate[scale] * fade->left[step][scale];
    const float lived = (float)expected->now + HEAD_START;
    return scales_sum(rate) + expected->rate[LIFETIME] * lived / (lived + time_of(step));
}

uint32_t demand_lasts_until(const demand *expected, const fade_table *fade, float least)
{
    uint32_t step = 0;
    for (uint32_t stride = DEMAND_STEPS / 2; stride > 0; stride /= 2) {
        const uint32_t further = step + stride;
        if (time_of(further) <= (float)expected->now * 0.5F + HEAD_START &&
            rate_at(expected, fade, further) >= least)
            step = further;
    }
    return (uint32_t)MIN((uint64_t)expected->now + (UINT32_C(1) << step), UINT32_MAX);
}

/* The integral of P(no request yet) * (rate - rent), by trapezoids. */
float demand_surplus(const demand *expected, const fade_table *fade, float rent)
{
    float surplus = 0, waiting = 1, start = 0, before = demand_rate(expected);
    for (uint32_t step = 1; step < DEMAND_STEPS && before > rent && waiting > 0.01F; step++) {
        const float after = rate_at(expected, fade, step);
        const float end = MAX(after, rent);
        const float span =
            (time_of(step) - start) * (after < rent ? (before - rent) / (before - after) : 1);
        const float rate = (before + end) / 2;
        const float requests = rate * span;
        const float chance =
            requests < 0.1F ? requests * (1 - requests / 2) : 1 - quick_exp(-requests);
        surplus += waiting * chance * (1 - rent / rate);
        waiting *= 1 - chance;
        start = time_of(step);
        before = after;
    }
    return surplus;
}
