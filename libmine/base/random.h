/* Seeded random numbers, for GSL's distributions. */
#ifndef BASE_RANDOM_H
#define BASE_RANDOM_H

#include <mine/base.h>

#include <gsl/gsl_randist.h>
#include <gsl/gsl_rng.h>

/* Each `stream` of one seed is independent. Release it with free(): gsl_rng_alloc would abort
 * when memory runs out. */
gsl_rng *random_new(uint64_t seed, uint64_t stream, mine_error *error);

/* Uniform from 0 to count - 1. `count` is not 0. */
static inline uint32_t random_below(const gsl_rng *random, uint32_t count)
{
    return (uint32_t)gsl_rng_uniform_int(random, count);
}

#endif
