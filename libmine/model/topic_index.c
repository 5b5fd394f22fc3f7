#include "model/topic_index.h"

#include <string.h>

#include <mine/predict.h>

#include "base/array.h"

#define FOLD_IN_ITERATIONS 8

bool topic_index_init(topic_index *index, const mine_topics *topics, uint32_t object_count,
                      mine_error *error)
{
    index->topics = topics;
    index->row = new_ids(object_count, error);
    if (!index->row)
        return false;
    for (uint32_t row = 0; row < topics->page_count; row++)
        index->row[topics->page[row]] = row;
    double total = 0;
    for (uint32_t topic = 0; topic < topics->topic_count; topic++)
        total += topics->mass[topic];
    for (uint32_t topic = 0; topic < topics->topic_count; topic++)
        index->prior[topic] = total > 0 ? (float)(topics->mass[topic] / total) : 1;
    return true;
}

uint16_t likeliest_topic(const topic_index *index, const uint32_t *pages, uint32_t count)
{
    uint32_t rows[FOLD_IN_PAGES];
    uint32_t known = 0;
    for (uint32_t i = 0; i < count; i++)
        if (pages[i] != MINE_NONE && index->row[pages[i]] != MINE_NONE)
            rows[known++] = index->row[pages[i]];
    if (known == 0)
        return MINE_NO_TOPIC;
    float mixture[MINE_TOPIC_LIMIT];
    memcpy(mixture, index->prior, index->topics->topic_count * sizeof *mixture);
    mine_topics_fold_in(index->topics, rows, known, FOLD_IN_ITERATIONS, mixture);
    uint32_t best = 0;
    for (uint32_t topic = 1; topic < index->topics->topic_count; topic++)
        if (mixture[topic] > mixture[best])
            best = topic;
    return (uint16_t)best;
}
