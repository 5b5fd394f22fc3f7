/* The logical documents and semantic regions of Cheng and Kambayashi, "A Semantic Model for
 * Hypertext Data Caching": mined from a log, or read from a site file. */
#ifndef MINE_HYPERTEXT_H
#define MINE_HYPERTEXT_H

#include <mine/model.h>

MINE_BEGIN_DECLS

#define MINE_PATH_LENGTH_LIMIT 32

typedef struct {
    uint32_t length;     /* The most pages in a path. */
    mine_time link_time; /* A traversal takes no longer from one page to the next. */
    /* A path has `support` traversals, and `probability` of those of its rarer end (itself
     * without its first page, or without its last). */
    mine_thresholds thresholds;
} mine_path_options;

typedef struct {
    mine_path_options paths;
    uint32_t regions; /* The most; up to MINE_TOPIC_LIMIT. */
    enum {
        MINE_REGIONS_FROM_TERMS, /* k-median clustering of TF-IDF vectors. */
        MINE_REGIONS_FROM_TOPICS /* The likeliest PLSA topic of each path. */
    } source;
    double title_weight; /* The paper's omega. */
    /* The site's files; nothing outside it is read. With NULL, terms come from URLs. */
    const char *docroot;
    uint64_t seed;
} mine_structure_options;

MINE_API mine_structure_options mine_structure_defaults(void);

/* Fills `structure`, under the object ids of `visits`. Every page is in some path. Give it to
 * mine_structure_clear afterwards; after a failure it is empty. */
MINE_API bool mine_structure_mine(mine_structure *structure, const mine_visits *visits,
                                  const mine_structure_options *options,
                                  const mine_runtime *runtime, mine_error *error);

/* Reads a file of mine-site(5) into `model`. It replaces the model's embedded table and structure,
 * and objects are joined by name. After a failure the model is only fit to be freed. */
MINE_API bool mine_site_load(mine_model *model, const char *path, mine_error *error);

MINE_END_DECLS

#endif
