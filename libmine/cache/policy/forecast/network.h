/* A small neural network, from what is known of an object to the weight of each of its counts. */
#ifndef CACHE_POLICY_FORECAST_NETWORK_H
#define CACHE_POLICY_FORECAST_NETWORK_H

#include "base/random.h"
#include "cache/policy/forecast/scales.h"

#define FEATURE_COUNT 20
#ifndef HIDDEN_COUNT
#define HIDDEN_COUNT 16
#endif

/* Hidden unit 0 is always 1, so `output[0]` holds the biases. */
typedef struct {
    float input[FEATURE_COUNT][HIDDEN_COUNT];
    float output[HIDDEN_COUNT][SCALE_COUNT];
} network_layers;

typedef struct {
    float hidden[HIDDEN_COUNT];
    float weight[SCALE_COUNT]; /* Positive. */
} network_pass;

typedef struct {
    network_layers latest;   /* What training moves. */
    network_layers average;  /* Of its recent values: steadier, so forecasts use this. */
    network_layers gradient; /* Summed since the last step. */
    network_layers square;   /* The recent mean of the gradient's square. */
    uint32_t steps;
} weight_network;

/* `network` is zeroed. Until it is trained, its weights do not depend on the features. */
void network_init(weight_network *network, const gsl_rng *random);
network_pass network_run(const network_layers *layers, const float features[FEATURE_COUNT]);
/* `pass` came from `latest`; `slope` is the loss's derivative by the logarithm of each weight. */
void network_add_gradient(weight_network *network, const float features[FEATURE_COUNT],
                          const network_pass *pass, const float slope[SCALE_COUNT]);
void network_step(weight_network *network);

#endif
