/* The state of EM for one variant of PLSA, and its two steps. */
#ifndef MODEL_PLSA_EM_H
#define MODEL_PLSA_EM_H

#include <mine/model.h>

#include "model/plsa/kernel.h"

typedef struct {
    const plsa_counts *counts;
    uint32_t topic_count;
    double smoothing;
    plsa_kernel kernel;
    /* Views that earlier training gave each page and topic, at [page * topic_count + topic]. They
     * are added in every M-step. May be NULL. */
    const float *prior;
    const mine_runtime *runtime;
    float temper; /* The β of temper.h; 0 for none. Not with smoothing. */
} em_problem;

typedef struct {
    em_problem problem;
    plsa_parameters parameters;
    double *mass;          /* By topic: the views that it explains. */
    float *totals;         /* The sums of the last sweep over all rows. */
    double log_likelihood; /* Of the parameters that it found. */

    /* Rows are cut into parts by the data alone, and the sums of the parts are added in order, so
     * that no bit depends on the number of threads. */
    uint32_t part_count;
    uint32_t *part_start;
    double *part_likelihood;
    uint32_t workspace_count;
    plsa_workspace *workspaces; /* A lone part has no sums of its own: it adds to the totals. */
    double *block_mass;         /* By block of pages, then topic. */
} em_state;

/* Call em_clear even if it fails. */
bool em_init(em_state *em, const em_problem *problem, mine_error *error);
void em_clear(em_state *em);

/* Runs `sweep` over the rows of every rank, and leaves what it adds up in `totals`. */
bool em_sum(em_state *em, plsa_sweep *sweep, mine_error *error);
/* The E-step, with the M-step for P(topic | user). */
bool em_sweep(em_state *em, mine_error *error);
/* The M-step for P(page | topic), after a sweep. */
void em_maximize(em_state *em);

static inline size_t em_page_floats(const em_state *em)
{
    return (size_t)em->problem.counts->column_count * em->parameters.width;
}

static inline size_t em_mixture_floats(const em_state *em)
{
    return (size_t)em->problem.counts->rows.count * em->parameters.stride;
}

#endif
