#include "model/plsa/fit.h"

#include <math.h>

#include "base/runtime.h"
#include "model/plsa/checkpoint.h"

/* It takes two small steps, since smoothing lets the log-likelihood turn round. A random start lies
 * near a saddle point, which EM leaves in steps that are small but growing. */
static bool has_converged(const plsa_run *run, double tolerance, const mine_plsa_options *options)
{
    const bool random = options->start == MINE_START_RANDOM;
    if (tolerance == 0 || run->log_likelihood.count < (random ? 5 : 3))
        return false;
    const double *last = run->log_likelihood.items + run->log_likelihood.count - 1;
    const double step = fabs(last[0] - last[-1]);
    const double before = fabs(last[-1] - last[-2]);
    const double small = tolerance * fabs(last[0]);
    return before <= small && step <= (random ? before : small);
}

/* The last start is left in `em`, and not yet compared with the best: a checkpoint of that state
 * can be resumed with more iterations or more starts. */
static bool run_starts(plsa_checkpoint *checkpoint, uint32_t variant, plsa_schedule schedule,
                       const mine_plsa_options *options, mine_error *error)
{
    plsa_run *run = &checkpoint->runs[variant];
    const char *stage = variant == MINE_PLAIN ? "plain topics" : "similar topics";
    const uint64_t most = schedule.iterations;
    for (;; run->restart++, run->log_likelihood.count = 0) {
        while (run->log_likelihood.count < most &&
               !has_converged(run, schedule.tolerance, options)) {
            if (!plsa_iterate(run, options, error) || !checkpoint_save_if_due(checkpoint, error))
                return false;
            runtime_progress(run->em.problem.runtime, stage, "iterations",
                             run->restart * most + run->log_likelihood.count,
                             options->restarts * most);
        }
        if (run->restart + 1 >= options->restarts)
            return true;
        if (!plsa_keep_if_best(run, error))
            return false;
    }
}

static bool choose_kernel(plsa_kernel *kernel, const plsa_counts *counts, uint32_t topic_count,
                          const mine_plsa_options *options, const mine_runtime *runtime,
                          mine_error *error)
{
    double size[] = {counts->users, counts->non_zeros};
    if (!mine_cluster_sum(counts->cluster, size, COUNT_OF(size), error))
        return false;
    if (size[1] == 0)
        return MINE_FAIL(error, MINE_BAD_INPUT, "nothing to mine: %s",
                         options->holdout ? "--holdout leaves no count to train on"
                                          : "every count is 0");
    const double density = size[1] / size[0] / counts->column_count;
    const bool dense = options->kernel == MINE_KERNEL_AUTO
                           ? plsa_dense_is_faster(density, topic_count)
                           : options->kernel == MINE_KERNEL_DENSE;
    *kernel = dense ? plsa_dense_kernel() : plsa_sparse_kernel();
    mine_note(runtime, MINE_SUMMARY, "%s rows by %s pages, %s non-zeros (%.3g%%): %s kernel",
              mine_format_count((uint64_t)size[0]).text,
              mine_format_count(counts->column_count).text,
              mine_format_count((uint64_t)size[1]).text, 100 * density, dense ? "dense" : "sparse");
    return true;
}

static bool set_up(plsa_run *run, em_problem problem, const mine_plsa_options *options,
                   mine_error *error)
{
    if (em_init(&run->em, &problem, error))
        return true;
    if (!problem.kernel.uses_blas || options->kernel != MINE_KERNEL_AUTO)
        return false;
    mine_note(problem.runtime, MINE_WARNING,
              "too little memory for the dense kernel: using sparse");
    em_clear(&run->em);
    problem.kernel = plsa_sparse_kernel();
    return em_init(&run->em, &problem, error);
}

static bool resume(plsa_checkpoint *checkpoint, const plsa_plan *plan,
                   const mine_plsa_options *options, const mine_runtime *runtime, mine_error *error)
{
    bool found = false;
    if (checkpoint->path && !checkpoint_resume(checkpoint, options, &found, error))
        return false;
    for (uint32_t variant = 0; found && variant < MINE_VARIANTS; variant++) {
        const plsa_run *run = &checkpoint->runs[variant];
        if (run->log_likelihood.count > plan->schedules[variant].iterations ||
            run->restart >= options->restarts)
            return MINE_FAIL(error, MINE_BAD_INPUT,
                             "%s: the checkpoint is at iteration %zu of start %u, past the limits",
                             checkpoint->path, run->log_likelihood.count, run->restart + 1);
        if (run->log_likelihood.count > 0)
            mine_note(runtime, MINE_SUMMARY, "%s: resuming after iteration %zu of start %u",
                      plsa_variant_name(variant), run->log_likelihood.count, run->restart + 1);
    }
    return true;
}

/* Trains the chosen variants from `first` to `end` - 1, holding all their states at once. */
static bool fit_together(mine_topics *topics, const em_problem *problems, uint32_t first,
                         uint32_t end, const plsa_plan *plan, const mine_plsa_options *options,
                         mine_error *error)
{
    plsa_run runs[MINE_VARIANTS] = {0};
    plsa_checkpoint checkpoint = {
        .path = options->checkpoint, .runs = runs, .cluster = problems->counts->cluster};
    bool ok = true;
    for (uint32_t variant = first; ok && variant < end; variant++)
        ok = !options->variants[variant] ||
             set_up(&runs[variant], problems[variant], options, error);
    ok = ok && resume(&checkpoint, plan, options, problems->runtime, error);
    for (uint32_t variant = first; ok && variant < end; variant++)
        ok = !options->variants[variant] ||
             run_starts(&checkpoint, variant, plan->schedules[variant], options, error);
    ok = ok && checkpoint_save(&checkpoint, error);
    for (uint32_t variant = first; variant < end; variant++) {
        plsa_run *run = &runs[variant];
        ok = ok && (run->log_likelihood.count == 0 || plsa_keep_if_best(run, error));
        topics[variant] = run->best;
        em_clear(&run->em);
        free(run->log_likelihood.items);
    }
    return ok;
}

bool plsa_fit(mine_topics topics[MINE_VARIANTS], const plsa_counts *counts,
              float *const priors[MINE_VARIANTS], const plsa_plan *plan,
              const mine_plsa_options *options, const mine_runtime *runtime, mine_error *error)
{
    plsa_kernel kernel;
    if (!choose_kernel(&kernel, counts, plan->topic_count, options, runtime, error))
        return false;
    em_problem problems[MINE_VARIANTS];
    for (uint32_t variant = 0; variant < MINE_VARIANTS; variant++)
        problems[variant] =
            (em_problem){.counts = counts,
                         .topic_count = plan->topic_count,
                         .smoothing = variant == MINE_SIMILAR ? options->smoothing : 0,
                         .temper = plan->schedules[variant].temper,
                         .kernel = kernel,
                         .prior = priors ? priors[variant] : NULL,
                         .runtime = runtime};
    /* A checkpoint holds every variant. Without one, taking them in turn needs less memory. */
    const uint32_t together = options->checkpoint ? MINE_VARIANTS : 1;
    bool ok = true;
    for (uint32_t first = 0; ok && first < MINE_VARIANTS; first += together)
        ok = fit_together(topics, problems, first, first + together, plan, options, error);
    runtime_progress_end(runtime);
    return ok;
}
