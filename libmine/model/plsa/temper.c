#include "model/plsa/temper.h"

#include <math.h>

/* Adds nothing up. Only plain PLSA is tempered, so the mixtures need no smoothing. */
static double measure_rows(const plsa_parameters *parameters, uint32_t first, uint32_t end,
                           const plsa_workspace *workspace)
{
    (void)workspace;
    const mine_lists *rows = &parameters->counts->rows;
    double log_likelihood = 0;
    for (size_t row = first; row < end; row++) {
        const float *mixture = parameters->mixtures + row * parameters->stride;
        for (uint32_t entry = rows->start[row]; entry < rows->start[row + 1]; entry++) {
            const float *page = parameters->pages + (size_t)rows->item[entry] * parameters->width;
            float probability = 0;
#pragma omp simd reduction(+ : probability)
            for (size_t topic = 0; topic < parameters->stride; topic++)
                probability += mixture[topic] * page[topic];
            log_likelihood += (double)rows->weight[entry] * logf(probability);
        }
    }
    return log_likelihood;
}

bool tempered_sweep(em_state *em, mine_error *error)
{
    if (em->problem.temper == 0)
        return em_sweep(em, error);
    if (!em_sum(em, measure_rows, error))
        return false;
    const double log_likelihood = em->log_likelihood;
    float *pages = em->parameters.pages;
    for (size_t i = 0; i < em_page_floats(em); i++)
        pages[i] = pages[i] > 0 ? powf(pages[i], em->problem.temper) : 0;
    const bool ok = em_sweep(em, error);
    em->log_likelihood = log_likelihood;
    return ok;
}

void tempered_copy_pages(const em_state *em, float *probability)
{
    const size_t topics = em->problem.topic_count;
    const float temper = em->problem.temper;
    for (size_t page = 0; page < em->problem.counts->column_count; page++) {
        const float *record = em->parameters.pages + page * em->parameters.width;
        for (size_t topic = 0; topic < topics; topic++)
            probability[page * topics + topic] =
                temper > 0 ? powf(record[topic], 1 / temper) : record[topic];
    }
}
