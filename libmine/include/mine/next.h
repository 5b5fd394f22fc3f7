/* Guessing a session's next page. docs/mining.md gives the method and how well it does. */
#ifndef MINE_NEXT_H
#define MINE_NEXT_H

#include <mine/model.h>

MINE_BEGIN_DECLS

#define MINE_GUESS_LIMIT 20

typedef struct {
    uint32_t page;
    float probability; /* That it is the next other page, if there is one. */
} mine_guess;

typedef struct {
    /* The chance that the session views another page at all. Whether a guess is worth fetching
     * depends on this times its probability. */
    float goes_on;
    uint32_t count;
    mine_guess guesses[MINE_GUESS_LIMIT]; /* Likeliest first. The page itself is never one. */
} mine_next_pages;

/* False for a model from the first release, of a matrix, or mined without rules or a predictor. */
MINE_API bool mine_model_predicts(const mine_model *model);
/* The same, but it fails with a message that says what to do. */
MINE_API bool mine_next_check(const mine_model *model, mine_error *error);

/* For one thread at a time. Pages are objects of the model. */
typedef struct mine_predictor mine_predictor;

/* Borrows the model. It fails if the model does not predict. */
MINE_API mine_predictor *mine_predictor_new(const mine_model *model, mine_error *error);
MINE_API void mine_predictor_free(mine_predictor *predictor);

/* After a session's `count` pages so far, oldest first; at least one. `referrer` is the page from
 * which the last was reached, or MINE_NONE. */
MINE_API mine_next_pages mine_predictor_after_session(mine_predictor *predictor,
                                                      const uint32_t *pages, uint32_t count,
                                                      uint32_t referrer);
/* After one page of a session whose past is unknown, as it is to a server's configuration. */
MINE_API mine_next_pages mine_predictor_after_page(mine_predictor *predictor, uint32_t page);

/* Shares of the scored views. A page past rank MINE_GUESS_LIMIT has a reciprocal rank of 0. */
typedef struct {
    double top1, top5, mean_reciprocal_rank;
} mine_ranking;

#define MINE_CALIBRATION_BINS 9

/* The guesses of scored views whose probability lies in one range. */
typedef struct {
    uint64_t guesses, hits;
    double expected_hits; /* The sum of their probabilities. */
} mine_calibration_bin;

typedef struct {
    uint64_t views;  /* Those after the model's span. */
    uint64_t scored; /* Those whose session next views a different page. */
    mine_ranking predictor;
    mine_ranking chain; /* Of a first-order Markov chain with the same counts. */
    mine_calibration_bin calibration[MINE_CALIBRATION_BINS]; /* By rising probability. */
} mine_next_score;

typedef struct {
    bool keep_counting; /* Learn from each view once it has been seen. The weights stay. */
    /* Unless NULL, it gets the table `view session url next rank probability`. */
    mine_output *output;
    mine_table_format format;
    uint64_t most_scored; /* Stop once so many views are scored; 0 for no limit. */
} mine_next_options;

/* Guesses after each view that follows the model's span, in a log whose sessions are cut, from
 * nothing later than that view. The runtime gets a summary. It fails if no view follows. */
MINE_API bool mine_next_test(const mine_model *model, const mine_log *log,
                             const mine_next_options *options, mine_next_score *score,
                             const mine_runtime *runtime, mine_error *error);

MINE_END_DECLS

#endif
