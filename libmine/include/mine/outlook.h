/* What a cache hears of a model, as plain data. <mine/predict.h> works it out for a log. */
#ifndef MINE_OUTLOOK_H
#define MINE_OUTLOOK_H

#include <mine/lists.h>

MINE_BEGIN_DECLS

typedef enum {
    MINE_PLAIN,  /* Hofmann's PLSA. */
    MINE_SIMILAR /* With the user-similarity layer of Huang, Wang, Deng and Chen. */
} mine_variant;
#define MINE_VARIANTS 2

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
    uint32_t request;  /* The view's row in the log; MINE_NONE when the session ends. */
    bool only_guesses; /* It is there for its `guesses` alone, and no policy need hear of it. */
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
    /* By move: the predictor's next pages, likeliest first. No `start` unless they were asked for
     * and the model has a predictor. */
    mine_lists guesses;
} mine_predictions;

/* The parts of a model. */
enum {
    MINE_PART_EMBEDDED = 1,
    MINE_PART_RULES = 2,
    MINE_PART_PLAIN_TOPICS = 4,
    MINE_PART_SIMILAR_TOPICS = 8,
    MINE_PART_PATHS = 16,
    MINE_PART_REGIONS = 32
};

/* What was mined, by the model's own ids. The arrays are borrowed from the model. */
typedef struct {
    uint32_t parts; /* The MINE_PART_ bits of what it has. */
    bool has_span;
    mine_time last_time; /* Of the requests that it learned from. */
    uint64_t requests;
    uint32_t object_count;
    const uint64_t *size;        /* By object; 0 where it is unknown. */
    const double *request_count; /* By object. */
    mine_lists embedded;         /* By page, weighted by the views that fetched the object. */
    const float *views;          /* By page. */
    mine_lists paths;
    const uint32_t *path_region;
    uint32_t region_count;
} mine_mined;

MINE_END_DECLS

#endif
