/* A small neural network, from what is known of an object to the weight of each of its counts. */
#ifndef CACHE_POLICY_FORECAST_NETWORK_H
#define CACHE_POLICY_FORECAST_NETWORK_H

#include <stdbool.h>

#include "cache/policy/forecast/scales.h"
#include "cache/twister.h"

#define FEATURE_COUNT 40
#define HIDDEN_COUNT 16
#define BATCH 64

/* Hidden unit 0 is always 1, so `output[0]` holds the biases. */
typedef struct {
    float input[FEATURE_COUNT][HIDDEN_COUNT];
    float output[HIDDEN_COUNT][SCALE_COUNT];
} network_layers;

/* The examples of one training step. */
typedef struct {
    float features[BATCH][FEATURE_COUNT];
    float hidden[BATCH][HIDDEN_COUNT];
    float weight[BATCH][SCALE_COUNT];
    float slope[BATCH][SCALE_COUNT]; /* The loss's derivative by the logarithm of each weight. */
    float shrinkage;                 /* How hard the weights are drawn towards 0. */
} network_batch;

typedef struct {
    network_layers latest;  /* What training moves. */
    network_layers average; /* Of its recent values: steadier, so forecasts use this. */
    network_layers square;  /* The recent mean of the gradient's square. */
    size_t inputs;          /* The features that are read. In a batch, the rest must be 0. */
    uint32_t steps;
    bool wide; /* Use AVX2, which gives the same bits sooner. */
} weight_network;

/* `network` is zeroed. Until it is trained, its weights do not depend on the features. */
void network_init(weight_network *network, size_t inputs, twister *random);
/* The weights for one object. They are positive. */
void network_run(const weight_network *network, const float features[FEATURE_COUNT],
                 float weight[SCALE_COUNT]);
/* Fills `hidden` and `weight` from `features`. The caller then fills `slope`, and trains. */
void network_run_batch(const weight_network *network, network_batch *batch);
void network_train(weight_network *network, const network_batch *batch);

#endif
