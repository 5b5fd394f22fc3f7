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

typedef int32_t lane_bits __attribute__((vector_size(32)));

#ifdef __clang__
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (lane_bits){__VA_ARGS__})
#endif

INLINED lanes lanes_add_pairs(lanes a, lanes b)
{
    return SHUFFLE(a, b, 0, 2, 8, 10, 4, 6, 12, 14) + SHUFFLE(a, b, 1, 3, 9, 11, 5, 7, 13, 15);
}

/* Lane i of the result is the sum of the lanes of eight[i]. */
INLINED lanes lanes_sum_each(const lanes *eight)
{
    const lanes low =
        lanes_add_pairs(lanes_add_pairs(eight[0], eight[1]), lanes_add_pairs(eight[2], eight[3]));
    const lanes high =
        lanes_add_pairs(lanes_add_pairs(eight[4], eight[5]), lanes_add_pairs(eight[6], eight[7]));
    return SHUFFLE(low, high, 0, 1, 2, 3, 8, 9, 10, 11) +
           SHUFFLE(low, high, 4, 5, 6, 7, 12, 13, 14, 15);
}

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
    const int32_t root_half = 0x3f3504f3;
    const lane_bits shifted = (lane_bits)x - root_half;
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
