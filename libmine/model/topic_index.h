/* Finding the topic of a session from its pages. */
#ifndef MODEL_TOPIC_INDEX_H
#define MODEL_TOPIC_INDEX_H

#include <mine/model.h>

/* A session is folded in from at most this many pages, so a robot's costs no more time. */
#define FOLD_IN_PAGES 16

/* Smoothing draws most visitors into one topic, so the plain ones tell more. */
static inline mine_variant clearest_variant(const mine_model *model)
{
    return model->topics[MINE_PLAIN].topic_count ? MINE_PLAIN : MINE_SIMILAR;
}

typedef struct {
    const mine_topics *topics;
    uint32_t *row; /* By object of the model: its place among the topics' pages. For free(). */
    float prior[MINE_TOPIC_LIMIT];
} topic_index;

bool topic_index_init(topic_index *index, const mine_topics *topics, uint32_t object_count,
                      mine_error *error);
/* MINE_NO_TOPIC if the topics have none of the pages, which are objects or MINE_NONE. */
uint16_t likeliest_topic(const topic_index *index, const uint32_t *pages, uint32_t count);

#endif
