#include "cache/policy/forecast/likelihood.h"

#include <math.h>

#include "base/array.h"

#define GREATEST_LOG_WEIGHT 2.0F
#define LEAST_WEIGHT 1e-7F
/* One popular object that falls silent must not outweigh a whole batch. */
#define STEEPEST_SLOPE 5.0F
#define STEEPEST_BAND_SLOPE 2.0F
/* Of the bands around that of the last gap, this many come before it. */
#define ECHOES_BEFORE 3
/* The bands before the first that has an output of its own. */
#define PLAIN_BANDS 4

typedef struct {
    float mass[SCALE_COUNT];   /* Weight times count. */
    float lasting[BAND_COUNT]; /* The rate that a lifetime mass of 1 implies. */
    float plain[BAND_COUNT];   /* The rate without the factor. */
    float factor[BAND_COUNT];
    uint32_t first_echo; /* The band of the first output that follows the last gap. */
} rate_parts;

/* exp(x) to within 6 %, by lines between the powers of two, and at most 2^12 from 1. */
KERNEL float rough_exp(float x)
{
    const int32_t one = 127 << 23, reach = 12 << 23;
    /* The floats from 256 to 512 are evenly spaced, so their bits hold x in fixed point. */
    const float shifted = x * (1 / LN_2) + 384;
    int32_t bits;
    memcpy(&bits, &shifted, sizeof bits);
    const int32_t middle = 0x43c00000; /* 384 */
    bits = MAX(MIN(bits, middle + reach / 256), middle - reach / 256);
    bits = one + (bits - middle) * 256;
    memcpy(&x, &bits, sizeof x);
    return x;
}

KERNEL void find_parts(const fade_table *restrict fade, const float *restrict output,
                       const wait_start *restrict wait, rate_parts *restrict parts)
{
    const uint32_t gap_band = band_of((float)wait->gap);
    parts->first_echo = MIN(MAX(gap_band, ECHOES_BEFORE) - ECHOES_BEFORE, BAND_COUNT - ECHO_COUNT);
    float logs[BAND_COUNT] = {0};
    memcpy(&logs[PLAIN_BANDS], &output[FIRST_FACTOR], FACTOR_COUNT * sizeof *output);
    *(lanes *)&logs[parts->first_echo] += *(const lanes *)&output[FIRST_ECHO];
    for (size_t scale = 0; scale < SCALE_COUNT; scale++)
        parts->mass[scale] = MIN(output[scale], GREATEST_LOG_WEIGHT);
    for (size_t scale = 0; scale < SCALE_COUNT; scale++)
        parts->mass[scale] = (quick_exp(parts->mass[scale]) + LEAST_WEIGHT) * wait->count[scale];
    const float lived = (float)wait->start + HEAD_START;
#pragma GCC unroll 4
    for (size_t first = 0; first < BAND_COUNT; first += LANES) {
        const lanes lasting = 1 / (lived + *(const lanes *)&fade->middle[first]);
        lanes plain = parts->mass[LIFETIME] * lasting;
#pragma GCC unroll 8
        for (size_t scale = 0; scale < LIFETIME; scale++)
            plain += parts->mass[scale] * *(const lanes *)&fade->by_scale[scale][first];
        *(lanes *)&parts->lasting[first] = lasting;
        *(lanes *)&parts->plain[first] = plain;
    }
#pragma GCC unroll 4
    for (size_t band = 0; band < BAND_COUNT; band++)
        parts->factor[band] = rough_exp(logs[band]);
}

KERNEL void find_demand(const fade_table *restrict fade, const float *restrict output,
                        const wait_start *restrict wait, uint32_t now, demand *restrict expected)
{
    rate_parts parts;
    find_parts(fade, output, wait, &parts);
    for (size_t band = 0; band < BAND_COUNT; band++)
        expected->rate[band] = parts.factor[band] * parts.plain[band];
    const float age = (float)(now - wait->start);
    float rate[SCALE_COUNT];
    for (size_t scale = 0; scale < SCALE_COUNT; scale++)
        rate[scale] = parts.mass[scale] * scale_decay[scale] * quick_exp(-age * scale_decay[scale]);
    expected->age = age;
    expected->band = band_of(age);
    expected->expiry = INFINITY;
    expected->rate[expected->band] =
        parts.factor[expected->band] *
        (scales_sum(rate) + parts.mass[LIFETIME] / ((float)now + HEAD_START));
}

/* The loss is the rate's integral over the wait, less the logarithm of the rate at its end. */
KERNEL void find_slope(const fade_table *restrict fade, const float *restrict output,
                       const wait_start *restrict wait, uint32_t end, bool requested,
                       float *restrict slope)
{
    rate_parts parts;
    find_parts(fade, output, wait, &parts);
    const float age = MAX((float)(end - wait->start) - 0.5F, 0);
    const uint32_t last = band_of(age);
    float by_plain[BAND_COUNT]; /* The derivative by each band's plain rate. */
#pragma GCC unroll 4
    for (size_t band = 0; band < BAND_COUNT; band++) {
        const float start = MIN(age, band_edge[band]), stop = MIN(age, band_edge[band + 1]);
        by_plain[band] = (stop - start) * parts.factor[band];
    }
    by_plain[last] -= (float)requested / parts.plain[last];
    float by_factor[BAND_COUNT];
#pragma GCC unroll 4
    for (size_t band = 0; band < BAND_COUNT; band++)
        by_factor[band] = MIN(by_plain[band] * parts.plain[band], STEEPEST_BAND_SLOPE);
    memcpy(&slope[FIRST_FACTOR], &by_factor[PLAIN_BANDS], FACTOR_COUNT * sizeof *slope);
    memcpy(&slope[FIRST_ECHO], &by_factor[parts.first_echo], ECHO_COUNT * sizeof *slope);

    lanes by_mass = {0}, by_lifetime = {0};
    for (size_t first = 0; first <= last; first += LANES) {
        by_lifetime += *(const lanes *)&by_plain[first] * *(const lanes *)&parts.lasting[first];
#pragma GCC unroll 8
        for (size_t i = 0; i < LANES; i++)
            by_mass += by_plain[first + i] * *(const lanes *)fade->by_band[first + i];
    }
    by_mass[LIFETIME] = scales_sum((const float *)&by_lifetime);
    *(lanes *)slope = by_mass * *(const lanes *)parts.mass;
    for (size_t scale = 0; scale < SCALE_COUNT; scale++)
        slope[scale] = MIN(slope[scale], STEEPEST_SLOPE);
}

WIDE static void find_demand_wide(const fade_table *fade, const float *output,
                                  const wait_start *wait, uint32_t now, demand *expected)
{
    find_demand(fade, output, wait, now, expected);
}

WIDE static void find_slope_wide(const fade_table *fade, const float *output,
                                 const wait_start *wait, uint32_t end, bool requested, float *slope)
{
    find_slope(fade, output, wait, end, requested, slope);
}

void likelihood_demand(bool wide, const fade_table *fade, const float output[OUTPUT_COUNT],
                       const wait_start *wait, uint32_t now, demand *expected)
{
    if (wide)
        find_demand_wide(fade, output, wait, now, expected);
    else
        find_demand(fade, output, wait, now, expected);
}

void likelihood_slope(bool wide, const fade_table *fade, const float output[OUTPUT_COUNT],
                      const wait_start *wait, uint32_t end, bool requested,
                      float slope[OUTPUT_COUNT])
{
    if (wide)
        find_slope_wide(fade, output, wait, end, requested, slope);
    else
        find_slope(fade, output, wait, end, requested, slope);
}
