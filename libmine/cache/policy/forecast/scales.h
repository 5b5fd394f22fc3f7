/* The time scales on which forecast counts requests, and its arithmetic. Time is in requests. */
#ifndef CACHE_POLICY_FORECAST_SCALES_H
#define CACHE_POLICY_FORECAST_SCALES_H

#include <stdint.h>
#include <string.h>

#define SCALE_COUNT 8
/* The last scale is a plain count, spread over all the time that the cache has run. */
#define LIFETIME (SCALE_COUNT - 1)
/* Added to that time, so that the first few requests do not look like high rates. */
#define HEAD_START 100.0F

/* Added to what fades away, to keep it from becoming denormal, which is slow. */
#define NEARLY_ZERO 1e-15F
#define LN_2 0.69314718F

/* A kernel is compiled twice: as it is, and within a WIDE function. Both give the same bits. */
#define KERNEL static inline __attribute__((always_inline))
#ifdef __x86_64__
#define WIDE __attribute__((target("avx2")))
#else
#define WIDE
#endif
#define LANES 8
typedef float lanes __attribute__((vector_size(LANES * sizeof(float)), aligned(4), may_alias));

/* By scale: 1 / tau, where a request counts for exp(-age / tau). */
static const float scale_decay[SCALE_COUNT] = {0x1p-2F,  0x1p-5F,  0x1p-8F,  0x1p-11F,
                                               0x1p-14F, 0x1p-17F, 0x1p-20F, 0};

static inline float scales_sum(const float value[SCALE_COUNT])
{
    return ((value[0] + value[4]) + (value[2] + value[6])) +
           ((value[1] + value[5]) + (value[3] + value[7]));
}

/* Unlike libm's, these two vectorize and give the same bits on every processor. */

/* exp(x) for x up to 80, to one part in 100,000; below -40 it is exp(-40). */
static inline float quick_exp(float x)
{
    /* Negative floats order as their bits do, and an integer minimum needs no branch. */
    const uint32_t lowest = 0xc2200000; /* -40 */
    uint32_t bits;
    memcpy(&bits, &x, sizeof bits);
    bits = bits < lowest ? bits : lowest;
    memcpy(&x, &bits, sizeof x);

    const float exponent = x * (1 / LN_2);
    const int32_t biased = (int32_t)(exponent + 127);
    const float part = exponent - (float)(biased - 127);
    float power;
    bits = (uint32_t)biased << 23;
    memcpy(&power, &bits, sizeof power);
    return power * (1 + part * (0.6930440F +
                                part * (0.2412827F + part * (0.0522409F + part * 0.0134267F))));
}

/* log2(x) for a positive x, to within 0.001. */
static inline float quick_log2(float x)
{
    int32_t bits;
    memcpy(&bits, &x, sizeof bits);
    const float part = (float)(bits & 0x7fffff) * 0x1p-23F;
    return (float)((bits >> 23) - 127) +
           part * (1.4228645F + part * (-0.5820851F + part * 0.1592206F));
}

#endif
