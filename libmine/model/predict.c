/* Restates a model in the terms of a log: its ids, and probabilities in place of counts. */
#include <mine/next.h>
#include <mine/predict.h>

#include "model/moves.h"
#include "model/next/guesses.h"
#include "session/lists.h"

mine_predict_options mine_predict_defaults(void)
{
    return (mine_predict_options){.top_pages = 10, .topics = {true, true}};
}

void mine_predictions_free(mine_predictions *predictions)
{
    if (!predictions)
        return;
    free(predictions->moves);
    free(predictions->size);
    free(predictions->model_object);
    free(predictions->log_object);
    mine_lists_clear(&predictions->embedded);
    mine_lists_clear(&predictions->next_pages);
    mine_lists_clear(&predictions->guesses);
    for (size_t variant = 0; variant < MINE_VARIANTS; variant++)
        mine_lists_clear(&predictions->topic_pages[variant]);
    free(predictions);
}

static bool join_objects(mine_predictions *predictions, const mine_model *model,
                         const mine_log *log, mine_error *error)
{
    const uint32_t known = mine_strings_count(model->objects);
    predictions->object_count = mine_strings_count(log->objects);
    predictions->log_object = NEW(uint32_t, known, error);
    if (!predictions->log_object)
        return false;
    for (uint32_t id = 0; id < known; id++) {
        const uint32_t found =
            mine_strings_find(log->objects, mine_strings_get(model->objects, id));
        predictions->log_object[id] = found != MINE_NONE ? found : predictions->object_count++;
    }
    predictions->size = NEW(uint64_t, predictions->object_count, error);
    predictions->model_object = new_ids(predictions->object_count, error);
    if (!predictions->size || !predictions->model_object)
        return false;
    for (uint32_t id = 0; id < known; id++) {
        predictions->size[predictions->log_object[id]] = model->size[id];
        predictions->model_object[predictions->log_object[id]] = id;
    }
    return true;
}

/* Copies lists of the model's objects, with each weight over its list's `total` if there is one. */
static bool restate(const mine_predictions *predictions, const mine_lists *from, const float *total,
                    mine_lists *to, mine_error *error)
{
    list_builder copy = {0};
    bool ok = true;
    for (uint32_t list = 0; ok && list < from->count; list++) {
        for (uint32_t i = from->start[list]; ok && i < from->start[list + 1]; i++)
            ok = list_add(&copy, predictions->log_object[from->item[i]],
                          total ? from->weight[i] / total[list] : from->weight[i], error);
        ok = ok && list_close(&copy, LIST_AS_ADDED, error);
    }
    return lists_finish(&copy, ok, to, error);
}

static bool restate_embedded(mine_predictions *predictions, const mine_embedded *embedded,
                             mine_error *error)
{
    mine_lists *lists = &predictions->embedded;
    if (!restate(predictions, &embedded->objects, embedded->views, lists, error))
        return false;
    if (embedded->views)
        return lists_select(lists, predictions->model_object, predictions->object_count, error);
    free(lists->start);
    lists->start = NEW(uint32_t, (size_t)predictions->object_count + 1, error);
    lists->count = predictions->object_count;
    return lists->start != NULL;
}

static bool restate_topics(mine_predictions *predictions, const mine_model *model,
                           const mine_predict_options *options, mine_error *error)
{
    bool ok = true;
    for (size_t variant = 0; ok && variant < MINE_VARIANTS; variant++) {
        if (!options->topics[variant])
            continue;
        mine_lists *pages = &predictions->topic_pages[variant];
        ok = mine_topics_top_pages(&model->topics[variant], options->top_pages, pages, error) &&
             restate(predictions, pages, NULL, pages, error);
    }
    return ok;
}

mine_predictions *mine_predictions_new(const mine_model *model, const mine_log *log,
                                       const mine_predict_options *options,
                                       const mine_runtime *runtime, mine_error *error)
{
    if (!log->container) {
        mine_error_set(error, MINE_BAD_USAGE, "the log's sessions are not cut");
        return NULL;
    }
    mine_predictions *predictions = NEW(mine_predictions, 1, error);
    if (!predictions || !join_objects(predictions, model, log, error) ||
        !restate_embedded(predictions, &model->embedded, error) ||
        !restate(predictions, &model->rules.next, model->rules.occurrences,
                 &predictions->next_pages, error) ||
        !restate_topics(predictions, model, options, error) ||
        (options->least_guess > 0 && mine_model_predicts(model) &&
         !guesses_by_view(&predictions->guesses, predictions, model, log, options->least_guess,
                          runtime, error)) ||
        !moves_find(predictions, model, log, options->every_view, runtime, error)) {
        mine_predictions_free(predictions);
        return NULL;
    }
    if (predictions->object_count ==
        mine_strings_count(log->objects) + mine_strings_count(model->objects))
        mine_note(runtime, MINE_WARNING,
                  "the model knows none of this log's objects, so it predicts nothing; was it "
                  "trained on another site, or with other host or query options?");
    return predictions;
}
