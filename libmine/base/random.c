#include "base/random.h"

#include "base/array.h"
#include "base/map.h"

gsl_rng *random_new(uint64_t seed, uint64_t stream, mine_error *error)
{
    const gsl_rng_type *type = gsl_rng_mt19937;
    gsl_rng *random = NEW(gsl_rng, 2 + type->size / sizeof(gsl_rng), error);
    if (!random)
        return NULL;
    random->type = type;
    random->state = random + 1;
    gsl_rng_set(random, (uint32_t)mix_bits(mix_bits(seed + 1) + stream));
    return random;
}
