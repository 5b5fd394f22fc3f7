#include "model/plsa/perplexity.h"

#include <math.h>
#include <string.h>

#include "base/array.h"
#include "base/map.h"
#include "base/runtime.h"

#define FOLD_IN_ITERATIONS 20
#define TASK_ROWS 256
/* This share of every prediction is spread evenly over the pages of the test set. A page that the
 * topics lack then has a price, so models that know different pages can be compared. */
#define EVEN_SHARE 0.01

typedef struct {
    double log_likelihood, views;
} test_score;

typedef struct {
    const mine_topics *topics;
    const plsa_test_set *set;
    double popularity[MINE_TOPIC_LIMIT]; /* P(topic). */
    test_score *scores;                  /* By task. */
} test_job;

static bool is_scored(const plsa_test_set *set, uint32_t row, uint32_t entry)
{
    return mix_bits(set->row_key[row] + set->matrix->rows.item[entry] + 1) & 1;
}

/* P(page | topic) for the entry's page, or NULL if the topics lack it. */
static const float *page_of(const test_job *job, uint32_t entry)
{
    const uint32_t column = job->set->matrix->rows.item[entry];
    const uint32_t page = job->set->column_page ? job->set->column_page[column] : column;
    return page == MINE_NONE ? NULL
                             : job->topics->probability + (size_t)page * job->topics->topic_count;
}

static double predict_page(const test_job *job, const double *mixture, const float *page)
{
    const size_t topics = page ? job->topics->topic_count : 0;
    double probability = 0;
#pragma omp simd reduction(+ : probability)
    for (size_t topic = 0; topic < topics; topic++)
        probability += mixture[topic] * page[topic];
    return probability;
}

/* EM for the mixture alone, with a prior worth one view: without it, a user of whom one page is
 * known would be held to a single topic. */
static void estimate_mixture(const test_job *job, uint32_t row, double *mixture)
{
    const mine_lists *rows = &job->set->matrix->rows;
    const uint32_t topics = job->topics->topic_count;
    memcpy(mixture, job->popularity, topics * sizeof *mixture);
    for (uint32_t iteration = 0; iteration < FOLD_IN_ITERATIONS; iteration++) {
        double views[MINE_TOPIC_LIMIT];
        double total = 1;
        memcpy(views, job->popularity, topics * sizeof *views);
        for (uint32_t entry = rows->start[row]; entry < rows->start[row + 1]; entry++) {
            const float *page = is_scored(job->set, row, entry) ? NULL : page_of(job, entry);
            const double probability = predict_page(job, mixture, page);
            if (!page || probability <= 0)
                continue;
            const double ratio = rows->weight[entry] / probability;
#pragma omp simd
            for (size_t topic = 0; topic < topics; topic++)
                views[topic] += ratio * mixture[topic] * page[topic];
            total += rows->weight[entry];
        }
        for (uint32_t topic = 0; topic < topics; topic++)
            mixture[topic] = views[topic] / total;
    }
}

static void score_rows(void *shared, size_t task, uint32_t worker)
{
    (void)worker;
    const test_job *job = shared;
    const mine_lists *rows = &job->set->matrix->rows;
    const double even = EVEN_SHARE / job->set->matrix->column_count;
    const size_t end = MIN((task + 1) * TASK_ROWS, rows->count);
    test_score score = {0};
    for (uint32_t row = (uint32_t)(task * TASK_ROWS); row < end; row++) {
        if (job->set->tested && !job->set->tested[row])
            continue;
        double mixture[MINE_TOPIC_LIMIT];
        estimate_mixture(job, row, mixture);
        for (uint32_t entry = rows->start[row]; entry < rows->start[row + 1]; entry++) {
            if (!is_scored(job->set, row, entry))
                continue;
            const double probability = predict_page(job, mixture, page_of(job, entry));
            score.log_likelihood +=
                rows->weight[entry] * log((1 - EVEN_SHARE) * probability + even);
            score.views += rows->weight[entry];
        }
    }
    job->scores[task] = score;
}

bool plsa_measure_perplexity(mine_topics *topics, const plsa_test_set *set,
                             const mine_runtime *runtime, mine_error *error)
{
    const size_t tasks = ((size_t)set->matrix->rows.count + TASK_ROWS - 1) / TASK_ROWS;
    test_job job = {.topics = topics, .set = set, .scores = NEW(test_score, tasks, error)};
    if (!job.scores)
        return false;
    double mass = 0;
    for (uint32_t topic = 0; topic < topics->topic_count; topic++)
        mass += topics->mass[topic];
    for (uint32_t topic = 0; topic < topics->topic_count; topic++)
        job.popularity[topic] = topics->mass[topic] / mass;
    parallel_for(runtime, tasks, score_rows, &job);

    double sums[2] = {0};
    for (size_t task = 0; task < tasks; task++) {
        sums[0] += job.scores[task].log_likelihood;
        sums[1] += job.scores[task].views;
    }
    free(job.scores);
    if (!mine_cluster_sum(set->matrix->cluster, sums, COUNT_OF(sums), error))
        return false;
    topics->perplexity = sums[1] > 0 ? exp(-sums[0] / sums[1]) : 0;
    return true;
}
