/* A plain forecast for when the network is wrong, as it is when traffic changes its habits: any
 * object returns as all have at its age, or else about once in the time that the cache has run.
 * It gets a share of the rate while it explains many of the latest requests better. */
#ifndef CACHE_POLICY_FORECAST_FALLBACK_H
#define CACHE_POLICY_FORECAST_FALLBACK_H

#include "cache/policy/forecast/demand.h"

/* Start it zeroed. */
typedef struct {
    float requests[BAND_COUNT], time[BAND_COUNT]; /* Of the waits lately counted. */
    float common[BAND_COUNT];                     /* The rate that those imply. */
    float doubt;             /* The share of the latest requests that it explains better. */
    float share;             /* What it has of the rate. */
    float added[BAND_COUNT]; /* What it adds to each object's rate. */
} fallback_forecast;

/* Counts a wait that has lasted until `age`. */
void fallback_count(fallback_forecast *fallback, float age, bool requested);
/* Takes in the waits counted and the judgements made since the last call. */
void fallback_update(fallback_forecast *fallback, const fade_table *fade, uint32_t now);
/* A request came for an object whose demand, by the network alone, was `own`. */
void fallback_judge(fallback_forecast *fallback, const demand *own);

static inline void fallback_blend(const fallback_forecast *restrict fallback,
                                  demand *restrict expected)
{
#pragma GCC unroll 8
    for (size_t band = 0; band < BAND_COUNT; band++)
        expected->rate[band] = (1 - fallback->share) * expected->rate[band] + fallback->added[band];
}

#endif
