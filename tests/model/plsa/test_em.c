/* Every kernel against the paper's equations, written out with the user-by-user matrix. */
#include "support.h"

#include <math.h>
#include <string.h>

#include "base/random.h"
#include "model/plsa/start.h"
#include "model/plsa/temper.h"
#include "session/lists.h"

#define USERS 170 /* More than one block of the dense kernel. */
#define PAGES 90  /* A full row is more than one batch of the sparse kernel. */
#define MOST_TOPICS 43
#define STEPS 4

static mine_error error;

typedef struct {
    double count[USERS][PAGES];
    double similarity[USERS][USERS];
    double mixture[USERS][MOST_TOPICS];
    double page[PAGES][MOST_TOPICS];
    uint32_t topics;
} paper;

/* Every seventh user views just one of three pages, so those rows are joined. */
static plsa_counts random_counts(uint32_t users, uint32_t pages, uint64_t seed, mine_lists *source)
{
    gsl_rng *random = random_new(seed, 0, &error);
    bool *left_out = NEW(bool, users, &error);
    SUCCEEDS(random && left_out);
    list_builder rows = {0};
    for (uint32_t user = 0; user < users; user++) {
        const double density = user % 50 == 0 ? 1 : 0.3 * gsl_rng_uniform(random);
        for (uint32_t page = 0; page < pages; page++)
            if (user % 7 == 6 ? page == user % 3
                              : page == user % pages || gsl_rng_uniform(random) < density)
                SUCCEEDS(list_add(&rows, page, (float)(1 + random_below(random, 6)), &error));
        SUCCEEDS(list_close(&rows, LIST_BY_ITEM, &error));
    }
    mine_matrix matrix = {.column_count = pages};
    plsa_counts counts;
    SUCCEEDS(lists_finish(&rows, true, &matrix.rows, &error));
    SUCCEEDS(plsa_counts_init(&counts, &matrix, left_out, &error));
    assert_true(counts.rows.count < users);
    *source = matrix.rows;
    free(left_out);
    free(random);
    return counts;
}

static double dot(const double *a, const double *b, size_t length)
{
    double sum = 0;
    for (size_t i = 0; i < length; i++)
        sum += a[i] * b[i];
    return sum;
}

static void normalize(double *values, size_t length, size_t step)
{
    double sum = 0;
    for (size_t i = 0; i < length; i++)
        sum += values[i * step];
    for (size_t i = 0; i < length; i++)
        values[i * step] /= sum;
}

/* The same counts and start as `em`, and equations 8 and 9. */
static paper *paper_of(const em_state *em, const mine_lists *rows)
{
    paper *model = NEW(paper, 1, &error);
    SUCCEEDS(model);
    model->topics = em->problem.topic_count;
    for (uint32_t i = 0; i < USERS; i++)
        for (uint32_t entry = rows->start[i]; entry < rows->start[i + 1]; entry++)
            model->count[i][rows->item[entry]] = rows->weight[entry];
    for (size_t i = 0; i < USERS; i++) {
        const double *own = model->count[i];
        for (size_t l = 0; l < USERS; l++) {
            const double *other = model->count[l];
            model->similarity[i][l] =
                dot(own, other, PAGES) / sqrt(dot(own, own, PAGES) * dot(other, other, PAGES));
        }
        normalize(model->similarity[i], USERS, 1);
    }
    for (size_t k = 0; k < model->topics; k++) {
        for (size_t i = 0; i < USERS; i++)
            model->mixture[i][k] = 1.0 / model->topics;
        for (size_t j = 0; j < PAGES; j++)
            model->page[j][k] = em->parameters.pages[j * em->parameters.width + k];
    }
    return model;
}

/* Equations 15, 12, 13 and 14. Returns 11. */
static double paper_step(paper *model, double smoothing)
{
    static double smoothed[USERS][MOST_TOPICS];
    static double page[PAGES][MOST_TOPICS];
    for (size_t i = 0; i < USERS; i++) {
        for (size_t k = 0; k < model->topics; k++) {
            smoothed[i][k] = (1 - smoothing) * model->mixture[i][k];
            for (size_t l = 0; l < USERS; l++)
                smoothed[i][k] += smoothing * model->similarity[i][l] * model->mixture[l][k];
        }
    }
    memcpy(page, model->page, sizeof page);
    memset(model->page, 0, sizeof model->page);
    memset(model->mixture, 0, sizeof model->mixture);
    double log_likelihood = 0;
    for (size_t i = 0; i < USERS; i++) {
        for (size_t j = 0; j < PAGES; j++) {
            const double probability = dot(page[j], smoothed[i], model->topics);
            log_likelihood += model->count[i][j] * log(probability);
            for (size_t k = 0; k < model->topics; k++) {
                const double posterior = page[j][k] * smoothed[i][k] / probability;
                model->page[j][k] += model->count[i][j] * posterior;
                model->mixture[i][k] += model->count[i][j] * posterior;
            }
        }
        normalize(model->mixture[i], model->topics, 1);
    }
    for (size_t k = 0; k < model->topics; k++)
        normalize(&model->page[0][k], PAGES, MOST_TOPICS);
    return log_likelihood;
}

static void start(em_state *em, em_problem problem)
{
    SUCCEEDS(em_init(em, &problem, &error) && em_start(em, MINE_START_RANDOM, 7, 0, &error));
}

static void check_against_paper(em_problem problem, const mine_lists *rows)
{
    em_state em;
    start(&em, problem);
    paper *model = paper_of(&em, rows);
    for (int step = 0; step < STEPS; step++) {
        SUCCEEDS(em_sweep(&em, &error));
        em_maximize(&em);
        assert_near(em.log_likelihood / paper_step(model, problem.smoothing), 1, 1e-6);
    }
    for (size_t k = 0; k < model->topics; k++)
        for (size_t j = 0; j < PAGES; j++)
            assert_near(em.parameters.pages[j * em.parameters.width + k], model->page[j][k], 1e-6);
    free(model);
    em_clear(&em);
}

static void check_kernel(plsa_kernel kernel)
{
    static const uint32_t topic_counts[] = {1, 8, 13, 20, 32, MOST_TOPICS};
    static const double smoothings[] = {0, 0.25, 1};
    mine_lists rows;
    plsa_counts counts = random_counts(USERS, PAGES, 1, &rows);
    for (size_t k = 0; k < COUNT_OF(topic_counts); k++)
        for (size_t a = 0; a < COUNT_OF(smoothings); a++)
            check_against_paper((em_problem){.counts = &counts,
                                             .topic_count = topic_counts[k],
                                             .smoothing = smoothings[a],
                                             .kernel = kernel},
                                &rows);
    mine_lists_clear(&rows);
    plsa_counts_clear(&counts);
}

TEST(the_sparse_kernel_follows_the_equations)
{
    check_kernel(plsa_sparse_kernel());
}

TEST(the_portable_kernel_follows_the_equations)
{
    check_kernel(plsa_portable_kernel());
}

TEST(the_dense_kernel_follows_the_equations)
{
    check_kernel(plsa_dense_kernel());
}

/* On a matrix that is cut into several parts. A tolerance of 0 asks for the same bits. */
static void check_agreement(plsa_kernel one, plsa_kernel other, uint32_t threads, double tolerance)
{
    mine_lists rows;
    plsa_counts counts = random_counts(6000, PAGES, 2, &rows);
    mine_lists_clear(&rows);
    const mine_runtime runtimes[] = {{.threads = 1}, {.threads = threads}};
    const plsa_kernel kernels[] = {one, other};
    em_state em[2];
    for (size_t i = 0; i < 2; i++) {
        start(&em[i], (em_problem){&counts, 20, 0.5, kernels[i], NULL, &runtimes[i], 0});
        for (int step = 0; step < STEPS; step++) {
            SUCCEEDS(em_sweep(&em[i], &error));
            em_maximize(&em[i]);
        }
    }
    assert_true(em[0].part_count > threads);
    assert_near(em[0].log_likelihood / em[1].log_likelihood, 1, tolerance);
    for (size_t i = 0; i < em_page_floats(&em[0]); i++)
        assert_near(em[0].parameters.pages[i], em[1].parameters.pages[i],
                    tolerance * em[0].parameters.pages[i]);
    em_clear(&em[0]);
    em_clear(&em[1]);
    plsa_counts_clear(&counts);
}

TEST(the_vector_kernel_gives_the_bits_of_the_portable_one)
{
    check_agreement(plsa_portable_kernel(), plsa_sparse_kernel(), 1, 0);
}

TEST(the_dense_and_sparse_kernels_agree)
{
    check_agreement(plsa_sparse_kernel(), plsa_dense_kernel(), 1, 1e-4);
}

TEST(the_thread_count_changes_no_bit)
{
    check_agreement(plsa_sparse_kernel(), plsa_sparse_kernel(), 3, 0);
    check_agreement(plsa_dense_kernel(), plsa_dense_kernel(), 3, 0);
}

TEST(the_vector_logarithm_is_as_good_as_a_float)
{
    for (int step = -900; step <= 0; step++) {
        const float probability = expf((float)step / 13);
        const float counts[8] = {2, 5};
        float cells[8] = {probability};
        const double expected = 2 * log((double)probability);
        assert_near(plsa_divide_counts(counts, cells, 1), expected, 2e-7 * (1 - expected));
        assert_true(cells[0] == 2 / probability);
    }
}

/* A tempered step is a plain one from P(page | topic) to the power, but the likelihood is not. */
TEST(tempering_raises_the_pages_and_reports_the_true_likelihood)
{
    mine_lists rows;
    plsa_counts counts = random_counts(USERS, PAGES, 1, &rows);
    em_state em;
    start(&em,
          (em_problem){
              .counts = &counts, .topic_count = 5, .kernel = plsa_sparse_kernel(), .temper = 0.7F});
    paper *model = paper_of(&em, &rows);
    for (int step = 0; step < STEPS; step++) {
        float copied[PAGES][5];
        SUCCEEDS(tempered_sweep(&em, &error));
        tempered_copy_pages(&em, (float *)copied);
        double log_likelihood = 0;
        for (size_t j = 0; j < PAGES; j++) {
            for (size_t i = 0; i < USERS; i++)
                log_likelihood +=
                    model->count[i][j] * log(dot(model->page[j], model->mixture[i], 5));
            for (size_t k = 0; k < 5; k++) {
                assert_near(copied[j][k], model->page[j][k], 1e-6);
                model->page[j][k] = pow(model->page[j][k], 0.7);
            }
        }
        assert_near(em.log_likelihood / log_likelihood, 1, 1e-6);
        em_maximize(&em);
        paper_step(model, 0);
    }
    free(model);
    em_clear(&em);
    plsa_counts_clear(&counts);
    mine_lists_clear(&rows);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_sparse_kernel_follows_the_equations),
        cmocka_unit_test(the_portable_kernel_follows_the_equations),
        cmocka_unit_test(the_dense_kernel_follows_the_equations),
        cmocka_unit_test(the_vector_kernel_gives_the_bits_of_the_portable_one),
        cmocka_unit_test(the_dense_and_sparse_kernels_agree),
        cmocka_unit_test(tempering_raises_the_pages_and_reports_the_true_likelihood),
        cmocka_unit_test(the_thread_count_changes_no_bit),
        cmocka_unit_test(the_vector_logarithm_is_as_good_as_a_float),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
