#include "model/starts.h"

#include "model/topic_index.h"
#include "session/pair_counts.h"

/* A topic keeps this many of its commonest first pages. */
#define START_LIMIT 32

/* Counts the first pages of each topic's sessions, on all ranks. */
static bool count_first_pages(pair_counts *counts, const topic_index *index,
                              const mine_visits *visits, mine_error *error)
{
    const uint32_t topic_count = index->topics->topic_count;
    const uint32_t object_count = mine_strings_count(visits->objects);
    uint32_t *topic_of = NEW(uint32_t, visits->session_count, error);
    for (uint32_t session = 0; topic_of && session < visits->session_count; session++) {
        const uint32_t first = visits->session_start[session];
        const uint32_t length = MIN(visits->session_start[session + 1] - first, FOLD_IN_PAGES);
        const uint32_t topic = likeliest_topic(index, visits->view_page + first, length);
        topic_of[session] = MIN(topic, topic_count);
    }
    mine_lists sessions = {0};
    id_tally tally;
    bool ok = tally_init(&tally, object_count, error) && topic_of &&
              lists_group(&sessions, topic_of, visits->session_count, topic_count + 1, error);
    for (uint32_t topic = 0; ok && topic < topic_count; topic++) {
        tally_reset(&tally);
        for (uint32_t i = sessions.start[topic]; i < sessions.start[topic + 1]; i++)
            tally_add(&tally, visits->view_page[visits->session_start[sessions.item[i]]]);
        ok = pair_counts_add(counts, topic, &tally, object_count, error);
    }
    tally_clear(&tally);
    mine_lists_clear(&sessions);
    free(topic_of);
    return ok && pair_counts_merge(counts, error);
}

static bool add_old_starts(list_builder *starts, const mine_lists *old, uint32_t topic,
                           const model_legacy *legacy, mine_error *error)
{
    for (uint32_t i = old->start[topic]; i < old->start[topic + 1]; i++) {
        const uint32_t page = legacy->new_id[old->item[i]];
        const float faded = (float)(legacy->fade * old->weight[i]);
        size_t place = 0;
        while (place < starts->open.count && starts->open.items[place].item != page)
            place++;
        if (place < starts->open.count)
            starts->open.items[place].weight += faded;
        else if (page != MINE_NONE && !list_add(starts, page, faded, error))
            return false;
    }
    return true;
}

static bool count_variant(mine_model *model, uint32_t variant, const model_legacy *legacy,
                          const mine_visits *visits, mine_error *error)
{
    mine_topics *topics = &model->topics[variant];
    const mine_topics *old = legacy ? &legacy->old->topics[variant] : NULL;
    pair_counts counts = {.cluster = visits->cluster, .support = 1};
    list_builder starts = {0};
    topic_index index;
    bool ok = topic_index_init(&index, topics, mine_strings_count(model->objects), error) &&
              (topics->sessions = NEW(float, topics->topic_count, error)) &&
              count_first_pages(&counts, &index, visits, error);
    for (size_t topic = 0, i = 0; ok && topic < topics->topic_count; topic++) {
        double sessions = 0;
        for (; ok && i < counts.pairs.count && counts.pairs.items[i].list == topic; i++) {
            sessions += (double)counts.pairs.items[i].count;
            ok = list_add(&starts, counts.pairs.items[i].item, (float)counts.pairs.items[i].count,
                          error);
        }
        if (old && old->sessions) {
            sessions += legacy->fade * old->sessions[topic];
            ok = ok && add_old_starts(&starts, &old->starts, (uint32_t)topic, legacy, error);
        }
        topics->sessions[topic] = (float)sessions;
        ok = ok && list_close_top(&starts, LIST_BY_WEIGHT, START_LIMIT, error);
    }
    free(index.row);
    free(counts.pairs.items);
    return lists_finish(&starts, ok, &topics->starts, error);
}

bool starts_count(mine_model *model, const model_legacy *legacy, const mine_visits *visits,
                  mine_error *error)
{
    for (uint32_t variant = 0; variant < MINE_VARIANTS; variant++)
        if (model->topics[variant].topic_count &&
            !count_variant(model, variant, legacy, visits, error))
            return false;
    return true;
}
