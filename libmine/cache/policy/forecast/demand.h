/* The demand for an object: its rate of requests from now on, for as long as none comes. */
#ifndef CACHE_POLICY_FORECAST_DEMAND_H
#define CACHE_POLICY_FORECAST_DEMAND_H

#include "cache/policy/forecast/scales.h"

/* The future is looked at in steps that double: step i is 2^i requests from now. */
#define DEMAND_STEPS 32

typedef struct {
    float rate[SCALE_COUNT]; /* Now. Each part fades on its own scale. */
    uint32_t now;
} demand;

/* What is left of each scale at each step. */
typedef struct {
    float left[DEMAND_STEPS][SCALE_COUNT];
} fade_table;

void fade_table_init(fade_table *fade);

static inline float demand_rate(const demand *expected)
{
    return scales_sum(expected->rate);
}

/* The position of the last step at which the rate is still `least` or more, or else of the first
 * step. It is no further ahead than about the time that the cache has run. */
uint32_t demand_lasts_until(const demand *expected, const fade_table *fade, float least);

/* What holding the object gains, in hits, if its room costs `rent` hits per request and it is
 * given up at its next request or once its rate is below the rent. */
float demand_surplus(const demand *expected, const fade_table *fade, float rent);

#endif
