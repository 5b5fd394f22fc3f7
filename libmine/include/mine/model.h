/* What was mined from a log, and its file: see mine-model(5). */
#ifndef MINE_MODEL_H
#define MINE_MODEL_H

#include <mine/outlook.h>
#include <mine/session.h>

MINE_BEGIN_DECLS

#define MINE_TOPIC_LIMIT 1024
#define MINE_ORDER_LIMIT 8

/* Rules from the last pages of a session (a context) to the next page. */
typedef struct {
    uint32_t order; /* The most pages in a context; 0 if no rules were mined. */
    /* By context: its pages, oldest first. No weights. Sorted by length, then by page ids. */
    mine_lists contexts;
    float *occurrences; /* By context. Confidence is a next page's weight over this. */
    mine_lists next;    /* By context: the next pages, likeliest first, weighted by count. */
} mine_rules;

typedef struct {
    uint32_t topic_count; /* 0 if this variant was not trained. */
    uint32_t page_count;
    uint32_t *page;     /* The object id of each page. */
    float *probability; /* P(page | topic), at [page * topic_count + topic]. */
    double *mass;       /* By topic: the page views that it explains. Normalized, P(topic). */
    double smoothing;
    uint32_t iteration_count;
    double *log_likelihood; /* After each iteration. */
    double perplexity;      /* On held-out views; 0 if none were held out. */
    /* By topic: the sessions whose likeliest topic it is, and their commonest first pages, weighted
     * by count. NULL and empty in a model of a matrix, or from the first release. */
    float *sessions;
    mine_lists starts;
} mine_topics;

/* The logical documents and semantic regions of Cheng and Kambayashi. */
typedef struct {
    mine_lists paths;        /* By path: its pages in order. No weights. */
    float *traversals;       /* By path. */
    uint32_t *path_region;   /* By path; below `region_count`. */
    uint32_t region_count;   /* 0 if no regions were mined. */
    mine_strings *terms;     /* May be NULL if `region_terms` has no items. */
    mine_lists region_terms; /* By region: the heaviest terms of its centre, heaviest first. */
} mine_structure;

typedef struct {
    bool has_span;                   /* False for a model trained on a bare matrix. */
    mine_time first_time, last_time; /* Of the requests that it learned from. */
    uint64_t requests, users, sessions, views;
    bool synthetic;
    mine_time session_gap, session_duration;
} mine_facts;

#define MINE_NEXT_ROWS 22
#define MINE_NEXT_FEATURES 4
#define MINE_NEXT_WEIGHT_LIMIT 10

typedef enum {
    MINE_SECOND_PAGES, /* By a session's first page: its second. */
    MINE_NEARBY_PAGES, /* By page: the others among the session's next four. */
    MINE_REFERRERS     /* By page: those that it was reached from. */
} mine_page_pairs;
#define MINE_PAGE_PAIRS 3

/* What <mine/next.h> guesses from. Reloads are not counted, and no threshold applies. */
typedef struct {
    mine_rules moves; /* Of order 2; or 0 if the model has no predictor. */
    mine_embedded pairs[MINE_PAGE_PAIRS];
    float weights[MINE_NEXT_ROWS][MINE_NEXT_FEATURES]; /* See mine-model(5). */
} mine_next_counts;

/* Every part names objects by their ids in `objects`. The model owns all of it, through malloc. A
 * part that is absent is zeroed. */
typedef struct mine_model {
    mine_facts facts;
    mine_strings *objects;
    uint64_t *size;        /* By object; 0 where it is unknown. */
    double *request_count; /* By object. */

    mine_embedded embedded; /* If present, it has a list for every object. */
    mine_rules rules;
    mine_topics topics[MINE_VARIANTS];
    mine_structure structure;

    /* What the embedded table and the rules were chosen from: all that reached the support, however
     * unlikely, and a bounded number of rarer counts. Only updating reads them. */
    mine_embedded embedded_counts;
    mine_rules rule_counts;

    mine_clients clients;
    mine_next_counts next;
    struct mine_browsing *browsing; /* What hints learn from; the library's own. May be NULL. */
} mine_model;

/* An empty model. */
MINE_API mine_model *mine_model_new(mine_error *error);
/* A model with the facts and objects of `visits`, under the same ids, and nothing mined yet. */
MINE_API mine_model *mine_model_of_visits(const mine_visits *visits, mine_error *error);
MINE_API void mine_model_free(mine_model *model);
/* Makes the arrays by object cover `objects` again, after names were added beyond `old_count`. */
MINE_API bool mine_model_grow(mine_model *model, uint32_t old_count, mine_error *error);

/* False for a model of a bare matrix, or from a release that did not count clients. The two counts
 * are then 0. Once such a model is updated, they are those of the later logs. */
MINE_API bool mine_model_knows_clients(const mine_model *model);
/* How many different clients fetched the object, in all the logs that the model learned from. */
MINE_API uint32_t mine_model_clients_of(const mine_model *model, uint32_t object);
/* How many different clients those logs had. */
MINE_API uint32_t mine_model_client_count(const mine_model *model);

/* Reads a model file into `model`. Its sections replace those that the model has, objects are
 * joined by name, and the span covers both. After a failure the model is only fit to be freed. */
MINE_API bool mine_model_read(mine_model *model, mine_input *input, mine_error *error);
/* Reads the files in order into a new model. */
MINE_API mine_model *mine_model_load(const char *const *paths, size_t count, mine_error *error);
MINE_API bool mine_model_write(const mine_model *model, mine_output *output, mine_error *error);
/* True if an input that starts so is a model file. */
MINE_API bool mine_model_detect(mine_text start);

typedef struct {
    uint32_t order;
    mine_thresholds thresholds; /* Support and confidence. */
    bool predictor;             /* A model also gets the next-page predictor. Default true. */
} mine_rule_options;

MINE_API mine_rule_options mine_rule_defaults(void);
MINE_API bool mine_rules_mine(mine_rules *rules, const mine_visits *visits,
                              const mine_rule_options *options, mine_error *error);
MINE_API void mine_rules_clear(mine_rules *rules);
/* The longest context that ends the `count` pages (oldest first), or MINE_NONE. */
MINE_API uint32_t mine_rules_match(const mine_rules *rules, const uint32_t *pages, uint32_t count);

/* A model of `visits` with its embedded table and, unless `rules` is NULL, its rules and predictor.
 */
MINE_API mine_model *mine_model_mine(const mine_visits *visits, mine_thresholds embedded,
                                     const mine_rule_options *rules, const mine_runtime *runtime,
                                     mine_error *error);

MINE_API void mine_topics_clear(mine_topics *topics);
/* By topic: the object ids of its `top` likeliest pages, likeliest first, with P(page | topic). */
MINE_API bool mine_topics_top_pages(const mine_topics *topics, uint32_t top, mine_lists *pages,
                                    mine_error *error);
MINE_API void mine_next_counts_clear(mine_next_counts *next);
MINE_API void mine_structure_clear(mine_structure *structure);

MINE_END_DECLS

#endif
