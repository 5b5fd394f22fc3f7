/* A stream of items with the temporal locality of Cheng and Kambayashi: with probability mu the
 * item of t issues ago comes again, where P(t) is proportional to 1/t. Otherwise one comes that has
 * not been issued, or any at random once all have been. */
#ifndef SYNTH_LOCALITY_H
#define SYNTH_LOCALITY_H

#include "base/array.h"
#include "base/random.h"

typedef struct {
    double mu;
    uint32_t count;  /* Items are numbered from 0. */
    uint32_t *order; /* The items, those already issued first. */
    uint32_t issued;
    id_array history;
} locality_stream;

/* `count` is not 0. Call locality_clear even if it fails. */
bool locality_init(locality_stream *stream, uint32_t count, double mu, mine_error *error);
void locality_clear(locality_stream *stream);
/* MINE_NONE on failure. */
uint32_t locality_next(locality_stream *stream, const gsl_rng *random, mine_error *error);
/* From 1 to `longest`, with probability proportional to 1/t. */
size_t locality_distance(const gsl_rng *random, size_t longest);

#endif
