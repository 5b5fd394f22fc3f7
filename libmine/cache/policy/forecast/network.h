/* A small neural network, from what is known of an object to the shape of its demand. */
#ifndef CACHE_POLICY_FORECAST_NETWORK_H
#define CACHE_POLICY_FORECAST_NETWORK_H

#include <stdbool.h>

#include "cache/policy/forecast/demand.h"
#include "cache/twister.h"

#define FEATURE_COUNT 44
#define HIDDEN_COUNT 16
#define BATCH 64

/* The outputs, which likelihood.h explains: one for each scale, one for each band but the first
 * and last few, and one for each of a few bands around the last gap. */
#define ECHO_COUNT LANES
#define FACTOR_COUNT (BAND_COUNT - LANES)
#define FIRST_FACTOR SCALE_COUNT
#define FIRST_ECHO (FIRST_FACTOR + FACTOR_COUNT)
#define OUTPUT_COUNT (FIRST_ECHO + ECHO_COUNT)

/* Hidden unit 0 is always 1, so `output[0]` holds the biases. */
typedef struct {
    float input[FEATURE_COUNT][HIDDEN_COUNT];
    float output[HIDDEN_COUNT][OUTPUT_COUNT];
} network_layers;

/* The examples of one training step. */
typedef struct {
    float features[BATCH][FEATURE_COUNT];
    float hidden[BATCH][HIDDEN_COUNT];
    float output[BATCH][OUTPUT_COUNT];
    float slope[BATCH][OUTPUT_COUNT]; /* The loss's derivative by each output. */
    float shrinkage;                  /* How hard the weights are drawn towards 0. */
} network_batch;

typedef struct {
    network_layers latest;  /* What training moves. */
    network_layers average; /* Of its recent values: steadier, so forecasts use this. */
    network_layers square;  /* The recent mean of the gradient's square. */
    size_t inputs;          /* The features that are read: a multiple of 4. */
    uint32_t steps;
    bool wide; /* Use AVX2, which gives the same bits sooner. */
} weight_network;

/* `network` is zeroed. Until it is trained, its outputs do not depend on the features. */
void network_init(weight_network *network, size_t inputs, twister *random);
void network_run(const weight_network *network, const float features[FEATURE_COUNT],
                 float output[OUTPUT_COUNT]);
/* Fills `hidden` and `output` from `features`. The caller then fills `slope`, and trains. */
void network_run_batch(const weight_network *network, network_batch *batch);
void network_train(weight_network *network, const network_batch *batch);

#endif
