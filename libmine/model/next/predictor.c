/* Ranks the pages that a context's sources offer. */
#include "model/next/predictor.h"

#include <string.h>

#include "model/next/sources.h"
#include "session/lists.h"

/* The topics take this share of the weight of the broad sources. It is not fitted, since topics
 * cannot leave a session out, and would seem to know its next page. */
#define TOPIC_SHARE 0.3
/* A page tells this much of a session's topics, beside the one that follows it. */
#define TOPIC_MEMORY 0.7F
#define TOPIC_PAGES 8
#define FAINTEST_TOPIC 0.02F

bool mine_model_predicts(const mine_model *model)
{
    return model->next.moves.order > 0;
}

bool mine_next_check(const mine_model *model, mine_error *error)
{
    return mine_model_predicts(model) || MINE_FAIL(error, MINE_BAD_INPUT,
                                                   "the model has no next-page predictor: train "
                                                   "one on a log, with plsa-train or ngram-mine");
}

bool guess_space_init(guess_space *space, const mine_predictor *predictor, mine_error *error)
{
    const size_t pages = predictor->tables.folders.count;
    *space = (guess_space){NEW(float, pages, error), NEW(uint32_t, pages, error), 0, 0};
    return space->score && space->touched;
}

void guess_space_clear(guess_space *space)
{
    free(space->score);
    free(space->touched);
    *space = (guess_space){0};
}

static bool index_topics(mine_predictor *predictor, mine_error *error)
{
    const mine_model *model = predictor->model;
    const mine_topics *topics = &model->topics[clearest_variant(model)];
    return topics->topic_count == 0 ||
           (topic_index_init(&predictor->index, topics, mine_strings_count(model->objects),
                             error) &&
            mine_topics_top_pages(topics, LEADER_LIMIT, &predictor->topic_pages, error));
}

mine_predictor *mine_predictor_new(const mine_model *model, mine_error *error)
{
    mine_predictor *predictor =
        mine_next_check(model, error) ? NEW(mine_predictor, 1, error) : NULL;
    if (!predictor)
        return NULL;
    predictor->model = model;
    if (tables_init(&predictor->tables, model, error) && index_topics(predictor, error) &&
        guess_space_init(&predictor->space, predictor, error))
        return predictor;
    mine_predictor_free(predictor);
    return NULL;
}

void mine_predictor_free(mine_predictor *predictor)
{
    if (!predictor)
        return;
    tables_clear(&predictor->tables);
    free(predictor->index.row);
    mine_lists_clear(&predictor->topic_pages);
    guess_space_clear(&predictor->space);
    free(predictor);
}

static void add_score(guess_space *space, uint32_t page, double share)
{
    const float score = (float)share;
    if (space->score[page] == 0 && score > 0)
        space->touched[space->touched_count++] = page;
    space->score[page] += score;
}

static void add_source(const next_tables *tables, const next_context *context,
                       const source_set *set, uint32_t source, double weight, double least,
                       guess_space *space)
{
    if (source >= LISTED_SOURCES) {
        for (uint32_t i = 0; i < context->earlier_count; i++)
            add_score(space, context->earlier[i],
                      weight * sources_share(tables, context, set, source, context->earlier[i]));
        return;
    }
    const count_list *list = &tables->lists.items[set->list[source]];
    const double scale = weight / list->discounted;
    for (size_t i = 0; i < list->leaders.count; i++) {
        const counted_page leader = list->leaders.items[i];
        if (scale * leader.count < least)
            break;
        const float count = tables->taken_out.count
                                ? tables_count(tables, set->list[source], leader.page)
                                : leader.count;
        add_score(space, leader.page, scale * discounted_count(count));
    }
}

/* Adds `weight` times P(topic | page) to the mixture, and returns what it added. */
static float add_posterior(const mine_predictor *predictor, uint32_t page, float weight,
                           float *mixture)
{
    const mine_topics *topics = predictor->index.topics;
    if (page >= mine_strings_count(predictor->model->objects) ||
        predictor->index.row[page] == MINE_NONE)
        return 0;
    const float *given_topic =
        topics->probability + (size_t)predictor->index.row[page] * topics->topic_count;
    double total = 0;
    for (uint32_t topic = 0; topic < topics->topic_count; topic++)
        total += topics->mass[topic] * given_topic[topic];
    for (uint32_t topic = 0; total > 0 && topic < topics->topic_count; topic++)
        mixture[topic] += (float)(weight * topics->mass[topic] * given_topic[topic] / total);
    return total > 0 ? weight : 0;
}

/* Returns the weight that the topics took. */
static double add_topics(const mine_predictor *predictor, const next_context *context,
                         double weight, double least, guess_space *space)
{
    const mine_lists *pages = &predictor->topic_pages;
    float mixture[MINE_TOPIC_LIMIT];
    memset(mixture, 0, pages->count * sizeof *mixture);
    float total = add_posterior(predictor, context->page, 1, mixture);
    float memory = TOPIC_MEMORY;
    for (uint32_t i = 0; i < MIN(context->earlier_count, TOPIC_PAGES - 1); i++) {
        total += add_posterior(predictor, context->earlier[i], memory, mixture);
        memory *= TOPIC_MEMORY;
    }
    double taken = 0;
    for (uint32_t topic = 0; topic < pages->count; topic++) {
        if (mixture[topic] <= FAINTEST_TOPIC * total)
            continue;
        const double share = weight * mixture[topic] / total;
        for (uint32_t i = pages->start[topic];
             i < pages->start[topic + 1] && share * pages->weight[i] >= least; i++)
            add_score(space, pages->item[i], share * pages->weight[i]);
        taken += share;
    }
    return taken;
}

static bool ranks_above(mine_guess a, mine_guess b)
{
    return a.probability != b.probability ? a.probability > b.probability : a.page < b.page;
}

/* Moves the best scores, over `total`, into the guesses, and leaves the space empty. */
static void take_best(guess_space *space, double total, mine_next_pages *next)
{
    for (uint32_t i = 0; i < space->touched_count; i++) {
        const uint32_t page = space->touched[i];
        const mine_guess guess = {page, (float)MIN(space->score[page] / total, 1)};
        space->score[page] = 0;
        if (!(guess.probability > 0) || (next->count == MINE_GUESS_LIMIT &&
                                         !ranks_above(guess, next->guesses[MINE_GUESS_LIMIT - 1])))
            continue;
        next->count += next->count < MINE_GUESS_LIMIT;
        uint32_t place = next->count - 1;
        for (; place > 0 && ranks_above(guess, next->guesses[place - 1]); place--)
            next->guesses[place] = next->guesses[place - 1];
        next->guesses[place] = guess;
    }
    space->touched_count = 0;
}

static void calibrate(mine_next_pages *next, const float weights[FEATURES])
{
    double sum = 0;
    for (uint32_t i = 0; i < next->count; i++) {
        next->guesses[i].probability = (float)calibrated(next->guesses[i].probability, weights);
        sum += next->guesses[i].probability;
    }
    for (uint32_t i = 0; sum > 1 && i < next->count; i++)
        next->guesses[i].probability /= (float)sum;
}

/* Returns what that adds to the total. */
static double scale_score(guess_space *space, uint32_t page, float factor)
{
    const double before = space->score[page];
    space->score[page] *= factor;
    return space->score[page] - before;
}

mine_next_pages predictor_guess(const mine_predictor *predictor, const next_context *context,
                                guess_space *space)
{
    const mine_next_counts *counts = &predictor->model->next;
    const source_set set = sources_of(&predictor->tables, context);
    double score[SOURCES];
    double highest = -INFINITY;
    for (uint32_t source = 0; source < SOURCES; source++) {
        score[source] = sources_score(&set, source, counts->weights[source]);
        highest = set.active[source] ? MAX(highest, score[source]) : highest;
    }
    double weights[SOURCES];
    double least = 0;
    for (uint32_t source = 0; source < SOURCES; source++) {
        weights[source] = set.active[source] ? exp(score[source] - highest) : 0;
        least += space->faintest_vote * weights[source];
    }
    double total = 0, for_topics = 0;
    for (uint32_t source = 0; source < SOURCE_UNKNOWN; source++) {
        if (!set.active[source])
            continue;
        const double weight = weights[source];
        const bool is_broad = source >= SOURCE_AFTER_FOLDER && source <= SOURCE_POPULAR;
        const double given = is_broad && predictor->index.topics ? TOPIC_SHARE * weight : 0;
        add_source(&predictor->tables, context, &set, source, weight - given, least, space);
        total += weight - given;
        for_topics += given;
    }
    if (predictor->index.topics)
        total += add_topics(predictor, context, for_topics, least, space);
    total += scale_score(space, context->page, 0);
    const float seen_factor = expf(counts->weights[ROW_SEEN][FEATURE_BIAS]);
    for (uint32_t i = 0; i < context->earlier_count; i++)
        total += scale_score(space, context->earlier[i], seen_factor);

    const double log_odds = sources_score(&set, ROW_GOES_ON, counts->weights[ROW_GOES_ON]);
    const bool knows_past = context->is_entry || context->earlier_count > 0;
    mine_next_pages next = {.goes_on =
                                knows_past ? (float)(1 / (1 + exp(-log_odds))) : set.onward_share};
    take_best(space, MAX(total, 0) + weights[SOURCE_UNKNOWN], &next);
    calibrate(&next, counts->weights[ROW_CALIBRATION]);
    return next;
}

mine_next_pages mine_predictor_after_session(mine_predictor *predictor, const uint32_t *pages,
                                             uint32_t count, uint32_t referrer)
{
    trail_step steps[HISTORY_VIEWS + 1] = {step_to(pages[count - 1], referrer, MINE_NONE)};
    for (uint32_t i = count - 1, last = 0; i-- > 0 && last < HISTORY_VIEWS;) {
        if (pages[i] == steps[last].page)
            continue;
        steps[last].previous = last + 1;
        steps[++last] = step_to(pages[i], MINE_NONE, MINE_NONE);
    }
    const next_context context = context_at(steps, 0);
    return predictor_guess(predictor, &context, &predictor->space);
}

mine_next_pages mine_predictor_after_page(mine_predictor *predictor, uint32_t page)
{
    return predictor_guess(predictor, &(next_context){.page = page, .referrer = MINE_NONE},
                           &predictor->space);
}
