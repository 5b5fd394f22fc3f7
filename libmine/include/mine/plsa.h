/* Training a model's topics: probabilistic latent semantic analysis, by EM. */
#ifndef MINE_PLSA_H
#define MINE_PLSA_H

#include <mine/matrix.h>
#include <mine/model.h>

MINE_BEGIN_DECLS

typedef enum {
    MINE_KERNEL_AUTO, /* By the density of the matrix. */
    MINE_KERNEL_SPARSE,
    MINE_KERNEL_DENSE /* Sets OpenBLAS to one thread of its own while it runs. */
} mine_kernel;

typedef enum {
    MINE_START_SPECTRAL, /* From the leading eigenvectors of the matrix, with some noise. */
    MINE_START_RANDOM
} mine_start;

typedef struct {
    uint32_t topic_count;         /* Default 20. */
    bool variants[MINE_VARIANTS]; /* Which to train. Default: both. */
    double smoothing;    /* The share of P(topic | user) that similar users give. Default 1. */
    double tolerance;    /* Stop at this relative change of the log-likelihood; 0 never stops. */
    uint32_t iterations; /* At most. */
    uint32_t restarts;   /* The number of starts. The likeliest result is kept. */
    mine_start start;
    uint64_t seed;
    mine_rows rows;
    mine_share holdout; /* This share of the rows is kept out of training, for the perplexity. */
    mine_kernel kernel;
    /* A file that training saves itself to as it goes, and resumes from if it exists. May be NULL.
     */
    const char *checkpoint;
    /* Held-out rows choose when EM stops and how it is tempered: see plsa-train(1). Default true.
     * It applies only while `tolerance` and `iterations` have their defaults. */
    bool stop_on_held_out;
    /* They also choose the number of topics. `topic_count` serves if they are too few, and in an
     * update. */
    bool choose_topic_count;
} mine_plsa_options;

MINE_API mine_plsa_options mine_plsa_defaults(void);
/* Fails as training would if an option is out of range. */
MINE_API bool mine_plsa_check(const mine_plsa_options *options, mine_error *error);

/* Replaces the topics of a model that has the objects of `visits`, as one from mine_model_mine
 * does. After a failure the model is only fit to be freed. */
MINE_API bool mine_plsa_train(mine_model *model, const mine_visits *visits,
                              const mine_plsa_options *options, const mine_runtime *runtime,
                              mine_error *error);
/* A model that has only topics. `labels` are those of mine_matrix_read_labels. */
MINE_API mine_model *mine_plsa_train_matrix(const mine_matrix *matrix, const mine_strings *labels,
                                            const mine_plsa_options *options,
                                            const mine_runtime *runtime, mine_error *error);

/* Sets the perplexity of the model's topics to that on other visits, whose pages are matched by
 * name. It uses only the `rows` of the options. */
MINE_API bool mine_plsa_test(mine_model *model, const mine_visits *visits,
                             const mine_plsa_options *options, const mine_runtime *runtime,
                             mine_error *error);

typedef struct {
    mine_time half_life; /* Of the old evidence. Default 2 weeks. */
    mine_thresholds embedded;
    mine_rule_options rules;
    mine_plsa_options plsa;
} mine_update_options;

/* With the topic count, variants, smoothing and rule order of `old`. */
MINE_API mine_update_options mine_update_defaults(const mine_model *old);
/* Fails, saying what the model lacks, if it cannot be updated so. Worth asking before a long read.
 */
MINE_API bool mine_update_check(const mine_model *old, const mine_update_options *options,
                                mine_error *error);
/* A new model of the old one's topics, rules and embedded objects, faded by the time from its last
 * request to that of `visits`, together with those of `visits`. */
MINE_API mine_model *mine_model_update(const mine_model *old, const mine_visits *visits,
                                       const mine_update_options *options,
                                       const mine_runtime *runtime, mine_error *error);

/* The table `variant iteration log_likelihood`. */
MINE_API bool mine_plsa_write_likelihood(const mine_model *model, mine_output *output,
                                         mine_table_format format, mine_error *error);

MINE_END_DECLS

#endif
