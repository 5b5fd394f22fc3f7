#include "model/plsa/fit.h"

#include <math.h>
#include <string.h>

#include "base/runtime.h"
#include "model/plsa/start.h"

/* Random starts lie near a saddle point, which EM leaves in steps that are small but growing. So a
 * small step only counts as convergence if the one before it was small too, and no smaller. */
static bool has_converged(const plsa_run *run, double tolerance)
{
    if (tolerance == 0 || run->log_likelihood.count < 4)
        return false;
    const double *last = run->log_likelihood.items + run->log_likelihood.count - 1;
    const double step = fabs(last[0] - last[-1]);
    const double before = fabs(last[-1] - last[-2]);
    const double small = tolerance * fabs(last[0]);
    return before <= small && step <= before;
}

static double final_likelihood(const mine_topics *topics)
{
    return topics->log_likelihood[topics->iteration_count - 1];
}

static bool keep_if_best(plsa_run *run, mine_error *error)
{
    const em_state *em = &run->em;
    const size_t iterations = run->log_likelihood.count;
    mine_topics *best = &run->best;
    if (best->topic_count && final_likelihood(best) >= run->log_likelihood.items[iterations - 1])
        return true;
    const size_t topics = em->problem.topic_count;
    const size_t pages = em->problem.counts->column_count;
    if (!RESIZE(best->probability, pages * topics, error) || !RESIZE(best->mass, topics, error) ||
        !RESIZE(best->log_likelihood, iterations, error))
        return false;
    best->topic_count = (uint32_t)topics;
    best->page_count = (uint32_t)pages;
    best->smoothing = em->problem.smoothing;
    best->iteration_count = (uint32_t)iterations;
    for (size_t page = 0; page < pages; page++)
        memcpy(best->probability + page * topics,
               em->parameters.pages + page * em->parameters.width, topics * sizeof(float));
    memcpy(best->mass, em->mass, topics * sizeof(double));
    memcpy(best->log_likelihood, run->log_likelihood.items, iterations * sizeof(double));
    return true;
}

static bool iterate(plsa_run *run, const mine_plsa_options *options, mine_error *error)
{
    double log_likelihood = 0;
    if (run->log_likelihood.count == 0 &&
        (!em_start(&run->em, options->start, options->seed, run->restart, error) ||
         !em_sweep(&run->em, &log_likelihood, error)))
        return false;
    em_maximize(&run->em);
    return em_sweep(&run->em, &log_likelihood, error) &&
           ARRAY_PUSH(&run->log_likelihood, log_likelihood, error);
}

static bool finish_run(plsa_run *run, uint32_t variant, const mine_plsa_options *options,
                       mine_error *error)
{
    const mine_runtime *runtime = run->em.problem.runtime;
    for (;; run->restart++, run->log_likelihood.count = 0) {
        while (run->log_likelihood.count < options->iterations &&
               !has_converged(run, options->tolerance)) {
            if (!iterate(run, options, error))
                return false;
            runtime_progress(
                runtime, variant == MINE_PLAIN ? "plain topics" : "similar topics", "iterations",
                (uint64_t)run->restart * options->iterations + run->log_likelihood.count,
                (uint64_t)options->restarts * options->iterations);
        }
        if (!keep_if_best(run, error))
            return false;
        if (run->restart + 1 == options->restarts)
            return true;
    }
}

static bool choose_kernel(plsa_kernel *kernel, const plsa_counts *counts,
                          const mine_plsa_options *options, const mine_runtime *runtime,
                          mine_error *error)
{
    double size[] = {counts->rows.count, plsa_entry_count(counts)};
    if (!mine_cluster_sum(options->cluster, size, COUNT_OF(size), error))
        return false;
    if (size[1] == 0)
        return MINE_FAIL(error, MINE_BAD_INPUT, "nothing to mine: %s",
                         options->holdout ? "--holdout leaves no count to train on"
                                          : "every count is 0");
    const double density = size[1] / size[0] / counts->column_count;
    const bool dense = options->kernel == MINE_KERNEL_AUTO
                           ? plsa_dense_is_faster(density, options->topic_count)
                           : options->kernel == MINE_KERNEL_DENSE;
    *kernel = dense ? plsa_dense_kernel() : plsa_sparse_kernel();
    mine_note(runtime, MINE_SUMMARY, "%s rows by %s pages, %s non-zeros (%.3g%%): %s kernel",
              mine_format_count((uint64_t)size[0]).text,
              mine_format_count(counts->column_count).text,
              mine_format_count((uint64_t)size[1]).text, 100 * density, dense ? "dense" : "sparse");
    return true;
}

bool plsa_fit(mine_topics topics[MINE_VARIANTS], const plsa_counts *counts,
              float *const priors[MINE_VARIANTS], const mine_plsa_options *options,
              const mine_runtime *runtime, mine_error *error)
{
    em_problem problem = {.counts = counts,
                          .topic_count = options->topic_count,
                          .cluster = options->cluster,
                          .runtime = runtime};
    bool ok = choose_kernel(&problem.kernel, counts, options, runtime, error);
    for (uint32_t variant = 0; ok && variant < MINE_VARIANTS; variant++) {
        if (!options->variants[variant])
            continue;
        plsa_run run = {0};
        problem.smoothing = variant == MINE_SIMILAR ? options->smoothing : 0;
        problem.prior = priors ? priors[variant] : NULL;
        ok = em_init(&run.em, &problem, error) && finish_run(&run, variant, options, error);
        topics[variant] = run.best;
        em_clear(&run.em);
        free(run.log_likelihood.items);
    }
    runtime_progress_end(runtime);
    return ok;
}
