#include "model/dump_sections.h"

#include <math.h>

#include "model/portrait.h"
#include "session/lists.h"

static dump_cell string(const char *text)
{
    return (dump_cell){.kind = CELL_STRING, .string = text};
}

static dump_cell number(double value)
{
    return (dump_cell){.kind = CELL_NUMBER, .number = value};
}

static dump_cell object(const uint32_t *id)
{
    return (dump_cell){.kind = CELL_PAGES, .pages = id, .page_count = 1};
}

static dump_cell sequence(const mine_lists *lists, uint32_t list)
{
    return (dump_cell){.kind = CELL_PAGES,
                       .pages = list_items(lists, list),
                       .page_count = list_length(lists, list)};
}

static void write_fact(const dump_writer *writer, const char *name, dump_cell value)
{
    dump_write_row(writer, (dump_row){.key = string(name), .item = value});
}

static void write_training(const dump_writer *writer, mine_variant variant)
{
    static const char *const names[MINE_VARIANTS][4] = {
        {"topics", "iterations", "log_likelihood", "perplexity"},
        {"similar_topics", "similar_iterations", "similar_log_likelihood", "similar_perplexity"}};
    const mine_topics *topics = &writer->model->topics[variant];
    if (topics->topic_count == 0)
        return;
    write_fact(writer, names[variant][0], number(topics->topic_count));
    write_fact(writer, names[variant][1], number(topics->iteration_count));
    if (topics->iteration_count)
        write_fact(writer, names[variant][2],
                   number(topics->log_likelihood[topics->iteration_count - 1]));
    if (topics->perplexity > 0)
        write_fact(writer, names[variant][3], number(topics->perplexity));
    if (variant == MINE_SIMILAR)
        write_fact(writer, "smoothing", number(topics->smoothing));
}

static bool write_facts(const dump_writer *writer)
{
    const mine_model *model = writer->model;
    const mine_facts *facts = &model->facts;
    if (facts->has_span) {
        write_fact(writer, "first_time", string(mine_format_time(facts->first_time).text));
        write_fact(writer, "last_time", string(mine_format_time(facts->last_time).text));
        write_fact(writer, "session_gap", string(mine_format_duration(facts->session_gap).text));
        write_fact(writer, "requests", number((double)facts->requests));
        write_fact(writer, "sessions", number((double)facts->sessions));
    }
    write_fact(writer, "users", number((double)facts->users));
    write_fact(writer, "views", number((double)facts->views));
    write_fact(writer, "objects", number(mine_strings_count(model->objects)));
    write_fact(writer, "synthetic", number(facts->synthetic));
    write_training(writer, MINE_PLAIN);
    write_training(writer, MINE_SIMILAR);
    if (model->rules.order)
        write_fact(writer, "rule_order", number(model->rules.order));
    if (model->structure.region_count)
        write_fact(writer, "regions", number(model->structure.region_count));
    if (mine_model_knows_clients(model))
        write_fact(writer, "clients", number(mine_model_client_count(model)));
    return true;
}

static bool write_topics(const dump_writer *writer, const mine_topics *topics)
{
    mine_lists top;
    if (!mine_topics_top_pages(topics, writer->top_pages, &top, writer->error))
        return false;
    for (uint32_t topic = 0; topic < top.count; topic++)
        for (uint32_t i = top.start[topic]; i < top.start[topic + 1]; i++)
            dump_write_row(writer, (dump_row){number(topic + 1), object(&top.item[i]),
                                              number(topics->mass[topic] * top.weight[i]),
                                              number(top.weight[i]), NULL});
    mine_lists_clear(&top);
    return true;
}

static bool write_plain(const dump_writer *writer)
{
    return write_topics(writer, &writer->model->topics[MINE_PLAIN]);
}

static bool write_similar(const dump_writer *writer)
{
    return write_topics(writer, &writer->model->topics[MINE_SIMILAR]);
}

static void write_size(const dump_writer *writer, uint32_t topic, const char *kind, double share)
{
    if (!isnan(share))
        dump_write_row(writer,
                       (dump_row){number(topic + 1), string(""), number(share), string(""), kind});
}

static bool write_audiences(const dump_writer *writer)
{
    static const char *const kinds[TRAIT_KINDS] = {"folder", "page", "start"};
    audience_portraits portraits;
    const bool ok = portraits_init(&portraits, writer->model, writer->top_pages, writer->error);
    for (size_t place = 0; ok && place < portraits.topics.count; place++) {
        const topic_portrait *portrait = &portraits.topics.items[place];
        write_size(writer, portrait->topic, "visits", portrait->visit_share);
        write_size(writer, portrait->topic, "views", portrait->view_share);
        for (size_t i = portrait->first_trait; i < portrait->end_trait; i++) {
            const topic_trait *trait = &portraits.traits.items[i];
            const dump_cell name = {.kind = CELL_NAME, .name = trait->name};
            dump_write_row(writer,
                           (dump_row){number(portrait->topic + 1), name, number(trait->share),
                                      number(trait->lift), kinds[trait->kind]});
        }
    }
    portraits_clear(&portraits);
    return ok;
}

/* One list of the numbers below `count`, heaviest first. */
static bool rank(const float *weight, uint32_t count, mine_lists *ranked, mine_error *error)
{
    *ranked = (mine_lists){0};
    list_builder all = {0};
    bool ok = true;
    for (uint32_t i = 0; ok && i < count; i++)
        ok = list_add(&all, i, weight[i], error);
    return lists_finish(&all, ok && list_close(&all, LIST_BY_WEIGHT, error), ranked, error);
}

/* Each list's key is its context, or with no `contexts` the page that has its number. */
static bool write_counted(const dump_writer *writer, const mine_lists *contexts,
                          const mine_lists *lists, const float *total)
{
    mine_lists ranked;
    if (!rank(total, lists->count, &ranked, writer->error))
        return false;
    for (uint32_t place = 0; place < lists->count; place++) {
        const uint32_t list = ranked.item[place];
        for (uint32_t i = lists->start[list]; i < lists->start[list + 1]; i++)
            dump_write_row(writer,
                           (dump_row){contexts ? sequence(contexts, list) : object(&list),
                                      object(&lists->item[i]), number(lists->weight[i]),
                                      number((double)lists->weight[i] / total[list]), NULL});
    }
    mine_lists_clear(&ranked);
    return true;
}

static bool write_rules(const dump_writer *writer)
{
    const mine_rules *rules = &writer->model->rules;
    return write_counted(writer, &rules->contexts, &rules->next, rules->occurrences);
}

static bool write_embedded(const dump_writer *writer)
{
    const mine_embedded *embedded = &writer->model->embedded;
    return write_counted(writer, NULL, &embedded->objects, embedded->views);
}

static bool write_paths(const dump_writer *writer)
{
    const mine_structure *structure = &writer->model->structure;
    mine_lists ranked;
    if (!rank(structure->traversals, structure->paths.count, &ranked, writer->error))
        return false;
    for (uint32_t place = 0; place < structure->paths.count; place++) {
        const uint32_t path = ranked.item[place];
        dump_write_row(writer, (dump_row){.key = number(structure->path_region[path] + 1),
                                          .item = sequence(&structure->paths, path),
                                          .count = number(structure->traversals[path])});
    }
    mine_lists_clear(&ranked);
    return true;
}

static bool write_regions(const dump_writer *writer)
{
    const mine_structure *structure = &writer->model->structure;
    const mine_lists *terms = &structure->region_terms;
    for (uint32_t region = 0; region < terms->count; region++) {
        for (uint32_t i = terms->start[region]; i < terms->start[region + 1]; i++) {
            const mine_text term = mine_strings_get(structure->terms, terms->item[i]);
            dump_write_row(writer, (dump_row){.key = number(region + 1),
                                              .item = string(term.data),
                                              .value = number(terms->weight[i])});
        }
    }
    return true;
}

static bool write_objects(const dump_writer *writer)
{
    const mine_model *model = writer->model;
    for (uint32_t id = 0; id < mine_strings_count(model->objects); id++)
        dump_write_row(writer, (dump_row){.key = object(&id),
                                          .count = number(model->request_count[id]),
                                          .value = number((double)model->size[id])});
    return true;
}

static bool write_clients(const dump_writer *writer)
{
    const mine_model *model = writer->model;
    for (uint32_t id = 0; id < mine_strings_count(model->objects); id++)
        dump_write_row(writer, (dump_row){.key = object(&id),
                                          .count = number(mine_model_clients_of(model, id))});
    return true;
}

static bool write_convergence(const dump_writer *writer)
{
    for (size_t variant = 0; variant < MINE_VARIANTS; variant++) {
        const mine_topics *topics = &writer->model->topics[variant];
        for (uint32_t i = 0; i < topics->iteration_count; i++)
            dump_write_row(writer,
                           (dump_row){.key = string(variant == MINE_PLAIN ? "plain" : "similar"),
                                      .item = number(i + 1),
                                      .value = number(topics->log_likelihood[i])});
    }
    return true;
}

static bool has_plain(const mine_model *model)
{
    return model->topics[MINE_PLAIN].topic_count > 0;
}

static bool has_similar(const mine_model *model)
{
    return model->topics[MINE_SIMILAR].topic_count > 0;
}

static bool has_topics(const mine_model *model)
{
    return has_plain(model) || has_similar(model);
}

static bool has_rules(const mine_model *model)
{
    return model->rules.order > 0;
}

static bool has_embedded(const mine_model *model)
{
    return model->embedded.views != NULL;
}

static bool has_regions(const mine_model *model)
{
    return model->structure.region_count > 0;
}

const dump_section dump_sections[] = {
    {"facts", "name value", true, NULL, NULL, write_facts},
    {"topics", "topic page views probability", true, has_plain, "plsa-train", write_plain},
    {"similar_topics", "topic page views probability", true, has_similar, "plsa-train",
     write_similar},
    {"rules", "context page count confidence", true, has_rules, "ngram-mine", write_rules},
    {"embedded", "page object count probability", true, has_embedded, "ngram-mine", write_embedded},
    {"paths", "region path traversals", true, has_regions, "region-mine", write_paths},
    {"regions", "region term weight", true, has_regions, "region-mine", write_regions},
    {"objects", "object requests bytes", false, NULL, NULL, write_objects},
    {"convergence", "variant iteration log_likelihood", false, has_topics, "plsa-train",
     write_convergence},
    {"clients", "object clients", false, mine_model_knows_clients, "ngram-mine", write_clients},
    {"audiences", "kind topic name share lift", true, has_topics, "plsa-train", write_audiences},
    {NULL, NULL, false, NULL, NULL, NULL},
};
