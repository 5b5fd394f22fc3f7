/* The predictor, for the library's own callers. */
#ifndef MODEL_NEXT_PREDICTOR_H
#define MODEL_NEXT_PREDICTOR_H

#include <mine/next.h>

#include "model/next/tables.h"
#include "model/topic_index.h"

/* What one thread needs to add up scores. */
typedef struct {
    float *score;      /* By page; 0 between guesses. */
    uint32_t *touched; /* The pages whose score is not 0. */
    uint32_t touched_count;
    /* A source's vote for a page is ignored below this share of all the weight. Those who want only
     * the likely pages save most of the work so. */
    double faintest_vote;
} guess_space;

struct mine_predictor {
    const mine_model *model;
    next_tables tables;
    topic_index index; /* Zeroed if the model has no topics. */
    mine_lists topic_pages;
    guess_space space;
};

/* For the tables' pages as they are now. Call guess_space_clear even if it fails. */
bool guess_space_init(guess_space *space, const mine_predictor *predictor, mine_error *error);
void guess_space_clear(guess_space *space);

/* Threads may call it at once, each with its own space. */
mine_next_pages predictor_guess(const mine_predictor *predictor, const next_context *context,
                                guess_space *space);

#endif
