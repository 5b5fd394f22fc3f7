/* The demand for an object: its rate of requests at each age, for as long as none comes. Its age is
 * the number of requests to the cache since its own last one. */
#ifndef CACHE_POLICY_FORECAST_DEMAND_H
#define CACHE_POLICY_FORECAST_DEMAND_H

#include <stdbool.h>

#include "cache/policy/forecast/scales.h"

/* Ages are cut into bands, within each of which a rate counts as constant. */
#define BAND_COUNT 32

/* Where each band starts, and the last ends. Most end at one and a half times their start. */
static const float band_edge[BAND_COUNT + 1] = {
    0,     2,     6,      16,     32,     60,     90,     135,    203,   304,   456,
    683,   1025,  1538,   2307,   3460,   5190,   7785,   11680,  17520, 26270, 39410,
    59110, 88670, 133000, 200000, 4.0e5F, 8.0e5F, 1.6e6F, 4.0e6F, 16e6F, 64e6F, 5e9F};

KERNEL uint32_t band_of(float age)
{
    uint32_t band = 0;
#pragma GCC unroll 8
    for (size_t i = 1; i <= BAND_COUNT; i++)
        band += age >= band_edge[i];
    return band;
}

typedef struct {
    float middle[BAND_COUNT];
    /* The mean rate in each band that a count of 1 implies, on each scale that fades. */
    float by_scale[LIFETIME][BAND_COUNT];
    float by_band[BAND_COUNT][SCALE_COUNT]; /* The same, with 0 for the lifetime. */
} fade_table;

void fade_table_init(fade_table *fade);

typedef struct {
    float rate[BAND_COUNT]; /* In requests for the object per request to the cache. */
    float age;
    uint32_t band; /* Of `age`. Its rate is the one now. */
    float expiry;  /* The age past which a request is no hit; more than `age`. May be infinite. */
} demand;

static inline float demand_now(const demand *expected)
{
    return expected->rate[expected->band];
}

/* Adds requests that are expected for another reason. Their rate starts now, and fades by scale. */
void demand_add(demand *expected, const fade_table *fade, const float rate[SCALE_COUNT]);

/* The best plan for holding an object: until its next request, or else to the end of `band`. */
typedef struct {
    float yield; /* Its expected hits over its expected duration: the index of Gittins (1979). */
    uint32_t band;
} holding_plan;

/* If the rate only falls, the yield is the rate now. */
holding_plan demand_best_plan(const demand *expected);

/* The time for which the yield stays at `least` or more, which is no more than the plan's. */
float demand_lasts(const demand *expected, holding_plan plan, float least);
/* True if the rate has been below `least` at some age so far, as it may be again after a hit. */
bool demand_was_below(const demand *expected, float least);

/* What holding the object gains, in hits, if its room costs `rent` hits per request and it is
 * given up at its next request or at the best age. It may stop at `enough`. */
float demand_surplus(const demand *expected, float rent, float enough);

#endif
