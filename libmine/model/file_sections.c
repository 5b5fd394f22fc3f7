#include "model/file_sections.h"

#include <float.h>
#include <math.h>

#include "base/text.h"
#include "log/url.h"
#include "model/browsing.h"
#include "model/rules.h"

enum {
    FACT_HAS_SPAN = 1,
    FACT_SYNTHETIC = 2
};

/* Times and durations within this can be added to each other. */
#define TIME_LIMIT (INT64_C(1) << 61)
/* Rounding may leave a probability a little above 1. */
#define PROBABILITY_LIMIT 1.001F

static void encode_facts(const mine_model *model, mine_output *output)
{
    const mine_facts *facts = &model->facts;
    put_u32(output,
            (facts->has_span ? FACT_HAS_SPAN : 0U) | (facts->synthetic ? FACT_SYNTHETIC : 0U));
    put_u64(output, (uint64_t)facts->first_time);
    put_u64(output, (uint64_t)facts->last_time);
    put_u64(output, facts->requests);
    put_u64(output, facts->users);
    put_u64(output, facts->sessions);
    put_u64(output, facts->views);
    put_u64(output, (uint64_t)facts->session_gap);
    put_u64(output, (uint64_t)facts->session_duration);
}

static mine_time get_time(section_cursor *cursor, mine_time lowest)
{
    const mine_time time = (mine_time)get_u64(cursor);
    return cursor_expect(cursor, time >= lowest && time <= TIME_LIMIT, "a time is out of range")
               ? time
               : 0;
}

static bool decode_facts(model_decoder *decoder)
{
    section_cursor *cursor = &decoder->cursor;
    mine_facts *facts = &decoder->model->facts;
    const uint32_t flags = get_u32(cursor);
    const mine_time first = get_time(cursor, -TIME_LIMIT);
    const mine_time last = get_time(cursor, first);
    if (flags & FACT_HAS_SPAN) {
        facts->first_time = facts->has_span ? MIN(facts->first_time, first) : first;
        facts->last_time = facts->has_span ? MAX(facts->last_time, last) : last;
        facts->has_span = true;
    }
    facts->synthetic |= (flags & FACT_SYNTHETIC) != 0;
    facts->requests = get_u64(cursor);
    facts->users = get_u64(cursor);
    facts->sessions = get_u64(cursor);
    facts->views = get_u64(cursor);
    facts->session_gap = get_time(cursor, 0);
    facts->session_duration = get_time(cursor, 0);
    return true;
}

static void encode_names(const mine_strings *names, mine_output *output)
{
    const uint32_t count = names ? mine_strings_count(names) : 0;
    put_u32(output, count);
    for (uint32_t id = 0; id < count; id++)
        put_text(output, mine_strings_get(names, id));
}

static bool decode_names(model_decoder *decoder, mine_strings *names, id_translation *ids)
{
    section_cursor *cursor = &decoder->cursor;
    const uint32_t count = get_count(cursor, 5);
    ids->id = NEW(uint32_t, count, decoder->error);
    if (!ids->id)
        return false;
    for (; ids->count < count; ids->count++) {
        const mine_text name = get_text(cursor);
        if (!cursor_expect(cursor, name_is_valid(name), "a name is empty or holds control bytes"))
            break;
        ids->id[ids->count] = mine_strings_add(names, name, decoder->error);
        if (ids->id[ids->count] == MINE_NONE)
            return false;
    }
    return true;
}

static void encode_objects(const mine_model *model, mine_output *output)
{
    encode_names(model->objects, output);
    for (uint32_t id = 0; id < mine_strings_count(model->objects); id++) {
        put_u64(output, model->size[id]);
        put_f64(output, model->request_count[id]);
    }
}

static bool decode_objects(model_decoder *decoder)
{
    mine_model *model = decoder->model;
    const uint32_t old_count = mine_strings_count(model->objects);
    if (!decode_names(decoder, model->objects, &decoder->objects) ||
        !mine_model_grow(model, old_count, decoder->error))
        return false;
    for (uint32_t i = 0; i < decoder->objects.count; i++) {
        const uint64_t size = get_u64(&decoder->cursor);
        const double requests = get_f64(&decoder->cursor);
        cursor_expect(&decoder->cursor, requests >= 0, "a count is negative");
        /* A model of a bare matrix knows no sizes, and should not erase another's. */
        if (size)
            model->size[decoder->objects.id[i]] = size;
        model->request_count[decoder->objects.id[i]] = requests;
    }
    return true;
}

/* What a list's weights are divided by: above 0, unless there is nothing to divide. */
static bool get_counted_list(model_decoder *decoder, float *total, list_builder *lists)
{
    *total = get_f32(&decoder->cursor, FLT_MAX / 2);
    const size_t before = lists->items.count;
    if (!get_list(&decoder->cursor, &decoder->objects, *total * PROBABILITY_LIMIT, lists,
                  decoder->error))
        return false;
    cursor_expect(&decoder->cursor, *total > 0 || lists->items.count == before, "a total is 0");
    return true;
}

static void put_embedded(const mine_embedded *embedded, mine_output *output)
{
    if (!embedded->views)
        return;
    put_u32(output, embedded->objects.count);
    for (uint32_t page = 0; page < embedded->objects.count; page++) {
        put_f32(output, embedded->views[page]);
        put_list(output, &embedded->objects, page);
    }
}

static bool get_embedded(model_decoder *decoder, mine_embedded *embedded)
{
    const id_translation *objects = &decoder->objects;
    if (!cursor_expect(&decoder->cursor, get_count(&decoder->cursor, 8) == objects->count,
                       "it does not cover the objects"))
        return true;
    mine_embedded_clear(embedded);
    const uint32_t count = mine_strings_count(decoder->model->objects);
    uint32_t *list_of = new_ids(count, decoder->error);
    embedded->views = NEW(float, count, decoder->error);
    list_builder lists = {0};
    bool ok = list_of && embedded->views;
    for (uint32_t i = 0; ok && i < objects->count; i++) {
        list_of[objects->id[i]] = i;
        ok = get_counted_list(decoder, &embedded->views[objects->id[i]], &lists);
    }
    ok = lists_finish(&lists, ok, &embedded->objects, decoder->error) &&
         lists_select(&embedded->objects, list_of, count, decoder->error);
    free(list_of);
    return ok;
}

static void encode_embedded(const mine_model *model, mine_output *output)
{
    put_embedded(&model->embedded, output);
}

/* A table makes the counts of an earlier file stale. Its own follow it. */
static bool decode_embedded(model_decoder *decoder)
{
    mine_embedded_clear(&decoder->model->embedded_counts);
    return get_embedded(decoder, &decoder->model->embedded);
}

static void encode_embedded_counts(const mine_model *model, mine_output *output)
{
    put_embedded(&model->embedded_counts, output);
}

static bool decode_embedded_counts(model_decoder *decoder)
{
    return get_embedded(decoder, &decoder->model->embedded_counts);
}

static void put_rules(const mine_rules *rules, mine_output *output)
{
    if (rules->order == 0)
        return;
    put_u32(output, rules->order);
    put_u32(output, rules->contexts.count);
    for (uint32_t context = 0; context < rules->contexts.count; context++) {
        put_list(output, &rules->contexts, context);
        put_f32(output, rules->occurrences[context]);
        put_list(output, &rules->next, context);
    }
}

/* Adds a list of 1 to `longest` pages. */
static bool get_pages(model_decoder *decoder, size_t longest, list_builder *lists)
{
    const size_t before = lists->items.count;
    if (!get_list(&decoder->cursor, &decoder->objects, 0, lists, decoder->error))
        return false;
    cursor_expect(&decoder->cursor, lists->items.count - before - 1 < longest,
                  "a sequence of pages is empty or too long");
    return true;
}

static bool get_rules(model_decoder *decoder, mine_rules *rules)
{
    section_cursor *cursor = &decoder->cursor;
    mine_rules_clear(rules);
    rules->order = get_u32(cursor);
    cursor_expect(cursor, rules->order - 1 < MINE_ORDER_LIMIT, "the order is out of range");
    const uint32_t count = get_count(cursor, 16);
    rules->occurrences = NEW(float, count, decoder->error);
    list_builder contexts = {.unweighted = true};
    list_builder next = {0};
    bool ok = rules->occurrences != NULL;
    for (uint32_t i = 0; ok && i < count; i++)
        ok = get_pages(decoder, rules->order, &contexts) &&
             get_counted_list(decoder, &rules->occurrences[i], &next);
    ok = lists_finish(&contexts, ok, &rules->contexts, decoder->error);
    return lists_finish(&next, ok, &rules->next, decoder->error) &&
           rules_sort(rules, decoder->error);
}

static void encode_rules(const mine_model *model, mine_output *output)
{
    put_rules(&model->rules, output);
}

/* These rules take the place of an earlier file's predictor too. */
static bool decode_rules(model_decoder *decoder)
{
    mine_next_counts_clear(&decoder->model->next);
    mine_rules_clear(&decoder->model->rule_counts);
    return get_rules(decoder, &decoder->model->rules);
}

static void encode_rule_counts(const mine_model *model, mine_output *output)
{
    put_rules(&model->rule_counts, output);
}

static bool decode_rule_counts(model_decoder *decoder)
{
    return get_rules(decoder, &decoder->model->rule_counts);
}

static void encode_next(const mine_model *model, mine_output *output)
{
    const mine_next_counts *next = &model->next;
    if (next->moves.order == 0)
        return;
    put_rules(&next->moves, output);
    for (size_t kind = 0; kind < MINE_PAGE_PAIRS; kind++)
        put_embedded(&next->pairs[kind], output);
    for (size_t row = 0; row < MINE_NEXT_ROWS; row++)
        for (size_t feature = 0; feature < MINE_NEXT_FEATURES; feature++)
            put_f64(output, next->weights[row][feature]);
}

static bool decode_next(model_decoder *decoder)
{
    section_cursor *cursor = &decoder->cursor;
    mine_next_counts *next = &decoder->model->next;
    bool ok = get_rules(decoder, &next->moves);
    cursor_expect(cursor, next->moves.order == 2, "the order is not 2");
    for (size_t kind = 0; ok && kind < MINE_PAGE_PAIRS; kind++)
        ok = get_embedded(decoder, &next->pairs[kind]);
    for (size_t row = 0; row < MINE_NEXT_ROWS; row++) {
        for (size_t feature = 0; feature < MINE_NEXT_FEATURES; feature++) {
            const double weight = get_f64(cursor);
            if (cursor_expect(cursor, fabs(weight) <= MINE_NEXT_WEIGHT_LIMIT,
                              "a weight is out of range"))
                next->weights[row][feature] = (float)weight;
        }
    }
    return ok;
}

static void encode_topics(const mine_topics *topics, mine_output *output)
{
    if (topics->topic_count == 0)
        return;
    put_u32(output, topics->topic_count);
    put_f64(output, topics->smoothing);
    put_f64(output, topics->perplexity);
    put_u32(output, topics->iteration_count);
    for (uint32_t i = 0; i < topics->iteration_count; i++)
        put_f64(output, topics->log_likelihood[i]);
    for (uint32_t topic = 0; topic < topics->topic_count; topic++)
        put_f64(output, topics->mass[topic]);
    put_u32(output, topics->page_count);
    for (size_t page = 0; page < topics->page_count; page++) {
        put_u32(output, topics->page[page]);
        for (uint32_t topic = 0; topic < topics->topic_count; topic++)
            put_f32(output, topics->probability[page * topics->topic_count + topic]);
    }
    for (uint32_t topic = 0; topics->sessions && topic < topics->topic_count; topic++) {
        put_f32(output, topics->sessions[topic]);
        put_list(output, &topics->starts, topic);
    }
}

static bool decode_starts(model_decoder *decoder, mine_topics *topics)
{
    list_builder starts = {0};
    bool ok = (topics->sessions = NEW(float, topics->topic_count, decoder->error)) != NULL;
    for (uint32_t topic = 0; ok && topic < topics->topic_count; topic++)
        ok = get_counted_list(decoder, &topics->sessions[topic], &starts);
    return lists_finish(&starts, ok, &topics->starts, decoder->error);
}

static bool decode_topics(model_decoder *decoder, mine_topics *topics)
{
    section_cursor *cursor = &decoder->cursor;
    mine_topics_clear(topics);
    const size_t k = get_u32(cursor);
    if (!cursor_expect(cursor, k - 1 < MINE_TOPIC_LIMIT, "the number of topics is out of range"))
        return true;
    topics->topic_count = (uint32_t)k;
    topics->smoothing = get_f64(cursor);
    topics->perplexity = get_f64(cursor);
    topics->iteration_count = get_count(cursor, 8);
    topics->log_likelihood = NEW(double, topics->iteration_count, decoder->error);
    topics->mass = NEW(double, k, decoder->error);
    if (!topics->log_likelihood || !topics->mass)
        return false;
    for (uint32_t i = 0; i < topics->iteration_count; i++)
        topics->log_likelihood[i] = get_f64(cursor);
    for (size_t topic = 0; topic < k; topic++) {
        topics->mass[topic] = get_f64(cursor);
        cursor_expect(cursor, topics->mass[topic] >= 0 && topics->mass[topic] < FLT_MAX,
                      "a count is out of range");
    }
    topics->page_count = get_count(cursor, 4 + 4 * k);
    topics->page = NEW(uint32_t, topics->page_count, decoder->error);
    topics->probability = NEW(float, k * topics->page_count, decoder->error);
    if (!topics->page || !topics->probability)
        return false;
    for (size_t page = 0; page < topics->page_count; page++) {
        topics->page[page] = get_id(cursor, &decoder->objects);
        for (size_t topic = 0; topic < k; topic++)
            topics->probability[page * k + topic] = get_f32(cursor, PROBABILITY_LIMIT);
    }
    return cursor->rest.length == 0 || decode_starts(decoder, topics);
}

static void encode_plain(const mine_model *model, mine_output *output)
{
    encode_topics(&model->topics[MINE_PLAIN], output);
}

static bool decode_plain(model_decoder *decoder)
{
    return decode_topics(decoder, &decoder->model->topics[MINE_PLAIN]);
}

static void encode_similar(const mine_model *model, mine_output *output)
{
    encode_topics(&model->topics[MINE_SIMILAR], output);
}

static bool decode_similar(model_decoder *decoder)
{
    return decode_topics(decoder, &decoder->model->topics[MINE_SIMILAR]);
}

static void encode_structure(const mine_model *model, mine_output *output)
{
    const mine_structure *structure = &model->structure;
    if (structure->region_count == 0)
        return;
    encode_names(structure->terms, output);
    put_u32(output, structure->region_count);
    for (uint32_t region = 0; region < structure->region_count; region++) {
        if (region < structure->region_terms.count)
            put_list(output, &structure->region_terms, region);
        else
            put_u32(output, 0);
    }
    put_u32(output, structure->paths.count);
    for (uint32_t path = 0; path < structure->paths.count; path++) {
        put_u32(output, structure->path_region[path]);
        put_f32(output, structure->traversals[path]);
        put_list(output, &structure->paths, path);
    }
}

static bool decode_regions(model_decoder *decoder, mine_structure *structure)
{
    id_translation terms = {0};
    list_builder lists = {0};
    structure->terms = mine_strings_new(decoder->error);
    bool ok = structure->terms && decode_names(decoder, structure->terms, &terms);
    structure->region_count = get_count(&decoder->cursor, 4);
    cursor_expect(&decoder->cursor, structure->region_count > 0, "it has no regions");
    for (uint32_t region = 0; ok && region < structure->region_count; region++)
        ok = get_list(&decoder->cursor, &terms, FLT_MAX, &lists, decoder->error);
    free(terms.id);
    return lists_finish(&lists, ok, &structure->region_terms, decoder->error);
}

static bool decode_structure(model_decoder *decoder)
{
    section_cursor *cursor = &decoder->cursor;
    mine_structure *structure = &decoder->model->structure;
    mine_structure_clear(structure);
    if (!decode_regions(decoder, structure))
        return false;
    const uint32_t count = get_count(cursor, 16);
    structure->path_region = NEW(uint32_t, count, decoder->error);
    structure->traversals = NEW(float, count, decoder->error);
    list_builder paths = {.unweighted = true};
    bool ok = structure->path_region && structure->traversals;
    for (uint32_t path = 0; ok && path < count; path++) {
        structure->path_region[path] = get_u32(cursor);
        cursor_expect(cursor, structure->path_region[path] < structure->region_count,
                      "a region is out of range");
        structure->traversals[path] = get_f32(cursor, FLT_MAX);
        ok = get_pages(decoder, UINT32_MAX, &paths);
    }
    return lists_finish(&paths, ok, &structure->paths, decoder->error);
}

const model_section model_sections[] = {
    {"FACT", true, encode_facts, decode_facts},
    {"OBJS", true, encode_objects, decode_objects},
    {"EMBD", false, encode_embedded, decode_embedded},
    {"RULE", false, encode_rules, decode_rules},
    {"PLSA", false, encode_plain, decode_plain},
    {"SIMI", false, encode_similar, decode_similar},
    {"REGN", false, encode_structure, decode_structure},
    {"ECNT", false, encode_embedded_counts, decode_embedded_counts},
    {"RCNT", false, encode_rule_counts, decode_rule_counts},
    {"CLNT", false, encode_clients, decode_clients},
    {"NEXT", false, encode_next, decode_next},
    {"BROW", false, encode_browsing, decode_browsing},
    {NULL, false, NULL, NULL},
};
