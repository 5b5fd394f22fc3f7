#include "cache/policy/forecast/network.h"

#include <math.h>

#include "base/array.h"

#define INITIAL_SPREAD 0.3F
#define STEP_SIZE 0.004F
#define BIAS_STEP_SIZE 0.012F
#define SHRINKAGE 0.1F
/* The shares of the newest step in the two running means. */
#define SQUARE_SHARE 0.01F
#define AVERAGE_SHARE 0.02F
#define GREATEST_LOG_WEIGHT 2.0F

/* Before any training, the lifetime count explains half of the requests and the rest share half. */
static const float initial_log_weight[SCALE_COUNT] = {-2.6F, -2.6F, -2.6F, -2.6F,
                                                      -2.6F, -2.6F, -2.6F, -0.7F};

void network_init(weight_network *network, const gsl_rng *random)
{
    for (size_t feature = 0; feature < FEATURE_COUNT; feature++)
        for (size_t unit = 0; unit < HIDDEN_COUNT; unit++)
            network->latest.input[feature][unit] =
                (float)gsl_ran_flat(random, -INITIAL_SPREAD, INITIAL_SPREAD);
    memcpy(network->latest.output[0], initial_log_weight, sizeof initial_log_weight);
    network->average = network->latest;
}

network_pass network_run(const network_layers *layers, const float features[FEATURE_COUNT])
{
    float hidden[HIDDEN_COUNT] = {0};
    for (size_t feature = 0; feature < FEATURE_COUNT; feature++)
#pragma GCC unroll 4
        for (size_t unit = 0; unit < HIDDEN_COUNT; unit++)
            hidden[unit] += features[feature] * layers->input[feature][unit];
    network_pass pass;
    for (size_t unit = 0; unit < HIDDEN_COUNT; unit++)
        pass.hidden[unit] = MAX(hidden[unit], 0);
    pass.hidden[0] = 1;

    float sum[SCALE_COUNT] = {0};
    for (size_t unit = 0; unit < HIDDEN_COUNT; unit++)
#pragma GCC unroll 2
        for (size_t scale = 0; scale < SCALE_COUNT; scale++)
            sum[scale] += pass.hidden[unit] * layers->output[unit][scale];
    for (size_t scale = 0; scale < SCALE_COUNT; scale++)
        sum[scale] = MIN(sum[scale], GREATEST_LOG_WEIGHT);
    for (size_t scale = 0; scale < SCALE_COUNT; scale++)
        pass.weight[scale] = quick_exp(sum[scale]);
    return pass;
}

void network_add_gradient(weight_network *restrict network, const float features[FEATURE_COUNT],
                          const network_pass *pass, const float slope[SCALE_COUNT])
{
    float hidden_slope[HIDDEN_COUNT];
    for (size_t unit = 0; unit < HIDDEN_COUNT; unit++) {
        float through[SCALE_COUNT];
        for (size_t scale = 0; scale < SCALE_COUNT; scale++) {
            through[scale] = slope[scale] * network->latest.output[unit][scale];
            network->gradient.output[unit][scale] += slope[scale] * pass->hidden[unit];
        }
        hidden_slope[unit] = scales_sum(through) * (float)(pass->hidden[unit] > 0);
    }
    hidden_slope[0] = 0;
    for (size_t feature = 0; feature < FEATURE_COUNT; feature++)
        for (size_t unit = 0; unit < HIDDEN_COUNT; unit++)
            network->gradient.input[feature][unit] += features[feature] * hidden_slope[unit];
}

typedef struct {
    float size, shrinkage, square_share, average_share;
} step_rule;

/* RMSProp (Tieleman and Hinton) with decoupled weight decay, then Polyak averaging. */
static inline void move_one(step_rule rule, float gradient, float *square, float *latest,
                            float *average)
{
    *square += rule.square_share * (gradient * gradient + NEARLY_ZERO - *square);
    *latest -=
        rule.size * (gradient / (sqrtf(*square) + 0.05F) + rule.shrinkage * *latest) + NEARLY_ZERO;
    *average += rule.average_share * (*latest - *average);
}

void network_step(weight_network *network)
{
    const float even_share = 1 / (float)++network->steps;
    const step_rule usual = {STEP_SIZE, SHRINKAGE, MAX(SQUARE_SHARE, even_share),
                             MAX(AVERAGE_SHARE, even_share)};
    const step_rule bias = {BIAS_STEP_SIZE, 0, usual.square_share, usual.average_share};
    for (size_t feature = 0; feature < FEATURE_COUNT; feature++)
        for (size_t unit = 0; unit < HIDDEN_COUNT; unit++)
            move_one(usual, network->gradient.input[feature][unit],
                     &network->square.input[feature][unit], &network->latest.input[feature][unit],
                     &network->average.input[feature][unit]);
    for (size_t unit = 0; unit < HIDDEN_COUNT; unit++)
        for (size_t scale = 0; scale < SCALE_COUNT; scale++)
            move_one(unit ? usual : bias, network->gradient.output[unit][scale],
                     &network->square.output[unit][scale], &network->latest.output[unit][scale],
                     &network->average.output[unit][scale]);
    network->gradient = (network_layers){0};
}
