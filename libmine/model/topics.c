/* Using trained topics. */
#include <mine/predict.h>

#include <string.h>

#include "session/lists.h"

void mine_topics_clear(mine_topics *topics)
{
    free(topics->page);
    free(topics->probability);
    free(topics->mass);
    free(topics->log_likelihood);
    free(topics->sessions);
    mine_lists_clear(&topics->starts);
    *topics = (mine_topics){0};
}

bool mine_topics_top_pages(const mine_topics *topics, uint32_t top, mine_lists *pages,
                           mine_error *error)
{
    *pages = (mine_lists){0};
    list_builder best = {0};
    bool ok = true;
    for (uint32_t topic = 0; ok && topic < topics->topic_count; topic++) {
        for (size_t page = 0; ok && page < topics->page_count; page++) {
            const float probability = topics->probability[page * topics->topic_count + topic];
            ok = probability <= 0 || list_add(&best, topics->page[page], probability, error);
        }
        ok = ok && list_close_top(&best, LIST_BY_WEIGHT, top, error);
    }
    return lists_finish(&best, ok, pages, error);
}

/* Equations 5 and 7 of Huang, Wang, Deng and Chen, for one user:
 * P(z|u) <- P(z|u) * mean over views h of P(h|z) / sum_l P(h|l) P(l|u). */
void mine_topics_fold_in(const mine_topics *topics, const uint32_t *pages, uint32_t count,
                         uint32_t iterations, float *mixture)
{
    /* Below this a topic is as good as gone, and soon subnormal, which is slow. */
    const float least = 1e-12F;
    const size_t k = topics->topic_count;
    float gain[MINE_TOPIC_LIMIT];
    for (uint32_t iteration = 0; iteration < iterations; iteration++) {
        memset(gain, 0, k * sizeof *gain);
        uint32_t explained = 0;
        for (uint32_t i = 0; i < count; i++) {
            const float *given_topic = topics->probability + pages[i] * k;
            float total = 0;
#pragma omp simd reduction(+ : total)
            for (size_t z = 0; z < k; z++)
                total += given_topic[z] * mixture[z];
            if (total < least * least)
                continue;
            const float scale = 1 / total;
#pragma omp simd
            for (size_t z = 0; z < k; z++)
                gain[z] += given_topic[z] * scale;
            explained++;
        }
        if (explained == 0)
            return;
        const float scale = 1 / (float)explained;
#pragma omp simd
        for (size_t z = 0; z < k; z++)
            mixture[z] = MAX(mixture[z] * gain[z] * scale, least);
    }
}
