#include "hypertext/topic_regions.h"

#include <mine/plsa.h>

#include "session/lists.h"

/* Adds P(topic | page), by Bayes' rule, to each topic's votes. */
static void add_votes(const mine_topics *topics, uint32_t row, double *votes)
{
    const float *probability = topics->probability + (size_t)row * topics->topic_count;
    double total = 0;
    for (uint32_t topic = 0; topic < topics->topic_count; topic++)
        total += probability[topic] * topics->mass[topic];
    for (uint32_t topic = 0; total > 0 && topic < topics->topic_count; topic++)
        votes[topic] += probability[topic] * topics->mass[topic] / total;
}

static uint32_t likeliest_topic(const mine_topics *topics, const uint32_t *row_of,
                                const uint32_t *pages, uint32_t count)
{
    double votes[MINE_TOPIC_LIMIT] = {0};
    for (uint32_t i = 0; i < count; i++)
        if (row_of[pages[i]] != MINE_NONE)
            add_votes(topics, row_of[pages[i]], votes);
    uint32_t best = 0;
    for (uint32_t topic = 1; topic < topics->topic_count; topic++)
        if (votes[topic] > votes[best])
            best = topic;
    return best;
}

bool topic_regions_find(const mine_lists *paths, const mine_visits *visits, uint32_t k,
                        uint64_t seed, uint32_t *topic, const mine_runtime *runtime,
                        mine_error *error)
{
    mine_plsa_options options = mine_plsa_defaults();
    options.topic_count = k;
    options.variants[MINE_SIMILAR] = false;
    options.seed = seed;
    mine_model *model = mine_model_of_visits(visits, error);
    uint32_t *row_of = new_ids(mine_strings_count(visits->objects), error);
    const bool ok = model && row_of && mine_plsa_train(model, visits, &options, runtime, error);
    if (ok) {
        const mine_topics *topics = &model->topics[MINE_PLAIN];
        for (uint32_t row = 0; row < topics->page_count; row++)
            row_of[topics->page[row]] = row;
        for (uint32_t path = 0; path < paths->count; path++)
            topic[path] =
                likeliest_topic(topics, row_of, list_items(paths, path), list_length(paths, path));
    }
    free(row_of);
    mine_model_free(model);
    return ok;
}
