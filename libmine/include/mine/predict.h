/* What a model expects of the sessions in a log, worked out once for every policy and size. */
#ifndef MINE_PREDICT_H
#define MINE_PREDICT_H

#include <mine/model.h>

MINE_BEGIN_DECLS

typedef struct {
    uint32_t top_pages;         /* Of each topic. Default 10. */
    bool topics[MINE_VARIANTS]; /* Fold sessions into this variant, if the model has it. */
    /* Give every page view a move, even an empty one. The n-th move with a page is then the n-th
     * request that has MINE_IS_MINED and not MINE_IS_EMBEDDED. */
    bool every_view;
    /* Unless 0, list the guesses of <mine/next.h> that have at least this chance of being viewed
     * next. */
    double least_guess;
} mine_predict_options;

MINE_API mine_predict_options mine_predict_defaults(void);
/* The log's sessions are cut. A session ends when its gap or duration has run out. */
MINE_API mine_predictions *mine_predictions_new(const mine_model *model, const mine_log *log,
                                                const mine_predict_options *options,
                                                const mine_runtime *runtime, mine_error *error);
MINE_API void mine_predictions_free(mine_predictions *predictions);

/* Estimates P(topic | user) from page views, with P(page | topic) held fixed. `pages` are indexes
 * into `topics->page`. `mixture` holds the starting point and receives the result. */
MINE_API void mine_topics_fold_in(const mine_topics *topics, const uint32_t *pages, uint32_t count,
                                  uint32_t iterations, float *mixture);

MINE_END_DECLS

#endif
