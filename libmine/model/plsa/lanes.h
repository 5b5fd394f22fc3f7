/* Eight floats at a time, in the compiler's portable vectors. There is no fused multiply-add and
 * sums have one order, so every processor gives the same bits. */
#ifndef MODEL_PLSA_LANES_H
#define MODEL_PLSA_LANES_H

#include <stdint.h>

/* No vector is passed between functions once they are inlined. */
#pragma GCC diagnostic ignored "-Wpsabi"

#define LANES 8
#define INLINED static inline __attribute__((always_inline))

/* It may point into any array of floats. */
typedef float lanes __attribute__((vector_size(32), aligned(4), may_alias));

INLINED float lanes_sum(lanes all)
{
    typedef float half __attribute__((vector_size(16)));
    const half four =
        (half){all[0], all[1], all[2], all[3]} + (half){all[4], all[5], all[6], all[7]};
    const half two = four + (half){four[2], four[3], four[0], four[1]};
    return two[0] + two[1];
}

/* The natural logarithm of positive normal numbers. With x = m 2^e and m within a factor of √2 of
 * 1, ln x = e ln 2 + 2 artanh((m - 1) / (m + 1)), whose series reaches float precision in 5 terms.
 */
INLINED lanes lanes_log(lanes x)
{
    typedef int32_t bits __attribute__((vector_size(32)));
    const int32_t root_half = 0x3f3504f3;
    const bits shifted = (bits)x - root_half;
    const lanes exponent = __builtin_convertvector(shifted >> 23, lanes);
    const lanes mantissa = (lanes)((shifted & 0x7fffff) + root_half);
    const lanes ratio = (mantissa - 1.0F) / (mantissa + 1.0F);
    const lanes square = ratio * ratio;
    const lanes series =
        2.0F +
        square * (2.0F / 3 + square * (2.0F / 5 + square * (2.0F / 7 + square * (2.0F / 9))));
    return exponent * 0.69314718F + ratio * series;
}

#endif
