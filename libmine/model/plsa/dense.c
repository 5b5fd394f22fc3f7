/* The dense kernel: the products of kernel.h on OpenBLAS, a block of rows at a time. */
#include <cblas.h>
#include <string.h>
#include <sys/mman.h>

#include "base/array.h"
#include "model/plsa/kernel.h"
#include "model/plsa/lanes.h"

#define BLOCK_ROWS 128
/* OpenBLAS maps 128 MB for each caller, and the thread itself a stack and a heap. */
#define CALLER_BYTES ((size_t)208 << 20)

typedef struct {
    const plsa_parameters *in;
    uint32_t first;
    int rows, columns, stride, width;
    size_t cells;
    float *counts;            /* N, rows by columns. */
    float *ratios;            /* Θ̄ Φᵀ, then R; the same shape. */
    float *mixtures, *update; /* Rows by stride. */
} row_block;

static void spread_counts(const row_block *block)
{
    const mine_lists *rows = &block->in->counts->rows;
    memset(block->counts, 0, block->cells * sizeof(float));
    for (uint32_t row = 0; row < (uint32_t)block->rows; row++) {
        float *cells = block->counts + (size_t)row * (size_t)block->columns;
        const uint32_t *start = rows->start + block->first + row;
        for (uint32_t entry = start[0]; entry < start[1]; entry++)
            cells[rows->item[entry]] = rows->weight[entry];
    }
}

/* update = cells × by_page */
static void gather_pages(const row_block *block, const float *cells, const float *by_page)
{
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, block->rows, block->stride,
                block->columns, 1, cells, block->columns, by_page, block->width, 0, block->update,
                block->stride);
}

/* by_page += cellsᵀ × by_row */
static void scatter_rows(const row_block *block, const float *cells, const float *by_row,
                         float *by_page)
{
    cblas_sgemm(CblasRowMajor, CblasTrans, CblasNoTrans, block->columns, block->stride, block->rows,
                1, cells, block->columns, by_row, block->stride, 1, by_page, block->width);
}

/* Each mixture becomes `own` of itself plus the rest of its update, scaled to sum to 1. */
static void blend_updates(const row_block *block, float own)
{
    for (int row = 0; row < block->rows; row++) {
        float *mixture = block->mixtures + row * block->stride;
        const float *update = block->update + row * block->stride;
        double sum = 0;
        for (int topic = 0; topic < block->stride; topic++)
            sum += update[topic];
        const float scale = (float)((1 - own) / sum);
        for (int topic = 0; topic < block->stride; topic++)
            mixture[topic] = own * mixture[topic] + scale * update[topic] + PROBABILITY_FLOOR;
    }
}

static double explain_block(const row_block *block, float *sums)
{
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, block->rows, block->columns, block->stride,
                1, block->mixtures, block->stride, block->in->pages, block->width, 0, block->ratios,
                block->columns);
    const double log_likelihood = plsa_divide_counts(block->counts, block->ratios, block->cells);
    gather_pages(block, block->ratios, block->in->pages);
    scatter_rows(block, block->ratios, block->mixtures, sums);
    for (int i = 0; i < block->rows * block->stride; i++)
        block->update[i] *= block->mixtures[i];
    blend_updates(block, 0);
    return log_likelihood;
}

static double sweep_block(const row_block *block, float *sums)
{
    spread_counts(block);
    if (block->width == block->stride)
        return explain_block(block, sums);

    gather_pages(block, block->counts, block->in->pages + block->stride);
    blend_updates(block, 1 - block->in->smoothing);
    const double log_likelihood = explain_block(block, sums);
    const float *inverse_length = block->in->counts->inverse_length + block->first;
    for (int row = 0; row < block->rows; row++)
        for (int i = row * block->stride; i < (row + 1) * block->stride; i++)
            block->update[i] = block->mixtures[i] * inverse_length[row];
    scatter_rows(block, block->counts, block->update, sums + block->stride);
    return log_likelihood;
}

static size_t block_floats(const plsa_parameters *parameters)
{
    return (size_t)BLOCK_ROWS * parameters->counts->column_count + LANES;
}

static size_t scratch_floats(const plsa_parameters *parameters)
{
    return 2 * block_floats(parameters) + (size_t)BLOCK_ROWS * parameters->stride;
}

static double sweep(const plsa_parameters *parameters, uint32_t first, uint32_t end,
                    const plsa_workspace *workspace)
{
    row_block block = {.in = parameters,
                       .columns = (int)parameters->counts->column_count,
                       .stride = (int)parameters->stride,
                       .width = (int)parameters->width,
                       .counts = workspace->scratch,
                       .ratios = workspace->scratch + block_floats(parameters),
                       .update = workspace->scratch + 2 * block_floats(parameters)};
    double log_likelihood = 0;
    for (block.first = first; block.first < end; block.first += (uint32_t)block.rows) {
        block.rows = (int)MIN(end - block.first, BLOCK_ROWS);
        block.cells = (size_t)block.rows * (size_t)block.columns;
        block.mixtures = parameters->mixtures + (size_t)block.first * parameters->stride;
        log_likelihood += sweep_block(&block, workspace->sums);
    }
    return log_likelihood;
}

plsa_kernel plsa_dense_kernel(void)
{
    return (plsa_kernel){.sweep = sweep, .scratch_floats = scratch_floats, .uses_blas = true};
}

/* The break-even points come from `bench/run kernels`. */
bool plsa_dense_is_faster(double density, uint32_t topic_count)
{
    return density >= (topic_count <= 8 ? 0.85 : topic_count <= 32 ? 0.6 : 0.45);
}

/* OpenBLAS tries for ever to map a buffer that does not fit, so find out first. */
bool plsa_blas_has_room(uint32_t callers, mine_error *error)
{
    const size_t bytes = callers * CALLER_BYTES;
    void *room = mmap(NULL, bytes, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (room == MAP_FAILED)
        return MINE_FAIL(error, MINE_NO_MEMORY,
                         "out of memory for the buffers of OpenBLAS: try --kernel sparse");
    munmap(room, bytes);
    return true;
}

int plsa_blas_set_threads(int threads)
{
    const int before = openblas_get_num_threads();
    if (threads != before)
        openblas_set_num_threads(threads);
    return before;
}
