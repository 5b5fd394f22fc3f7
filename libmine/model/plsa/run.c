#include "model/plsa/run.h"

#include <string.h>

#include "model/plsa/start.h"
#include "model/plsa/temper.h"

static double final_likelihood(const mine_topics *topics)
{
    return topics->log_likelihood[topics->iteration_count - 1];
}

bool plsa_size_best(plsa_run *run, uint32_t iterations, mine_error *error)
{
    const em_problem *problem = &run->em.problem;
    mine_topics *best = &run->best;
    best->topic_count = problem->topic_count;
    best->page_count = problem->counts->column_count;
    best->smoothing = problem->smoothing;
    best->iteration_count = iterations;
    return RESIZE(best->probability, (size_t)best->page_count * best->topic_count, error) &&
           RESIZE(best->mass, best->topic_count, error) &&
           RESIZE(best->log_likelihood, iterations, error);
}

bool plsa_iterate(plsa_run *run, const mine_plsa_options *options, mine_error *error)
{
    em_state *em = &run->em;
    if (run->log_likelihood.count == 0 &&
        (!em_start(em, options->start, options->seed, run->restart, error) ||
         !tempered_sweep(em, error)))
        return false;
    em_maximize(em);
    return tempered_sweep(em, error) && ARRAY_PUSH(&run->log_likelihood, em->log_likelihood, error);
}

bool plsa_keep(plsa_run *run, mine_error *error)
{
    const size_t iterations = run->log_likelihood.count;
    mine_topics *best = &run->best;
    if (!plsa_size_best(run, (uint32_t)iterations, error))
        return false;
    tempered_copy_pages(&run->em, best->probability);
    memcpy(best->mass, run->em.mass, best->topic_count * sizeof(double));
    memcpy(best->log_likelihood, run->log_likelihood.items, iterations * sizeof(double));
    return true;
}

bool plsa_keep_if_best(plsa_run *run, mine_error *error)
{
    const double reached = run->log_likelihood.items[run->log_likelihood.count - 1];
    return (run->best.topic_count && final_likelihood(&run->best) >= reached) ||
           plsa_keep(run, error);
}
