#include "model/plsa/run.h"

#include <string.h>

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

bool plsa_keep_if_best(plsa_run *run, mine_error *error)
{
    const em_state *em = &run->em;
    const size_t iterations = run->log_likelihood.count;
    mine_topics *best = &run->best;
    if (best->topic_count && final_likelihood(best) >= run->log_likelihood.items[iterations - 1])
        return true;
    if (!plsa_size_best(run, (uint32_t)iterations, error))
        return false;
    const size_t topics = best->topic_count;
    for (size_t page = 0; page < best->page_count; page++)
        memcpy(best->probability + page * topics,
               em->parameters.pages + page * em->parameters.width, topics * sizeof(float));
    memcpy(best->mass, em->mass, topics * sizeof(double));
    memcpy(best->log_likelihood, run->log_likelihood.items, iterations * sizeof(double));
    return true;
}
