#include "synth/locality.h"

#include <math.h>

bool locality_init(locality_stream *stream, uint32_t count, double mu, mine_error *error)
{
    *stream = (locality_stream){.mu = mu, .count = count, .order = NEW(uint32_t, count, error)};
    if (!stream->order)
        return false;
    for (uint32_t item = 0; item < count; item++)
        stream->order[item] = item;
    return true;
}

void locality_clear(locality_stream *stream)
{
    free(stream->order);
    free(stream->history.items);
    *stream = (locality_stream){0};
}

/* floor((longest + 1)^u) has P(t) proportional to log(1 + 1/t). Keeping it with probability
 * log 2 / (t log(1 + 1/t)) leaves exactly 1/t, with no table of harmonic sums. */
size_t locality_distance(const gsl_rng *random, size_t longest)
{
    for (;;) {
        const double t = floor(pow((double)longest + 1, gsl_rng_uniform(random)));
        if (t <= (double)longest && gsl_rng_uniform(random) * t * log1p(1 / t) < M_LN2)
            return (size_t)t;
    }
}

static uint32_t new_item(locality_stream *stream, const gsl_rng *random)
{
    if (stream->issued == stream->count)
        return random_below(random, stream->count);
    const uint32_t place = stream->issued + random_below(random, stream->count - stream->issued);
    const uint32_t item = stream->order[place];
    stream->order[place] = stream->order[stream->issued];
    stream->order[stream->issued++] = item;
    return item;
}

uint32_t locality_next(locality_stream *stream, const gsl_rng *random, mine_error *error)
{
    const size_t length = stream->history.count;
    const uint32_t item = length && gsl_rng_uniform(random) < stream->mu
                              ? stream->history.items[length - locality_distance(random, length)]
                              : new_item(stream, random);
    return ARRAY_PUSH(&stream->history, item, error) ? item : MINE_NONE;
}
