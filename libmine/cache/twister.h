/* The Mersenne Twister (Matsumoto and Nishimura, 1998, with the seeding of 2002). It draws what
 * stream 0 of base/random.h draws, but needs no GSL, which libmine-cache does not link with. */
#ifndef CACHE_TWISTER_H
#define CACHE_TWISTER_H

#include <stdint.h>

#define TWISTER_WORDS 624

typedef struct {
    uint32_t words[TWISTER_WORDS];
    uint32_t used;
} twister;

void twister_seed(twister *random, uint64_t seed);
uint32_t twister_next(twister *random);
/* Uniform from 0 to count - 1. `count` is not 0. */
uint32_t twister_below(twister *random, uint32_t count);

/* At least 0, and below 1. */
static inline double twister_uniform(twister *random)
{
    return twister_next(random) * 0x1p-32;
}

#endif
