#include "model/plsa/em.h"

#include <string.h>
#include <sys/mman.h>

#include "base/array.h"
#include "base/runtime.h"
#include "model/plsa/lanes.h"

#define BLOCK_PAGES 1024
#define MESSAGE_VALUES ((size_t)1 << 18)
#define CACHE_LINE 64
#define HUGE_PAGE ((size_t)2 << 20)
/* A part costs one pass over the pages, so it should hold many entries for each. */
#define PART_ENTRIES_A_PAGE 16
#define PART_ENTRIES_AT_LEAST 16384
/* What a row costs beside its entries, in entries. */
#define ROW_COST 2
/* The rows behind a prior are gone. This stands for their Euclidean length: some ten pages. */
#define PRIOR_ROW_LENGTH 3

/* Zeroed, and aligned so that no vector lies across two cache lines. Pages are looked up at random,
 * so a large array is also aligned to huge pages of memory, which NEW cannot promise. */
static float *new_floats(size_t count, mine_error *error)
{
    const size_t unit = count * sizeof(float) >= HUGE_PAGE / 2 ? HUGE_PAGE : CACHE_LINE;
    const size_t bytes = (count * sizeof(float) / unit + 1) * unit;
    float *floats = aligned_alloc(unit, bytes);
    if (!floats) {
        mine_error_set(error, MINE_NO_MEMORY, "out of memory: the topics need %s more",
                       mine_format_size(bytes).text);
        return NULL;
    }
    if (unit == HUGE_PAGE)
        madvise(floats, bytes, MADV_HUGEPAGE);
    return memset(floats, 0, bytes);
}

static size_t block_count(const em_state *em)
{
    return ((size_t)em->problem.counts->column_count + BLOCK_PAGES - 1) / BLOCK_PAGES;
}

static size_t block_end(const em_state *em, size_t block)
{
    return MIN((block + 1) * BLOCK_PAGES, em->problem.counts->column_count);
}

static bool cut_parts(em_state *em, mine_error *error)
{
    const plsa_counts *counts = em->problem.counts;
    const uint64_t entries = plsa_entry_count(counts);
    const uint64_t smallest =
        MAX((uint64_t)counts->column_count * PART_ENTRIES_A_PAGE, PART_ENTRIES_AT_LEAST);
    uint32_t parts =
        entries >= 2 * MAX(PART_ENTRIES_AT_LEAST, (uint64_t)counts->column_count) ? 2 : 1;
    while (2 * parts * smallest <= entries)
        parts *= 2;
    em->part_count = parts;
    if (!(em->part_start = NEW(uint32_t, parts + 1, error)) ||
        !(em->part_likelihood = NEW(double, parts, error)))
        return false;
    const uint64_t cost = entries + (uint64_t)ROW_COST * counts->rows.count;
    uint32_t row = 0;
    for (uint32_t part = 1; part <= parts; part++) {
        while (counts->rows.start[row] + (uint64_t)ROW_COST * row < cost * part / parts)
            row++;
        em->part_start[part] = row;
    }
    return true;
}

static bool make_workspaces(em_state *em, mine_error *error)
{
    const uint32_t count = MIN(runtime_threads(em->problem.runtime), em->part_count);
    if (!(em->workspaces = NEW(plsa_workspace, count, error)))
        return false;
    em->workspace_count = count;
    const size_t scratch = em->problem.kernel.scratch_floats(&em->parameters);
    for (uint32_t i = 0; i < count; i++)
        if ((em->part_count > 1 &&
             !(em->workspaces[i].sums = new_floats(em_page_floats(em), error))) ||
            !(em->workspaces[i].scratch = new_floats(scratch, error)))
            return false;
    return !em->problem.kernel.uses_blas || plsa_blas_has_room(count, error);
}

bool em_init(em_state *em, const em_problem *problem, mine_error *error)
{
    const uint32_t stride = (problem->topic_count + LANES - 1) / LANES * LANES;
    *em = (em_state){.problem = *problem,
                     .parameters = {.counts = problem->counts,
                                    .stride = stride,
                                    .width = problem->smoothing > 0 ? 2 * stride : stride,
                                    .smoothing = (float)problem->smoothing}};
    return (em->parameters.mixtures = new_floats(em_mixture_floats(em), error)) &&
           (em->parameters.pages = new_floats(em_page_floats(em), error)) &&
           (em->totals = new_floats(em_page_floats(em), error)) &&
           (em->mass = NEW(double, stride, error)) &&
           (em->block_mass = NEW(double, block_count(em) * stride, error)) &&
           cut_parts(em, error) && make_workspaces(em, error);
}

void em_clear(em_state *em)
{
    for (uint32_t i = 0; i < em->workspace_count; i++) {
        free(em->workspaces[i].sums);
        free(em->workspaces[i].scratch);
    }
    free(em->workspaces);
    free(em->parameters.mixtures);
    free(em->parameters.pages);
    free(em->totals);
    free(em->mass);
    free(em->block_mass);
    free(em->part_start);
    free(em->part_likelihood);
    *em = (em_state){0};
}

/* The users behind the prior are similar users too, so it also joins G. */
static void add_prior(const em_state *em, size_t page, float *totals)
{
    const size_t topics = em->problem.topic_count;
    const float *prior = em->problem.prior + page * topics;
    for (size_t topic = 0; topic < topics; topic++)
        totals[topic] += prior[topic];
    for (size_t topic = 0; em->problem.smoothing > 0 && topic < topics; topic++)
        totals[em->parameters.stride + topic] += prior[topic] / PRIOR_ROW_LENGTH;
}

/* Turns a block's totals into the views of each page that each topic explains, Φ * (Rᵀ Θ̄). */
static void count_views(void *job, size_t block, uint32_t worker)
{
    (void)worker;
    const em_state *em = job;
    const size_t stride = em->parameters.stride;
    double mass[MINE_TOPIC_LIMIT] = {0};
    for (size_t page = block * BLOCK_PAGES; page < block_end(em, block); page++) {
        const float *probability = em->parameters.pages + page * em->parameters.width;
        float *views = em->totals + page * em->parameters.width;
#pragma omp simd
        for (size_t topic = 0; topic < stride; topic++)
            views[topic] *= probability[topic];
        if (em->problem.prior)
            add_prior(em, page, views);
#pragma omp simd
        for (size_t topic = 0; topic < stride; topic++)
            mass[topic] += views[topic];
    }
    memcpy(em->block_mass + block * stride, mass, stride * sizeof *mass);
}

static void store_pages(void *job, size_t block, uint32_t worker)
{
    (void)worker;
    const em_state *em = job;
    const size_t width = em->parameters.width;
    double scale[2 * MINE_TOPIC_LIMIT] = {0};
    float least[2 * MINE_TOPIC_LIMIT] = {0};
    for (size_t topic = 0; topic < em->problem.topic_count; topic++) {
        scale[topic] = em->mass[topic] > 0 ? 1 / em->mass[topic] : 0;
        scale[em->parameters.stride + topic] = 1;
        least[topic] = least[em->parameters.stride + topic] = PROBABILITY_FLOOR;
    }
    for (size_t page = block * BLOCK_PAGES; page < block_end(em, block); page++) {
        float *record = em->parameters.pages + page * width;
        const float *totals = em->totals + page * width;
#pragma omp simd
        for (size_t i = 0; i < width; i++)
            record[i] = (float)(totals[i] * scale[i]) + least[i];
    }
}

/* Waking threads costs more than small problems do. */
static void for_each_block(const em_state *em, parallel_task *run, void *job)
{
    parallel_for(&(mine_runtime){.threads = em->workspace_count}, block_count(em), run, job);
}

void em_maximize(em_state *em)
{
    const size_t stride = em->parameters.stride;
    for_each_block(em, count_views, em);
    memset(em->mass, 0, stride * sizeof *em->mass);
    for (size_t block = 0; block < block_count(em); block++)
        for (size_t topic = 0; topic < stride; topic++)
            em->mass[topic] += em->block_mass[block * stride + topic];
    for_each_block(em, store_pages, em);
}

/* Parts are swept in waves of one for each workspace. */
typedef struct {
    em_state *em;
    plsa_sweep *sweep;
    uint32_t first, count;
} part_wave;

static void sweep_part(void *job, size_t task, uint32_t worker)
{
    (void)worker;
    const part_wave *wave = job;
    em_state *em = wave->em;
    const size_t part = wave->first + task;
    plsa_workspace workspace = em->workspaces[task];
    if (em->part_count == 1)
        workspace.sums = em->totals;
    em->part_likelihood[part] =
        wave->sweep(&em->parameters, em->part_start[part], em->part_start[part + 1], &workspace);
}

/* Moves the wave's sums for a block of pages into the totals. */
static void collect_sums(void *job, size_t block, uint32_t worker)
{
    (void)worker;
    const part_wave *wave = job;
    const em_state *em = wave->em;
    const size_t first = block * BLOCK_PAGES * em->parameters.width;
    const size_t count = block_end(em, block) * em->parameters.width - first;
    float *totals = em->totals + first;
    for (uint32_t part = 0; part < wave->count; part++) {
        float *sums = em->workspaces[part].sums + first;
#pragma omp simd
        for (size_t i = 0; i < count; i++)
            totals[i] += sums[i];
        memset(sums, 0, count * sizeof *sums);
    }
}

static bool sum_over_ranks(em_state *em, mine_error *error)
{
    const mine_cluster *cluster = em->problem.counts->cluster;
    if (mine_cluster_size(cluster) == 1)
        return true;
    double *message = NEW(double, MESSAGE_VALUES, error);
    bool ok = message && mine_cluster_sum(cluster, &em->log_likelihood, 1, error);
    for (size_t done = 0; ok && done < em_page_floats(em); done += MESSAGE_VALUES) {
        const size_t count = MIN(em_page_floats(em) - done, MESSAGE_VALUES);
        for (size_t i = 0; i < count; i++)
            message[i] = em->totals[done + i];
        ok = mine_cluster_sum(cluster, message, count, error);
        for (size_t i = 0; i < count; i++)
            em->totals[done + i] = (float)message[i];
    }
    free(message);
    return ok;
}

bool em_sum(em_state *em, plsa_sweep *sweep, mine_error *error)
{
    memset(em->totals, 0, em_page_floats(em) * sizeof *em->totals);
    for (part_wave wave = {.em = em, .sweep = sweep}; wave.first < em->part_count;
         wave.first += wave.count) {
        wave.count = MIN(em->workspace_count, em->part_count - wave.first);
        parallel_for(em->problem.runtime, wave.count, sweep_part, &wave);
        if (em->part_count > 1)
            for_each_block(em, collect_sums, &wave);
    }
    em->log_likelihood = 0;
    for (uint32_t part = 0; part < em->part_count; part++)
        em->log_likelihood += em->part_likelihood[part];
    return sum_over_ranks(em, error);
}

bool em_sweep(em_state *em, mine_error *error)
{
    const plsa_kernel *kernel = &em->problem.kernel;
    const int blas_threads = kernel->uses_blas ? plsa_blas_set_threads(1) : 0;
    const bool ok = em_sum(em, kernel->sweep, error);
    if (kernel->uses_blas)
        plsa_blas_set_threads(blas_threads);
    return ok;
}
