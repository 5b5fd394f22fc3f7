/* From the network's outputs to an object's rate at each age, and from a wait back to them.
 *
 * Requests are taken for a self-exciting process (Hawkes, 1971), times a factor for each band of
 * ages, which lets a rate rise. At `age` after an object's last request, which came at time t:
 *
 *     rate = factor(age) * (sum over scales of  w * count * exp(-age / tau) / tau
 *                           + w * lifetime count / (t + age))
 *
 * The network gives the logarithms of the weights w and of the factors. A factor has two parts: one
 * for the band itself, and one for its distance from the band of the object's last gap. */
#ifndef CACHE_POLICY_FORECAST_LIKELIHOOD_H
#define CACHE_POLICY_FORECAST_LIKELIHOOD_H

#include "cache/policy/forecast/network.h"

/* All but the features that a rate depends on. */
typedef struct {
    float count[SCALE_COUNT];
    uint32_t start; /* The position of the request. */
    uint32_t gap;   /* After which it would return if it kept its rhythm. */
} wait_start;

/* `wide` is the network's. */
void likelihood_demand(bool wide, const fade_table *fade, const float output[OUTPUT_COUNT],
                       const wait_start *wait, uint32_t now, demand *expected);

/* The derivative by each output of -log likelihood, for a wait that lasted until `end` and did or
 * did not end in a request. */
void likelihood_slope(bool wide, const fade_table *fade, const float output[OUTPUT_COUNT],
                      const wait_start *wait, uint32_t end, bool requested,
                      float slope[OUTPUT_COUNT]);

#endif
