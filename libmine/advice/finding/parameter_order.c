/* The same parameters, in several orders. */
#include "advice/lines.h"
#include "advice/queries.h"
#include "base/map.h"
#include "base/text.h"

/* nginx cannot sort, so it gets a rule for each of the commonest sets of names. Its expressions
 * capture nine parts at most. */
#define MOST_SETS 6
#define MOST_NAMES 9

typedef struct {
    mine_text names[MOST_NAMES]; /* Sorted. */
    uint32_t count, objects;
} name_list;

typedef ARRAY(name_list) name_lists;

/* False if a rule cannot sort them. */
static bool list_names(const query_table *queries, uint32_t object, name_list *list)
{
    *list = (name_list){0};
    for (uint32_t i = queries->start[object]; i < queries->start[object + 1]; i++) {
        const mine_text name = mine_strings_get(queries->names, queries->parameters.items[i].name);
        if (list->count == MOST_NAMES || name.length == 0 || name.length > 64)
            return false;
        uint32_t at = list->count++;
        for (; at > 0 && text_compare(list->names[at - 1], name) > 0; at--)
            list->names[at] = list->names[at - 1];
        list->names[at] = name;
        if (at > 0 && text_equal(list->names[at - 1], name))
            return false;
    }
    return list->count > 1;
}

static bool collect_lists(const advice_study *study, uint32_t group, name_lists *lists)
{
    id_map known = {0};
    bool ok = true;
    for (uint32_t object = 0; ok && object < study->survey.object_count; object++) {
        name_list list;
        if (study->survey.group[object] != group || !list_names(study->queries, object, &list))
            continue;
        uint64_t hash = 0;
        for (uint32_t i = 0; i < list.count; i++)
            hash += text_hash(list.names[i]);
        const uint32_t id = id_map_add(&known, hash, (uint32_t)lists->count, study->error);
        ok = id != MINE_NONE && (id < lists->count || ARRAY_PUSH(lists, list, study->error));
        if (ok)
            lists->items[id].objects++;
    }
    id_map_clear(&known);
    return ok;
}

static void sort_in_nginx(advice_study *study, const name_list *list)
{
    lines_add(study, "if ($mine_query ~ \"^");
    for (uint32_t i = 0; i < list->count; i++) {
        lines_add(study, "(?=(?:.*&)?(");
        lines_literal(study, list->names[i]);
        lines_add(study, "=[^&]*))");
    }
    lines_add(study, "[^&]*(?:&[^&]*){%u}$\") { set $args ", list->count - 1);
    for (uint32_t i = 0; i < list->count; i++)
        lines_add(study, "%s$%u", i ? "&" : "", i + 1);
    lines_add(study, "; }\n");
}

static bool write_nginx(advice_study *study, uint32_t group)
{
    const group_set groups = group_alone(group);
    name_lists lists = {0};
    const bool ok = collect_lists(study, group, &lists);
    lines_add(study, RAW_PATH_MAP IN_SERVER "set $mine_query \"\";\nif ($request_uri ~ \"^");
    lines_groups(study, &groups);
    lines_add(study, "\") { set $mine_query $args; }\n");
    for (size_t written = 0; written < MIN(lists.count, MOST_SETS); written++) {
        name_list *commonest = lists.items;
        for (size_t i = 0; i < lists.count; i++)
            if (lists.items[i].objects > commonest->objects)
                commonest = &lists.items[i];
        sort_in_nginx(study, commonest);
        commonest->objects = 0;
    }
    lines_add(study, KEY_FOLLOWS_ARGS);
    free(lists.items);
    return ok;
}

static bool report(advice_study *study, uint32_t group, hit_ratios gain)
{
    const group_set groups = group_alone(group);
    const prose where = groups_in_words(study, &groups);
    finding_draft draft = {.kind = MINE_FINDING_PARAMETER_ORDER, .gain = gain};
    prose_add(&draft.subject, "%s", survey_pattern(&study->survey, group));
    prose_add(&draft.title, "Sort the parameters of %s", where.text);
    prose_add(&draft.advice,
              "Requests for %s give the same parameters in different orders and get replies of the "
              "same size, yet each order is fetched anew. Write the links in one order, or sort "
              "the query in the cache. First check that the origin reads no meaning into the "
              "order, as a signature or a chain of image operations would.",
              where.text);
    if (lines_for(study, MINE_NGINX) && !write_nginx(study, group))
        return false;
    if (lines_for(study, MINE_VARNISH)) {
        lines_add(study, "import std;\n");
        lines_vcl(study, "recv", "", &groups, "set req.url = std.querysort(req.url)");
    }
    return finding_add(study, &draft);
}

bool find_parameter_order(advice_study *study)
{
    const log_survey *survey = &study->survey;
    const group_set *reorderable = &study->queries->reorderable;
    traffic sortable[GROUP_LIMIT] = {0};
    for (uint32_t i = 0; i < survey->log->count; i++)
        if (query_hash_sorted(study, survey->log->object[i], reorderable))
            traffic_add(&sortable[survey_group(survey, i)], study, i);
    for (uint32_t group = 0; group < survey->group_count; group++) {
        const group_set groups = group_alone(group);
        hit_ratios gain;
        if (traffic_matters(study, sortable[group]) &&
            (!merge_gain(study, query_hash_sorted, &groups, &gain) ||
             (gain_matters(gain) && !report(study, group, gain))))
            return false;
    }
    return true;
}
