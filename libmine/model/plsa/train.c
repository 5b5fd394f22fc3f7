#include "model/plsa/train.h"

#include <string.h>

#include "base/array.h"
#include "base/map.h"
#include "base/wording.h"
#include "model/plsa/fit.h"
#include "model/plsa/perplexity.h"
#include "model/plsa/search.h"
#include "model/starts.h"

/* Keys depend neither on the seed nor on the rank, so every run is tested on the same views. */
static uint64_t *new_row_keys(const mine_matrix *matrix, const mine_visits *visits, mine_rows rows,
                              mine_error *error)
{
    uint64_t *keys = NEW(uint64_t, matrix->rows.count, error);
    for (uint32_t row = 0; keys && row < matrix->rows.count; row++) {
        if (!visits)
            keys[row] = mix_bits((uint64_t)row + 1);
        else if (rows == MINE_ROWS_USERS)
            keys[row] = mix_bits(visits->user_hash[row]);
        else
            keys[row] = mix_bits(visits->user_hash[visits->session_user[row]] +
                                 (uint64_t)visits->view_time[visits->session_start[row]]);
    }
    return keys;
}

static bool measure(mine_model *model, uint32_t variant, const plsa_test_set *set,
                    const mine_runtime *runtime, mine_error *error)
{
    mine_topics *topics = &model->topics[variant];
    if (!plsa_measure_perplexity(topics, set, runtime, error))
        return false;
    if (topics->perplexity > 0)
        mine_note(runtime, MINE_SUMMARY, "%s: held-out perplexity %.2f", plsa_variant_name(variant),
                  topics->perplexity);
    else
        mine_note(runtime, MINE_WARNING, "%s: too few views are held out to give a perplexity",
                  plsa_variant_name(variant));
    return true;
}

static bool name_pages(mine_topics *topics, const mine_matrix *matrix, mine_error *error)
{
    if (!(topics->page = NEW(uint32_t, matrix->column_count, error)))
        return false;
    memcpy(topics->page, matrix->column_object, matrix->column_count * sizeof *topics->page);
    return true;
}

static void describe(const mine_topics *topics, uint32_t variant, plsa_schedule schedule,
                     const mine_runtime *runtime)
{
    mine_label why =
        label_printf("%s", topics->iteration_count >= schedule.iterations ? " (the limit)" : "");
    if (schedule.is_held_out)
        why = schedule.temper > 0 ? label_printf(" at temper %.1f (best held out)", schedule.temper)
                                  : label_printf(" (best held out)");
    mine_note(runtime, MINE_SUMMARY, "%s: %u topics, log-likelihood %.1f after %u iterations%s",
              plsa_variant_name(variant), topics->topic_count,
              topics->log_likelihood[topics->iteration_count - 1], topics->iteration_count,
              why.text);
}

bool plsa_train_topics(mine_model *model, const mine_matrix *matrix, const mine_visits *visits,
                       float *const priors[MINE_VARIANTS], const mine_plsa_options *options,
                       const mine_runtime *runtime, mine_error *error)
{
    if (!mine_plsa_check(options, error))
        return false;
    uint64_t *keys = options->holdout ? new_row_keys(matrix, visits, options->rows, error) : NULL;
    bool *held_out = NEW(bool, matrix->rows.count, error);
    bool ok = held_out && (keys || !options->holdout);
    for (uint32_t row = 0; ok && keys && row < matrix->rows.count; row++)
        held_out[row] = keys[row] % MINE_WHOLE < options->holdout;
    for (uint32_t variant = 0; variant < MINE_VARIANTS; variant++)
        mine_topics_clear(&model->topics[variant]);

    plsa_counts counts = {0};
    plsa_plan plan;
    ok = ok && plsa_make_plan(&plan, matrix, held_out, priors, options, runtime, error) &&
         plsa_counts_init(&counts, matrix, held_out, error) &&
         plsa_fit(model->topics, &counts, priors, &plan, options, runtime, error);
    plsa_counts_clear(&counts);

    const plsa_test_set set = {.matrix = matrix, .row_key = keys, .tested = held_out};
    for (uint32_t variant = 0; ok && variant < MINE_VARIANTS; variant++) {
        if (!options->variants[variant])
            continue;
        describe(&model->topics[variant], variant, plan.schedules[variant], runtime);
        ok = name_pages(&model->topics[variant], matrix, error) &&
             (!keys || measure(model, variant, &set, runtime, error));
    }
    free(keys);
    free(held_out);
    return ok;
}

bool mine_plsa_train(mine_model *model, const mine_visits *visits, const mine_plsa_options *options,
                     const mine_runtime *runtime, mine_error *error)
{
    mine_matrix *matrix = mine_matrix_new(visits, options->rows, error);
    const bool ok = matrix &&
                    plsa_train_topics(model, matrix, visits, NULL, options, runtime, error) &&
                    starts_count(model, NULL, visits, error);
    mine_matrix_free(matrix);
    return ok;
}

static bool describe_matrix(mine_model *model, const mine_matrix *matrix,
                            const mine_strings *labels, mine_error *error)
{
    const uint32_t objects = mine_strings_count(labels);
    for (uint32_t object = 0; object < objects; object++)
        if (mine_strings_add(model->objects, mine_strings_get(labels, object), error) == MINE_NONE)
            return false;
    if (!mine_model_grow(model, 0, error))
        return false;
    const mine_lists *rows = &matrix->rows;
    for (uint32_t row = 0; row < rows->count; row++)
        for (uint32_t entry = rows->start[row]; entry < rows->start[row + 1]; entry++)
            model->request_count[matrix->column_object[rows->item[entry]]] += rows->weight[entry];
    if (!mine_cluster_sum(matrix->cluster, model->request_count, objects, error))
        return false;
    double views = 0;
    for (uint32_t object = 0; object < objects; object++)
        views += model->request_count[object];
    model->facts.users = rows->count;
    model->facts.views = (uint64_t)MIN(views + 0.5, (double)INT64_MAX);
    return true;
}

mine_model *mine_plsa_train_matrix(const mine_matrix *matrix, const mine_strings *labels,
                                   const mine_plsa_options *options, const mine_runtime *runtime,
                                   mine_error *error)
{
    mine_model *model = mine_model_new(error);
    if (model && describe_matrix(model, matrix, labels, error) &&
        plsa_train_topics(model, matrix, NULL, NULL, options, runtime, error))
        return model;
    mine_model_free(model);
    return NULL;
}

/* By column of a matrix of other visits: the page's index in the topics, or MINE_NONE. */
static uint32_t *match_pages(const mine_model *model, const mine_topics *topics,
                             const mine_matrix *matrix, const mine_visits *visits,
                             mine_error *error)
{
    uint32_t *object_page = new_ids(mine_strings_count(model->objects), error);
    uint32_t *column_page = object_page ? new_ids(matrix->column_count, error) : NULL;
    for (uint32_t page = 0; column_page && page < topics->page_count; page++)
        object_page[topics->page[page]] = page;
    for (uint32_t column = 0; column_page && column < matrix->column_count; column++) {
        const uint32_t object = mine_strings_find(
            model->objects, mine_strings_get(visits->objects, matrix->column_object[column]));
        if (object != MINE_NONE)
            column_page[column] = object_page[object];
    }
    free(object_page);
    return column_page;
}

bool mine_plsa_test(mine_model *model, const mine_visits *visits, const mine_plsa_options *options,
                    const mine_runtime *runtime, mine_error *error)
{
    mine_matrix *matrix = mine_matrix_new(visits, options->rows, error);
    uint64_t *keys = matrix ? new_row_keys(matrix, visits, options->rows, error) : NULL;
    bool ok = keys != NULL;
    for (uint32_t variant = 0; ok && variant < MINE_VARIANTS; variant++) {
        if (model->topics[variant].topic_count == 0)
            continue;
        uint32_t *pages = match_pages(model, &model->topics[variant], matrix, visits, error);
        const plsa_test_set set = {.matrix = matrix, .row_key = keys, .column_page = pages};
        ok = pages && measure(model, variant, &set, runtime, error);
        free(pages);
    }
    free(keys);
    mine_matrix_free(matrix);
    return ok;
}

bool mine_plsa_write_likelihood(const mine_model *model, mine_output *output,
                                mine_table_format format, mine_error *error)
{
    mine_table *table = mine_table_open(output, format, "variant iteration log_likelihood", error);
    if (!table)
        return false;
    for (uint32_t variant = 0; variant < MINE_VARIANTS; variant++) {
        const mine_topics *topics = &model->topics[variant];
        for (uint32_t iteration = 0; iteration < topics->iteration_count; iteration++) {
            mine_table_string(table, plsa_variant_name(variant));
            mine_table_count(table, iteration + 1);
            mine_table_real(table, topics->log_likelihood[iteration], -1);
        }
    }
    return mine_table_finish(table, error);
}
