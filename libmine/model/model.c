/* A model's life: making, growing and freeing it. */
#include "model/model.h"

#include <string.h>

#include "base/array.h"
#include "model/browsing.h"
#include "model/next/counts.h"
#include "model/rules.h"
#include "model/rules_count.h"
#include "session/clients.h"
#include "session/counted_lists.h"
#include "session/embedded.h"

mine_model *mine_model_new(mine_error *error)
{
    mine_model *model = NEW(mine_model, 1, error);
    if (model)
        model->objects = mine_strings_new(error);
    if (model && model->objects && mine_model_grow(model, 0, error))
        return model;
    mine_model_free(model);
    return NULL;
}

void mine_structure_clear(mine_structure *structure)
{
    mine_lists_clear(&structure->paths);
    free(structure->traversals);
    free(structure->path_region);
    mine_strings_free(structure->terms);
    mine_lists_clear(&structure->region_terms);
    *structure = (mine_structure){0};
}

void mine_next_counts_clear(mine_next_counts *next)
{
    mine_rules_clear(&next->moves);
    for (size_t kind = 0; kind < MINE_PAGE_PAIRS; kind++)
        mine_embedded_clear(&next->pairs[kind]);
}

void mine_model_free(mine_model *model)
{
    if (!model)
        return;
    mine_strings_free(model->objects);
    free(model->size);
    free(model->request_count);
    mine_embedded_clear(&model->embedded);
    mine_rules_clear(&model->rules);
    mine_embedded_clear(&model->embedded_counts);
    mine_rules_clear(&model->rule_counts);
    for (size_t variant = 0; variant < MINE_VARIANTS; variant++)
        mine_topics_clear(&model->topics[variant]);
    mine_structure_clear(&model->structure);
    mine_clients_clear(&model->clients);
    mine_next_counts_clear(&model->next);
    browsing_free(model->browsing);
    free(model);
}

static bool grow_embedded(mine_embedded *embedded, uint32_t count, mine_error *error)
{
    mine_lists *lists = &embedded->objects;
    if (!embedded->views)
        return true;
    if (!RESIZE(embedded->views, count, error) || !RESIZE(lists->start, (size_t)count + 1, error))
        return false;
    for (; lists->count < count; lists->count++) {
        embedded->views[lists->count] = 0;
        lists->start[lists->count + 1] = lists->start[lists->count];
    }
    return true;
}

bool mine_model_grow(mine_model *model, uint32_t old_count, mine_error *error)
{
    const uint32_t count = mine_strings_count(model->objects);
    if (!RESIZE(model->size, count, error) || !RESIZE(model->request_count, count, error))
        return false;
    memset(model->size + old_count, 0, (count - old_count) * sizeof *model->size);
    memset(model->request_count + old_count, 0, (count - old_count) * sizeof *model->request_count);
    for (size_t kind = 0; kind < MINE_PAGE_PAIRS; kind++)
        if (!grow_embedded(&model->next.pairs[kind], count, error))
            return false;
    return grow_embedded(&model->embedded, count, error) &&
           grow_embedded(&model->embedded_counts, count, error);
}

mine_model *mine_model_of_visits(const mine_visits *visits, mine_error *error)
{
    mine_model *model = mine_model_new(error);
    const uint32_t count = mine_strings_count(visits->objects);
    bool ok = model != NULL;
    for (uint32_t id = 0; ok && id < count; id++)
        ok = mine_strings_add(model->objects, mine_strings_get(visits->objects, id), error) == id;
    double totals[] = {visits->user_count, visits->session_count, visits->view_count};
    if (!ok || !mine_model_grow(model, 0, error) ||
        !clients_join(&model->clients, count, &visits->clients, NULL, error) ||
        !browsing_learn(model, visits, NULL, error) ||
        !mine_cluster_sum(visits->cluster, totals, COUNT_OF(totals), error)) {
        mine_model_free(model);
        return NULL;
    }
    for (uint32_t id = 0; id < count; id++) {
        model->size[id] = visits->size[id];
        model->request_count[id] = visits->request_count[id];
    }
    model->facts = (mine_facts){.has_span = true,
                                .first_time = visits->first_time,
                                .last_time = visits->last_time,
                                .requests = visits->requests,
                                .users = (uint64_t)totals[0],
                                .sessions = (uint64_t)totals[1],
                                .views = (uint64_t)totals[2],
                                .synthetic = visits->synthetic,
                                .session_gap = visits->session_gap,
                                .session_duration = visits->session_duration};
    return model;
}

bool mine_model_knows_clients(const mine_model *model)
{
    return mine_model_client_count(model) > 0;
}

uint32_t mine_model_clients_of(const mine_model *model, uint32_t object)
{
    return mine_clients_of(&model->clients, object);
}

uint32_t mine_model_client_count(const mine_model *model)
{
    return mine_clients_count(&model->clients);
}

static uint32_t entries_of(const mine_lists *lists)
{
    return lists->count ? lists->start[lists->count] : 0;
}

void model_describe(const mine_model *model, const mine_facts *source, const mine_runtime *runtime)
{
    mine_note(runtime, MINE_SUMMARY, "learning from %s page views by %s users, %s to %s",
              mine_format_count(source->views).text, mine_format_count(source->users).text,
              mine_format_time(source->first_time).text, mine_format_time(source->last_time).text);
    mine_note(runtime, MINE_SUMMARY, "%s page-object pairs, %s rules",
              mine_format_count(entries_of(&model->embedded.objects)).text,
              mine_format_count(entries_of(&model->rules.next)).text);
}

mine_model *mine_model_mine(const mine_visits *visits, mine_thresholds embedded,
                            const mine_rule_options *rules, const mine_runtime *runtime,
                            mine_error *error)
{
    mine_model *model = mine_model_of_visits(visits, error);
    bool ok = model &&
              embedded_count(&model->embedded_counts, visits, embedded.support, RARE_COUNT_LIMIT,
                             error) &&
              embedded_choose(&model->embedded, &model->embedded_counts, embedded, error);
    if (ok && rules)
        ok = rules_count(&model->rule_counts, visits, rules->order, rules->thresholds.support,
                         RARE_COUNT_LIMIT, error) &&
             rules_choose(&model->rules, &model->rule_counts, rules->thresholds, error) &&
             (!rules->predictor || next_mine(model, NULL, visits, error));
    if (!ok) {
        mine_model_free(model);
        return NULL;
    }
    model_describe(model, &model->facts, runtime);
    return model;
}
