/* What a model expects of the sessions in a log, worked out once for every policy and size. */
#ifndef MINE_PREDICT_H
#define MINE_PREDICT_H

#include <mine/model.h>

MINE_BEGIN_DECLS

#define MINE_NO_TOPIC UINT16_MAX

/* What is expected of one session, from its pages so far. */
typedef struct {
    uint32_t context;              /* The longest matching rule context, or MINE_NONE. */
    uint16_t topic[MINE_VARIANTS]; /* The likeliest topic by fold-in, or MINE_NO_TOPIC. */
} mine_outlook;

/* A session viewed a page, or ended. */
typedef struct {
    /* The number of replayed requests before it: it is known when that request arrives. If the
     * view is itself replayed, it is that request. */
    uint32_t position;
    uint32_t page; /* An object of the log; MINE_NONE when the session ends. */
    mine_outlook before, after;
    uint32_t request; /* The view's row in the log; MINE_NONE when the session ends. */
} mine_move;

/* The items of every list are objects of the log, and the weights are probabilities. Objects that
 * the log never asks for are given ids from its object count up to `object_count`, so that a
 * prefetch of one is paid for. */
typedef struct {
    uint32_t move_count;
    mine_move *moves; /* In order. A view that changes nothing and embeds nothing has none. */

    uint32_t object_count;
    uint64_t *size;         /* By object: the model's size for it, or 0. */
    uint32_t *model_object; /* By object: its id in the model, or MINE_NONE. */
    uint32_t *log_object;   /* By object of the model: its id here. */

    mine_lists embedded;                   /* By object, likeliest first. */
    mine_lists next_pages;                 /* By context, likeliest first. */
    mine_lists topic_pages[MINE_VARIANTS]; /* By topic, likeliest first. */
} mine_predictions;

typedef struct {
    uint32_t top_pages;         /* Of each topic. Default 10. */
    bool topics[MINE_VARIANTS]; /* Fold sessions into this variant, if the model has it. */
    /* Give every page view a move, even an empty one. The n-th move with a page is then the n-th
     * request that has MINE_IS_MINED and not MINE_IS_EMBEDDED. */
    bool every_view;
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
