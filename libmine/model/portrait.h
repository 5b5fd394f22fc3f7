/* A topic as an audience: how large it is, what sets it apart, and where its visits start. */
#ifndef MODEL_PORTRAIT_H
#define MODEL_PORTRAIT_H

#include <mine/model.h>

#include "base/array.h"

typedef enum {
    TRAIT_FOLDER,
    TRAIT_PAGE,
    TRAIT_START,
    TRAIT_KINDS
} trait_kind;

typedef struct {
    trait_kind kind;
    mine_text name;
    uint32_t page; /* The page; for a folder, the one in it that the most clients fetched. */
    double share;  /* Of the topic's views, or for a start of its sessions. */
    double lift;   /* That over the share on the whole site. NAN for a start. */
} topic_trait;

typedef struct {
    uint32_t topic;
    double view_share;
    double visit_share; /* NAN if the model did not count sessions. */
    size_t first_trait, end_trait;
} topic_portrait;

typedef struct {
    mine_variant variant;
    ARRAY(topic_portrait) topics; /* Largest first. */
    ARRAY(topic_trait) traits;    /* A topic's are by kind, and then the most telling first. */
} audience_portraits;

/* With up to `top` traits of each kind. The model has topics, and lends the names. Call
 * portraits_clear even if it fails. */
bool portraits_init(audience_portraits *portraits, const mine_model *model, uint32_t top,
                    mine_error *error);
void portraits_clear(audience_portraits *portraits);

#endif
