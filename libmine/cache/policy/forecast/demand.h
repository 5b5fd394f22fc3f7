/* The demand for an object: its rate of requests from now on, for as long as none comes. */
#ifndef CACHE_POLICY_FORECAST_DEMAND_H
#define CACHE_POLICY_FORECAST_DEMAND_H

#include "cache/policy/forecast/scales.h"

/* The future is looked at in steps that double: step i is 2^i requests from now. */
#define DEMAND_STEPS 24

typedef struct {
    float rate[SCALE_COUNT]; /* Now. Each part fades on its own scale. */
    uint32_t now;
} demand;

typedef struct {
    float time[DEMAND_STEPS];
    float left[LIFETIME][DEMAND_STEPS]; /* Of each scale at each step. */
} fade_table;

/* A demand as it falls. */
typedef struct {
    float first; /* Its rate now. */
    float rate[DEMAND_STEPS];
} demand_curve;

void fade_table_init(fade_table *fade);

static inline float demand_rate(const demand *expected)
{
    return scales_sum(expected->rate);
}

demand_curve demand_curve_of(const demand *expected, const fade_table *fade);

/* The last step at which the rate is still `least` or more, or else the first. */
uint32_t curve_last_step(const demand_curve *curve, float least);

/* What holding the object gains, in hits, if its room costs `rent` hits per request and it is
 * given up at its next request or once its rate is below the rent. It may stop at `enough`. */
float curve_surplus(const demand_curve *curve, float rent, float enough);

#endif
