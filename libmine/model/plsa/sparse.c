/* The sparse kernel. Smoothing, E-step and M-step are fused, so a sweep fetches each row and its
 * pages once. The one source is compiled for each instruction set. */
#include <mine/model.h>

#include "base/array.h"
#include "model/plsa/kernel.h"
#include "model/plsa/lanes.h"

/* Rows go through each step in batches of about this many entries: few enough for their pages to
 * stay in the first-level cache, and enough to divide and take logarithms a vector at a time. */
#define BATCH_ENTRIES 64
/* Up to this many vectors of topics have code of their own, which holds them in registers. */
#define UNROLLED_VECTORS 4
#define EACH_VECTOR(v) _Pragma("GCC unroll 4") for (size_t v = 0; (v) < shape.vectors; (v)++)
#define LATER_VECTORS(v) _Pragma("GCC unroll 4") for (size_t v = 1; (v) < shape.vectors; (v)++)

typedef struct {
    size_t vectors; /* In a mixture. */
    bool smoothed;
    lanes *mixture, *update; /* Room for one mixture each. */
} row_shape;

/* With the width left to run time this is one multiplication, which is the quickest. */
INLINED lanes *record_of(const plsa_parameters *in, float *records, uint32_t page)
{
    return (lanes *)((char *)records + page * (in->width * sizeof(float)));
}

/* The processor follows a longer record by itself. Sums are asked for in a batch's first step, and
 * the next batch's pages in its last: spread so, the loads overlap the most work. */
INLINED void prefetch_record(row_shape shape, const lanes *record)
{
    const size_t length = MIN(shape.vectors * (shape.smoothed ? 2 : 1), 8);
    _Pragma("GCC unroll 4") for (size_t v = 0; v < length; v += 2) __builtin_prefetch(record + v);
}

INLINED float sum_of(row_shape shape, const lanes *values)
{
    lanes sum = values[0];
    LATER_VECTORS(v) sum += values[v];
    return lanes_sum(sum);
}

/* The row's own length and its sum in the similarity matrix both cancel in the scaling. */
INLINED void smooth_mixture(row_shape shape, const plsa_parameters *in, uint32_t row, float *sums)
{
    const mine_lists *rows = &in->counts->rows;
    EACH_VECTOR(v) shape.update[v] = (lanes){0};
    for (size_t entry = rows->start[row]; entry < rows->start[row + 1]; entry++) {
        const lanes *similar = record_of(in, in->pages, rows->item[entry]) + shape.vectors;
        const float count = rows->weight[entry];
        prefetch_record(shape, record_of(in, sums, rows->item[entry]));
        EACH_VECTOR(v) shape.update[v] += count * similar[v];
    }
    const float scale = in->smoothing / sum_of(shape, shape.update);
    const float own = 1 - in->smoothing;
    EACH_VECTOR(v) shape.mixture[v] = own * shape.mixture[v] + scale * shape.update[v];
}

/* Leaves in `terms` a vector for each entry, whose lanes add up to P(page | user). */
INLINED void expect_row(row_shape shape, const plsa_parameters *in, uint32_t row, float *sums,
                        lanes *terms)
{
    const mine_lists rows = in->counts->rows;
    lanes *stored = (lanes *)in->mixtures + row * shape.vectors;
    EACH_VECTOR(v) shape.mixture[v] = stored[v];
    if (shape.smoothed) {
        smooth_mixture(shape, in, row, sums);
        EACH_VECTOR(v) stored[v] = shape.mixture[v];
    }
    const size_t end = rows.start[row + 1];
    for (size_t entry = rows.start[row]; entry < end; entry++) {
        if (!shape.smoothed)
            prefetch_record(shape, record_of(in, sums, rows.item[entry]));
        const lanes *page = record_of(in, in->pages, rows.item[entry]);
        lanes term = shape.mixture[0] * page[0];
        LATER_VECTORS(v) term += shape.mixture[v] * page[v];
        *terms++ = term;
    }
}

INLINED void share_mixture(row_shape shape, const plsa_parameters *in, uint32_t row, float *sums)
{
    const mine_lists rows = in->counts->rows;
    const float inverse_length = in->counts->inverse_length[row];
    const size_t end = rows.start[row + 1];
    for (size_t entry = rows.start[row]; entry < end; entry++) {
        lanes *sum = record_of(in, sums, rows.item[entry]) + shape.vectors;
        const float share = rows.weight[entry] * inverse_length;
        EACH_VECTOR(v) sum[v] += share * shape.mixture[v];
    }
}

INLINED void maximize_row(row_shape shape, const plsa_parameters *in, uint32_t row, float *sums,
                          const float *ratios)
{
    const mine_lists rows = in->counts->rows;
    lanes *stored = (lanes *)in->mixtures + row * shape.vectors;
    EACH_VECTOR(v) shape.mixture[v] = stored[v];
    EACH_VECTOR(v) shape.update[v] = (lanes){0};
    const size_t end = rows.start[row + 1];
    for (size_t entry = rows.start[row]; entry < end; entry++) {
        prefetch_record(shape, record_of(in, in->pages, rows.item[entry + COUNTS_PADDING]));
        const lanes *page = record_of(in, in->pages, rows.item[entry]);
        lanes *sum = record_of(in, sums, rows.item[entry]);
        const float ratio = *ratios++;
        EACH_VECTOR(v) shape.update[v] += ratio * page[v];
        EACH_VECTOR(v) sum[v] += ratio * shape.mixture[v];
    }
    EACH_VECTOR(v) shape.mixture[v] *= shape.update[v];
    const float scale = 1 / sum_of(shape, shape.mixture);
    EACH_VECTOR(v) stored[v] = shape.mixture[v] = shape.mixture[v] * scale + PROBABILITY_FLOOR;
    if (shape.smoothed)
        share_mixture(shape, in, row, sums);
}

INLINED double divide_counts(const float *counts, float *probabilities, size_t length)
{
    typedef double doubles __attribute__((vector_size(32)));
    static const float ones_then_zeros[2 * LANES] = {1, 1, 1, 1, 1, 1, 1, 1};
    doubles sums = {0};
    for (size_t done = 0; done < length; done += LANES) {
        const lanes count = *(const lanes *)(counts + done) *
                            *(const lanes *)(ones_then_zeros + LANES - MIN(length - done, LANES));
        lanes *probability = (lanes *)(probabilities + done);
        const lanes terms = count * lanes_log(*probability);
        *probability = count / *probability;
        sums += (doubles){terms[0], terms[1], terms[2], terms[3]} +
                (doubles){terms[4], terms[5], terms[6], terms[7]};
    }
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

static size_t batch_room(const plsa_parameters *parameters)
{
    return ((size_t)BATCH_ENTRIES + parameters->counts->longest_row + LANES) / LANES * LANES;
}

INLINED double sweep_shape(row_shape shape, const plsa_parameters *parameters, uint32_t first,
                           uint32_t end, const plsa_workspace *workspace)
{
    /* Copies, which the compiler knows that no store of a vector can change. */
    const plsa_counts counts = *parameters->counts;
    plsa_parameters in = *parameters;
    in.counts = &counts;
    float *sums = workspace->sums;
    float *ratios = workspace->scratch;
    lanes *terms = (lanes *)(workspace->scratch + batch_room(parameters));

    const uint32_t *start = counts.rows.start;
    double log_likelihood = 0;
    for (uint32_t row = first; row < end;) {
        const uint32_t base = start[row];
        uint32_t next = row;
        for (; next < end && start[next] - base < BATCH_ENTRIES; next++)
            expect_row(shape, &in, next, sums, terms + (start[next] - base));
        const size_t length = start[next] - base;
        for (size_t entry = 0; entry < length; entry += LANES)
            *(lanes *)(ratios + entry) = lanes_sum_each(terms + entry);
        log_likelihood += divide_counts(counts.rows.weight + base, ratios, length);
        for (; row < next; row++)
            maximize_row(shape, &in, row, sums, ratios + (start[row] - base));
    }
    return log_likelihood;
}

INLINED double sweep_vectors(row_shape shape, const plsa_parameters *parameters, uint32_t first,
                             uint32_t end, const plsa_workspace *workspace)
{
    if (parameters->width == parameters->stride)
        return sweep_shape(shape, parameters, first, end, workspace);
    shape.smoothed = true;
    return sweep_shape(shape, parameters, first, end, workspace);
}

INLINED double sweep_few(size_t vectors, const plsa_parameters *parameters, uint32_t first,
                         uint32_t end, const plsa_workspace *workspace)
{
    lanes mixture[UNROLLED_VECTORS];
    lanes update[UNROLLED_VECTORS];
    return sweep_vectors((row_shape){vectors, false, mixture, update}, parameters, first, end,
                         workspace);
}

INLINED double sweep(const plsa_parameters *parameters, uint32_t first, uint32_t end,
                     const plsa_workspace *workspace)
{
    _Alignas(64) lanes mixture[MINE_TOPIC_LIMIT / LANES] = {0};
    _Alignas(64) lanes update[MINE_TOPIC_LIMIT / LANES] = {0};
    switch (parameters->stride / LANES) {
    case 1:
        return sweep_few(1, parameters, first, end, workspace);
    case 2:
        return sweep_few(2, parameters, first, end, workspace);
    case 3:
        return sweep_few(3, parameters, first, end, workspace);
    case UNROLLED_VECTORS:
        return sweep_few(UNROLLED_VECTORS, parameters, first, end, workspace);
    default:
        return sweep_vectors((row_shape){parameters->stride / LANES, false, mixture, update},
                             parameters, first, end, workspace);
    }
}

INLINED double multiply(const plsa_parameters *in, uint32_t first, uint32_t end,
                        const plsa_workspace *workspace)
{
    const mine_lists rows = in->counts->rows;
    const size_t vectors = in->stride / LANES;
    const size_t record = in->width / LANES;
    const lanes *pages = (const lanes *)in->pages;
    lanes *sums = (lanes *)workspace->sums;
    for (uint32_t row = first; row < end; row++) {
        const size_t start = rows.start[row];
        const size_t stop = rows.start[row + 1];
        const float scale = 1 / plsa_row_total(&rows, row);
        for (size_t v = 0; v < vectors; v++) {
            lanes mean = {0};
            for (size_t entry = start; entry < stop; entry++) {
                __builtin_prefetch(pages + rows.item[entry + COUNTS_PADDING / 2] * record + v);
                __builtin_prefetch(sums + rows.item[entry + COUNTS_PADDING / 2] * record + v);
                mean += rows.weight[entry] * pages[rows.item[entry] * record + v];
            }
            mean *= scale;
            for (size_t entry = start; entry < stop; entry++)
                sums[rows.item[entry] * record + v] += rows.weight[entry] * mean;
        }
    }
    return 0;
}

static size_t scratch_floats(const plsa_parameters *parameters)
{
    return batch_room(parameters) * (1 + LANES);
}

static double sweep_portable(const plsa_parameters *parameters, uint32_t first, uint32_t end,
                             const plsa_workspace *workspace)
{
    return sweep(parameters, first, end, workspace);
}

#ifdef __x86_64__
__attribute__((target("avx2"))) static double sweep_avx2(const plsa_parameters *parameters,
                                                         uint32_t first, uint32_t end,
                                                         const plsa_workspace *workspace)
{
    return sweep(parameters, first, end, workspace);
}

__attribute__((target("avx2"))) static double
divide_counts_avx2(const float *counts, float *probabilities, size_t length)
{
    return divide_counts(counts, probabilities, length);
}

__attribute__((target("avx2"))) static double multiply_avx2(const plsa_parameters *parameters,
                                                            uint32_t first, uint32_t end,
                                                            const plsa_workspace *workspace)
{
    return multiply(parameters, first, end, workspace);
}
#endif

plsa_kernel plsa_portable_kernel(void)
{
    return (plsa_kernel){.sweep = sweep_portable, .scratch_floats = scratch_floats};
}

plsa_kernel plsa_sparse_kernel(void)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2"))
        return (plsa_kernel){.sweep = sweep_avx2, .scratch_floats = scratch_floats};
#endif
    return plsa_portable_kernel();
}

double plsa_divide_counts(const float *counts, float *probabilities, size_t length)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2"))
        return divide_counts_avx2(counts, probabilities, length);
#endif
    return divide_counts(counts, probabilities, length);
}

double plsa_product_sweep(const plsa_parameters *parameters, uint32_t first, uint32_t end,
                          const plsa_workspace *workspace)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2"))
        return multiply_avx2(parameters, first, end, workspace);
#endif
    return multiply(parameters, first, end, workspace);
}
