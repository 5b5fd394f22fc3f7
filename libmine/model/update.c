/* Folding new visits into a model. Everything in a model is a count, so the old ones fade by a
 * common factor and the new ones are added. For topics that is online EM (Neal and Hinton, 1998):
 * the views that the old topics explained stand in for the old users in every M-step. */
#include "model/update.h"

#include <math.h>

#include "base/array.h"
#include "model/browsing.h"
#include "model/model.h"
#include "model/next/counts.h"
#include "model/plsa/fit.h"
#include "model/plsa/train.h"
#include "model/starts.h"
#include "session/clients.h"

/* Fading beyond ten half-lives is more likely a mistake than a wish. */
#define FAINTEST_MODEL 0.001

mine_update_options mine_update_defaults(const mine_model *old)
{
    mine_update_options options = {.half_life = 14 * (86400 * MINE_SECOND),
                                   .embedded = mine_embedded_defaults(),
                                   .rules = mine_rule_defaults(),
                                   .plsa = mine_plsa_defaults()};
    if (old->rules.order)
        options.rules.order = old->rules.order;
    for (uint32_t variant = 0; variant < MINE_VARIANTS; variant++) {
        options.plsa.variants[variant] = old->topics[variant].topic_count > 0;
        if (options.plsa.variants[variant])
            options.plsa.topic_count = old->topics[variant].topic_count;
    }
    if (options.plsa.variants[MINE_SIMILAR])
        options.plsa.smoothing = old->topics[MINE_SIMILAR].smoothing;
    return options;
}

bool mine_update_check(const mine_model *old, const mine_update_options *options, mine_error *error)
{
    if (options->half_life <= 0)
        return MINE_FAIL(error, MINE_BAD_USAGE, "the half-life must be above 0");
    if (!old->topics[MINE_PLAIN].topic_count && !old->topics[MINE_SIMILAR].topic_count)
        return MINE_FAIL(error, MINE_BAD_INPUT,
                         "the model has no topics to update: train one with plsa-train first");
    if (!old->facts.has_span)
        return MINE_FAIL(error, MINE_BAD_INPUT,
                         "the model has no time span to fade from, as it was trained on a matrix: "
                         "train one on a log first");
    for (uint32_t variant = 0; variant < MINE_VARIANTS; variant++) {
        const uint32_t topics = old->topics[variant].topic_count;
        if (options->plsa.variants[variant] && topics == 0)
            return MINE_FAIL(error, MINE_BAD_INPUT, "the model has no %s topics to update",
                             plsa_variant_name(variant));
        if (options->plsa.variants[variant] && topics != options->plsa.topic_count)
            return MINE_FAIL(error, MINE_BAD_USAGE,
                             "the model has %u topics, and an update cannot make them %u", topics,
                             options->plsa.topic_count);
    }
    return true;
}

/* Returns the fading of the old counts. */
static double carry_facts(mine_facts *facts, const mine_facts *old, mine_time half_life,
                          const mine_runtime *runtime)
{
    const double fade = exp2((double)MIN(old->last_time - facts->last_time, 0) / (double)half_life);
    if (fade < FAINTEST_MODEL)
        mine_note(runtime, MINE_WARNING,
                  "the log ends at %s, so long after the model does, at %s, that next to nothing "
                  "of the model is kept: check the log's dates, or give a longer --half-life",
                  mine_format_time(facts->last_time).text, mine_format_time(old->last_time).text);
    if (facts->first_time < old->last_time)
        mine_note(runtime, MINE_WARNING,
                  "the log starts at %s, before the model ends at %s: what is in both counts twice",
                  mine_format_time(facts->first_time).text, mine_format_time(old->last_time).text);
    facts->first_time = MIN(facts->first_time, old->first_time);
    facts->last_time = MAX(facts->last_time, old->last_time);
    facts->requests += old->requests;
    facts->users += old->users;
    facts->sessions += old->sessions;
    facts->views += old->views;
    facts->synthetic |= old->synthetic;
    return fade;
}

static bool carry_objects(mine_model *model, model_legacy *legacy, const mine_runtime *runtime,
                          mine_error *error)
{
    const mine_model *old = legacy->old;
    const uint32_t old_count = mine_strings_count(old->objects);
    const uint32_t seen = mine_strings_count(model->objects);
    uint32_t kept = 0;
    for (uint32_t object = 0; object < old_count; object++) {
        const mine_text name = mine_strings_get(old->objects, object);
        uint32_t *id = &legacy->new_id[object];
        if (legacy->fade * old->request_count[object] < FAINTEST_COUNT)
            *id = mine_strings_find(model->objects, name);
        else if ((*id = mine_strings_add(model->objects, name, error)) == MINE_NONE)
            return false;
        kept += *id != MINE_NONE;
    }
    legacy->object_count = mine_strings_count(model->objects);
    if (!mine_model_grow(model, seen, error) ||
        !clients_join(&model->clients, mine_strings_count(model->objects), &old->clients,
                      legacy->new_id, error))
        return false;
    for (uint32_t object = 0; object < old_count; object++) {
        const uint32_t id = legacy->new_id[object];
        if (id == MINE_NONE)
            continue;
        model->request_count[id] += legacy->fade * old->request_count[object];
        model->size[id] = model->size[id] ? model->size[id] : old->size[object];
    }
    mine_note(runtime, MINE_SUMMARY, "old counts fade to %.3g%%; %s objects are new, %s forgotten",
              100 * legacy->fade, mine_format_count(mine_strings_count(model->objects) - kept).text,
              mine_format_count(old_count - kept).text);
    return true;
}

/* Gives the matrix an empty column for each old page that it lacks, and fills `column` by object.
 */
static void add_old_pages(mine_matrix *matrix, uint32_t *column, const model_legacy *legacy)
{
    for (uint32_t i = 0; i < matrix->column_count; i++)
        column[matrix->column_object[i]] = i;
    for (uint32_t variant = 0; variant < MINE_VARIANTS; variant++) {
        const mine_topics *topics = &legacy->old->topics[variant];
        for (uint32_t page = 0; page < topics->page_count; page++) {
            const uint32_t object = legacy->new_id[topics->page[page]];
            if (object != MINE_NONE && column[object] == MINE_NONE) {
                column[object] = matrix->column_count;
                matrix->column_object[matrix->column_count++] = object;
            }
        }
    }
}

static float *new_prior(const model_legacy *legacy, const mine_topics *topics,
                        const uint32_t *column, size_t column_count, mine_error *error)
{
    const size_t topic_count = topics->topic_count;
    float *prior = NEW(float, column_count *topic_count, error);
    for (size_t page = 0; prior && page < topics->page_count; page++) {
        const uint32_t object = legacy->new_id[topics->page[page]];
        for (size_t topic = 0; object != MINE_NONE && topic < topic_count; topic++)
            prior[column[object] * topic_count + topic] =
                (float)(legacy->fade * topics->mass[topic] *
                        topics->probability[page * topic_count + topic]);
    }
    return prior;
}

static bool update_topics(mine_model *model, const model_legacy *legacy, const mine_visits *visits,
                          const mine_plsa_options *options, const mine_runtime *runtime,
                          mine_error *error)
{
    const uint32_t objects = mine_strings_count(model->objects);
    mine_matrix *matrix = mine_matrix_new(visits, options->rows, error);
    uint32_t *column = new_ids(objects, error);
    float *priors[MINE_VARIANTS] = {0};
    bool ok = matrix && column && RESIZE(matrix->column_object, objects, error);
    if (ok)
        add_old_pages(matrix, column, legacy);
    for (uint32_t variant = 0; ok && variant < MINE_VARIANTS; variant++)
        ok = !options->variants[variant] ||
             (priors[variant] = new_prior(legacy, &legacy->old->topics[variant], column,
                                          matrix->column_count, error));
    ok = ok && plsa_train_topics(model, matrix, visits, priors, options, runtime, error) &&
         starts_count(model, legacy, visits, error);
    for (uint32_t variant = 0; variant < MINE_VARIANTS; variant++)
        free(priors[variant]);
    free(column);
    mine_matrix_free(matrix);
    return ok;
}

static bool update_all(mine_model *model, model_legacy *legacy, const mine_visits *visits,
                       const mine_update_options *options, const mine_runtime *runtime,
                       mine_error *error)
{
    const mine_model *old = legacy->old;
    const mine_facts own = model->facts;
    if (old->rules.order && !old->rule_counts.order)
        mine_note(runtime, MINE_WARNING,
                  "the model lacks the counts behind its rules and embedded objects, so only those "
                  "that passed its thresholds are carried over");
    legacy->fade = carry_facts(&model->facts, &old->facts, options->half_life, runtime);
    if (!carry_objects(model, legacy, runtime, error) ||
        !browsing_learn(model, visits, legacy, error) ||
        !update_embedded(model, legacy, visits, options->embedded, error) ||
        !update_rules(model, legacy, visits, &options->rules, error) ||
        (options->rules.predictor && !next_mine(model, legacy, visits, error)))
        return false;
    model_describe(model, &own, runtime);
    return update_topics(model, legacy, visits, &options->plsa, runtime, error);
}

mine_model *mine_model_update(const mine_model *old, const mine_visits *visits,
                              const mine_update_options *options, const mine_runtime *runtime,
                              mine_error *error)
{
    if (!mine_update_check(old, options, error))
        return NULL;
    model_legacy legacy = {.old = old, .new_id = new_ids(mine_strings_count(old->objects), error)};
    mine_model *model = legacy.new_id ? mine_model_of_visits(visits, error) : NULL;
    if (model && !update_all(model, &legacy, visits, options, runtime, error)) {
        mine_model_free(model);
        model = NULL;
    }
    free(legacy.new_id);
    return model;
}
