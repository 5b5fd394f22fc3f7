/* From a random start, EM often merges two real topics and splits a third, and never recovers. The
 * spectral start finds, by subspace iteration, the leading eigenvectors of W (Nᵀ D⁻¹ N) W, where D
 * holds the rows' totals and W damps popular pages. Rotated, each marks out the pages of a topic.
 */
#include "model/plsa/start.h"

#include <math.h>
#include <string.h>

#include "base/array.h"
#include "base/map.h"
#include "base/random.h"
#include "model/plsa/basis.h"

#define POWER_STEPS 10
/* The basis costs vectors² × pages, so only this many vectors are found, on the most viewed pages.
 * EM places the other pages and topics. */
#define VECTOR_LIMIT 64
#define BASIS_BUDGET ((size_t)1 << 24)
/* A page that one user reloads stands out only on the diagonal, so this share of it is removed. */
#define DIAGONAL_SHARE 0.5
/* The random part of each topic, beside 1 for its spectral part. EM cannot leave a zero. */
#define NOISE 0.1
#define UPDATE_NOISE 0.01

typedef struct {
    uint32_t page;
    double views, diagonal, weight;
} start_page;

typedef struct {
    em_state *em;
    gsl_rng *random;
    start_page *pages; /* Most viewed first. The basis covers the first of them. */
    double views;
    vector_basis basis;
} start_search;

/* Sums each page's views, and its place on the diagonal of Nᵀ D⁻¹ N. */
static double sweep_margins(const plsa_parameters *in, uint32_t first, uint32_t end,
                            const plsa_workspace *workspace)
{
    const mine_lists *rows = &in->counts->rows;
    for (uint32_t row = first; row < end; row++) {
        const float total = plsa_row_total(rows, row);
        for (uint32_t entry = rows->start[row]; entry < rows->start[row + 1]; entry++) {
            float *sums = workspace->sums + (size_t)rows->item[entry] * in->width;
            sums[0] += rows->weight[entry];
            sums[1] += rows->weight[entry] / total * rows->weight[entry];
        }
    }
    return 0;
}

static int compare_views(const void *left, const void *right)
{
    const start_page *a = left;
    const start_page *b = right;
    return a->views != b->views ? (a->views < b->views) - (a->views > b->views)
                                : compare_ids(&a->page, &b->page);
}

static bool rank_pages(start_search *search, mine_error *error)
{
    em_state *em = search->em;
    const uint32_t count = em->problem.counts->column_count;
    if (!(search->pages = NEW(start_page, count, error)) || !em_sum(em, sweep_margins, error))
        return false;
    for (uint32_t page = 0; page < count; page++) {
        const float *sums = em->totals + (size_t)page * em->parameters.width;
        search->pages[page] = (start_page){.page = page, .views = sums[0], .diagonal = sums[1]};
        search->views += sums[0];
    }
    for (uint32_t page = 0; page < count; page++)
        search->pages[page].weight = 1 / sqrt(search->pages[page].views + search->views / count);
    qsort(search->pages, count, sizeof *search->pages, compare_views);
    return true;
}

static bool multiply_basis(const start_search *search, mine_error *error)
{
    em_state *em = search->em;
    const vector_basis *basis = &search->basis;
    const size_t width = em->parameters.width;
    for (size_t i = 0; i < basis->length; i++) {
        const start_page *page = &search->pages[i];
        for (size_t topic = 0; topic < basis->count; topic++) {
            const double value = basis_vector(basis, topic)[i];
            em->parameters.pages[page->page * width + topic] =
                fabs(value) < PROBABILITY_FLOOR ? 0 : (float)(page->weight * value);
        }
    }
    if (!em_sum(em, plsa_product_sweep, error))
        return false;
    for (size_t i = 0; i < basis->length; i++) {
        const start_page *page = &search->pages[i];
        for (size_t topic = 0; topic < basis->count; topic++) {
            const size_t cell = page->page * width + topic;
            basis_vector(basis, topic)[i] =
                page->weight *
                (em->totals[cell] - DIAGONAL_SHARE * page->diagonal * em->parameters.pages[cell]);
        }
    }
    return true;
}

static bool find_basis(start_search *search, mine_error *error)
{
    em_state *em = search->em;
    vector_basis *basis = &search->basis;
    basis->count = MIN(em->problem.topic_count, VECTOR_LIMIT);
    basis->length =
        MIN(em->problem.counts->column_count, BASIS_BUDGET / (basis->count * basis->count));
    if (!(basis->values = NEW(double, basis->count * basis->length, error)))
        return false;
    /* Drawn by page, since rounding may order equally viewed pages differently on a cluster. */
    const uint64_t seed = gsl_rng_get(search->random);
    for (size_t topic = 0; topic < basis->count; topic++)
        for (size_t i = 0; i < basis->length; i++)
            basis_vector(basis, topic)[i] =
                (double)mix_bits(mix_bits(seed + topic) + search->pages[i].page) * 0x1p-64 - 0.5;
    memset(em->parameters.pages, 0, em_page_floats(em) * sizeof(float));
    for (uint32_t step = 0; step < POWER_STEPS; step++) {
        if (!multiply_basis(search, error))
            return false;
        basis_orthonormalize(basis);
    }
    basis_simplify(basis);
    return true;
}

/* Leaves the state as if a sweep had found about one view of each page, shared out at random. */
static void draw_views(const start_search *search)
{
    const em_state *em = search->em;
    const uint32_t topics = em->problem.topic_count;
    for (size_t i = 0; i < em_page_floats(em); i++) {
        const size_t place = i % em->parameters.width;
        em->parameters.pages[i] = place < topics ? 1.0F / (float)topics : 0;
        em->totals[i] = place < topics ? (float)gsl_ran_exponential(search->random, 1) : 1;
    }
}

/* Scales the random views to the pages' popularity, and adds the positive part of each vector. */
static void add_basis(const start_search *search)
{
    const em_state *em = search->em;
    const vector_basis *basis = &search->basis;
    const size_t width = em->parameters.width;
    for (size_t i = 0; i < em->problem.counts->column_count; i++) {
        const start_page *page = &search->pages[i];
        for (size_t topic = 0; topic < em->problem.topic_count; topic++)
            em->totals[page->page * width + topic] *= (float)(NOISE * page->views / search->views);
    }
    for (size_t topic = 0; topic < basis->count; topic++) {
        const double *vector = basis_vector(basis, topic);
        double sum = 0;
        for (size_t i = 0; i < basis->length; i++)
            sum += fmax(vector[i], 0) / search->pages[i].weight;
        for (size_t i = 0; sum > 0 && i < basis->length; i++)
            em->totals[search->pages[i].page * width + topic] +=
                (float)(fmax(vector[i], 0) / search->pages[i].weight / sum);
    }
}

/* Beside the prior, gives every page the mean page's views, shared almost evenly. Starting so
 * softly lets an update move pages between topics, and new pages follow their users rather than
 * chance. */
static void soften_prior(const em_state *em)
{
    const size_t pages = em->problem.counts->column_count;
    const size_t topics = em->problem.topic_count;
    double views = 0;
    for (size_t i = 0; i < pages * topics; i++)
        views += em->problem.prior[i];
    const double mean = fmax(views / (double)pages, 1);
    for (size_t page = 0; page < pages; page++) {
        float *drawn = em->totals + page * em->parameters.width;
        for (size_t topic = 0; topic < topics; topic++)
            drawn[topic] = (float)(mean * (1 + UPDATE_NOISE * drawn[topic]));
    }
}

bool em_start(em_state *em, mine_start start, uint64_t seed, uint64_t stream, mine_error *error)
{
    start_search search = {.em = em, .random = random_new(seed, stream, error)};
    const bool spectral = start == MINE_START_SPECTRAL && !em->problem.prior;
    const bool ok =
        search.random && (!spectral || (rank_pages(&search, error) && find_basis(&search, error)));
    if (ok) {
        draw_views(&search);
        if (spectral)
            add_basis(&search);
        if (em->problem.prior)
            soften_prior(em);
        em_maximize(em);
        for (size_t i = 0; i < em_mixture_floats(em); i++)
            em->parameters.mixtures[i] = 1.0F / (float)em->problem.topic_count;
    }
    free(search.random);
    free(search.pages);
    free(search.basis.values);
    return ok;
}
