#include "cache/policy/forecast/network.h"

#include "base/array.h"

#define INITIAL_SPREAD 0.15F
#define STEP_SIZE 0.004F
#define BIAS_STEP_SIZE 0.012F
/* The shares of the newest step in the two running means. */
#define SQUARE_SHARE 0.01F
#define AVERAGE_SHARE 0.02F
/* Gradients whose square is below this take smaller steps. */
#define QUIET_SQUARE 0.0025F
/* Most traffic has no rhythm, so factors are drawn towards 1 this many times as hard. */
#define FACTOR_SHRINKAGE 10

/* Before any training, the lifetime count explains half of the requests and the rest share half. */
static const float initial_log_weight[SCALE_COUNT] = {-2.6F, -2.6F, -2.6F, -2.6F,
                                                      -2.6F, -2.6F, -2.6F, -0.7F};

void network_init(weight_network *network, size_t inputs, twister *random)
{
    network->inputs = inputs;
    for (size_t feature = 0; feature < inputs; feature++)
        for (size_t unit = 0; unit < HIDDEN_COUNT; unit++) {
            const double share = twister_uniform(random);
            network->latest.input[feature][unit] =
                (float)(-INITIAL_SPREAD * (1 - share) + INITIAL_SPREAD * share);
        }
    memcpy(network->latest.output[0], initial_log_weight, sizeof initial_log_weight);
    network->average = network->latest;
#ifdef __x86_64__
    network->wide = __builtin_cpu_supports("avx2");
#endif
}

/* A matrix whose item (row, column) is at items[row * down + column * across]. */
typedef struct {
    const float *items;
    size_t rows, columns, down, across;
} matrix_view;

#define AS_IS(items, rows, columns)                                                                \
    ((matrix_view){(const float *)(items), rows, columns, columns, 1})
#define TRANSPOSED(items, rows, columns)                                                           \
    ((matrix_view){(const float *)(items), columns, rows, 1, columns})

/* product = left * right, both `width` wide. Inlined, its sizes are constants. Several sums run
 * side by side, so that no addition waits for the one before. */
KERNEL void multiply(matrix_view left, const float *restrict right, size_t width,
                     float *restrict product)
{
    const size_t vectors = width / LANES;
    const size_t rows_at_once = left.rows == 1 ? 1 : width == HIDDEN_COUNT ? 4 : 2;
    const size_t sum_count = rows_at_once * vectors;
    for (size_t row = 0; row < left.rows; row += rows_at_once) {
        lanes sum[2 * OUTPUT_COUNT / LANES];
#pragma GCC unroll 12
        for (size_t i = 0; i < sum_count; i++)
            sum[i] = (lanes){0};
#pragma GCC unroll 4
        for (size_t inner = 0; inner < left.columns; inner++) {
#pragma GCC unroll 12
            for (size_t i = 0; i < sum_count; i++)
                sum[i] += left.items[(row + i / vectors) * left.down + inner * left.across] *
                          ((const lanes *)right)[inner * vectors + i % vectors];
        }
#pragma GCC unroll 12
        for (size_t i = 0; i < sum_count; i++)
            ((lanes *)product)[row * vectors + i] = sum[i];
    }
}

KERNEL void forward(const network_layers *layers, size_t inputs, size_t count,
                    const float *restrict features, float *restrict hidden, float *restrict output)
{
    multiply((matrix_view){features, count, inputs, FEATURE_COUNT, 1}, (const float *)layers->input,
             HIDDEN_COUNT, hidden);
    for (size_t i = 0; i < count * HIDDEN_COUNT; i++)
        hidden[i] = MAX(hidden[i], 0);
    for (size_t example = 0; example < count; example++)
        hidden[example * HIDDEN_COUNT] = 1;
    multiply(AS_IS(hidden, count, HIDDEN_COUNT), (const float *)layers->output, OUTPUT_COUNT,
             output);
}

KERNEL void forward_batch(const weight_network *network, network_batch *batch)
{
    forward(&network->latest, network->inputs, BATCH, (const float *)batch->features,
            (float *)batch->hidden, (float *)batch->output);
}

KERNEL void backward(const network_layers *layers, size_t inputs, const network_batch *batch,
                     network_layers *gradient)
{
    float back[OUTPUT_COUNT][HIDDEN_COUNT], hidden_slope[BATCH][HIDDEN_COUNT];
    for (size_t output = 0; output < OUTPUT_COUNT; output++)
        for (size_t unit = 0; unit < HIDDEN_COUNT; unit++)
            back[output][unit] = unit ? layers->output[unit][output] : 0;
    multiply(AS_IS(batch->slope, BATCH, OUTPUT_COUNT), (const float *)back, HIDDEN_COUNT,
             (float *)hidden_slope);
    for (size_t example = 0; example < BATCH; example++)
        for (size_t unit = 0; unit < HIDDEN_COUNT; unit++) {
            const float slope = hidden_slope[example][unit];
            hidden_slope[example][unit] = batch->hidden[example][unit] > 0 ? slope : 0;
        }
    multiply(TRANSPOSED(batch->hidden, BATCH, HIDDEN_COUNT), (const float *)batch->slope,
             OUTPUT_COUNT, (float *)gradient->output);
    for (size_t first = 0; first < inputs; first += 4)
        multiply((matrix_view){&batch->features[0][first], 4, BATCH, 1, FEATURE_COUNT},
                 (const float *)hidden_slope, HIDDEN_COUNT, gradient->input[first]);
}

WIDE static void forward_wide(const weight_network *network, network_batch *batch)
{
    forward_batch(network, batch);
}

WIDE static void forward_one_wide(const weight_network *network, const float *features,
                                  float *hidden, float *output)
{
    forward(&network->average, network->inputs, 1, features, hidden, output);
}

void network_run(const weight_network *network, const float features[FEATURE_COUNT],
                 float output[OUTPUT_COUNT])
{
    float hidden[HIDDEN_COUNT];
    if (network->wide)
        forward_one_wide(network, features, hidden, output);
    else
        forward(&network->average, network->inputs, 1, features, hidden, output);
}

void network_run_batch(const weight_network *network, network_batch *batch)
{
    if (network->wide)
        forward_wide(network, batch);
    else
        forward_batch(network, batch);
}

typedef struct {
    float size, shrinkage, square_share, average_share;
} step_rule;

/* RMSProp (Tieleman and Hinton) with decoupled weight decay, then Polyak averaging. */
KERNEL void move_by(step_rule rule, size_t count, const float *restrict gradient,
                    float *restrict square, float *restrict latest, float *restrict average)
{
    for (size_t i = 0; i < count; i++) {
        square[i] += rule.square_share * (gradient[i] * gradient[i] + NEARLY_ZERO - square[i]);
        const float inverse_root = quick_exp(-LN_2 / 2 * quick_log2(square[i] + QUIET_SQUARE));
        latest[i] -=
            rule.size * (gradient[i] * inverse_root + rule.shrinkage * latest[i]) + NEARLY_ZERO;
        average[i] += rule.average_share * (latest[i] - average[i]);
    }
}

KERNEL void train(weight_network *network, const network_batch *batch)
{
    network_layers gradient;
    backward(&network->latest, network->inputs, batch, &gradient);
    const float even_share = 1 / (float)++network->steps;
    const step_rule usual = {STEP_SIZE, batch->shrinkage, MAX(SQUARE_SHARE, even_share),
                             MAX(AVERAGE_SHARE, even_share)};
    const step_rule bias = {BIAS_STEP_SIZE, 0, usual.square_share, usual.average_share};
    const step_rule factor = {STEP_SIZE, FACTOR_SHRINKAGE * batch->shrinkage, usual.square_share,
                              usual.average_share};
    for (size_t i = 0; i < network->inputs; i++)
        move_by(usual, HIDDEN_COUNT, gradient.input[i], network->square.input[i],
                network->latest.input[i], network->average.input[i]);
    for (size_t i = 0; i < HIDDEN_COUNT; i++) {
        move_by(i ? usual : bias, SCALE_COUNT, gradient.output[i], network->square.output[i],
                network->latest.output[i], network->average.output[i]);
        move_by(factor, OUTPUT_COUNT - FIRST_FACTOR, &gradient.output[i][FIRST_FACTOR],
                &network->square.output[i][FIRST_FACTOR], &network->latest.output[i][FIRST_FACTOR],
                &network->average.output[i][FIRST_FACTOR]);
    }
}

WIDE static void train_wide(weight_network *network, const network_batch *batch)
{
    train(network, batch);
}

void network_train(weight_network *network, const network_batch *batch)
{
    if (network->wide)
        train_wide(network, batch);
    else
        train(network, batch);
}
