#include "query/source.h"

#include <math.h>

#include "base/text.h"
#include "log/filter.h"

static void free_source(query_source *source)
{
    if (!source)
        return;
    mine_strings_free(source->parameters.names);
    free(source->parameters.meanings.items);
    mine_strings_free(source->patterns.names);
    free(source->patterns.meanings.items);
    mine_strings_free(source->attribute_names);
    for (size_t i = 0; i < source->attributes.count; i++)
        mine_strings_free(source->attributes.items[i].texts);
    free(source->attributes.items);
    free(source->mandatory.items);
    relation_free(source->relation);
    rule_set_clear(&source->rules);
    free(source);
}

void mine_sources_free(mine_sources *sources)
{
    if (!sources)
        return;
    for (size_t i = 0; i < sources->list.count; i++)
        free_source(sources->list.items[i]);
    free(sources->list.items);
    mine_strings_free(sources->sections);
    free(sources->patterned.items);
    mine_strings_free(sources->words);
    data_table_free(sources->table);
    free(sources);
}

query_source *sources_add(mine_sources *sources, mine_text section, mine_error *error)
{
    const uint32_t place = mine_strings_add(sources->sections, section, error);
    query_source *source = place == MINE_NONE ? NULL : NEW(query_source, 1, error);
    if (!source || !ARRAY_PUSH(&sources->list, source, error)) {
        free(source);
        return NULL;
    }
    source->name = mine_strings_get(sources->sections, place);
    source->subqueries = DEFAULT_SUBQUERIES;
    source->parameters.names = mine_strings_new(error);
    source->patterns.names = mine_strings_new(error);
    source->attribute_names = mine_strings_new(error);
    const bool ok = source->parameters.names && source->patterns.names && source->attribute_names &&
                    (text_find(section, '*') == section.length ||
                     ARRAY_PUSH(&sources->patterned, place, error));
    return ok ? source : NULL;
}

uint32_t sources_find(const mine_sources *sources, const query_form *form)
{
    uint32_t place = mine_strings_find(sources->sections, form->origin);
    if (place == MINE_NONE)
        place = mine_strings_find(sources->sections, form->path);
    for (size_t i = 0; i < sources->patterned.count && place == MINE_NONE; i++) {
        const mine_text pattern = mine_strings_get(sources->sections, sources->patterned.items[i]);
        if (pattern_matches(pattern, text_starts(pattern, "/") ? form->path : form->origin, false))
            place = sources->patterned.items[i];
    }
    return place == MINE_NONE ? 0 : place;
}

uint64_t sources_rule_count(const mine_sources *sources)
{
    uint64_t count = 0;
    for (size_t i = 0; i < sources->list.count; i++)
        count += sources->list.items[i]->rules.list.count;
    return count;
}

query_attribute *source_add_attribute(query_source *source, mine_text name, mine_error *error)
{
    const uint32_t id = mine_strings_add(source->attribute_names, name, error);
    if (id == MINE_NONE)
        return NULL;
    if (id == source->attributes.count) {
        const query_attribute attribute = {.id = id,
                                           .name = mine_strings_get(source->attribute_names, id),
                                           .texts = mine_strings_new(error),
                                           .lowest = -INFINITY,
                                           .highest = INFINITY};
        if (!attribute.texts || !ARRAY_PUSH(&source->attributes, attribute, error)) {
            mine_strings_free(attribute.texts);
            return NULL;
        }
    }
    return &source->attributes.items[id];
}

query_parameter *parameter_set_add(parameter_set *set, mine_text name, mine_error *error)
{
    const uint32_t id = mine_strings_add(set->names, name, error);
    const query_parameter unknown = {.role = ROLE_UNKNOWN};
    if (id == MINE_NONE ||
        (id == set->meanings.count && !ARRAY_PUSH(&set->meanings, unknown, error)))
        return NULL;
    return &set->meanings.items[id];
}

bool source_assume_filter(query_source *source, mine_text name, mine_error *error)
{
    query_attribute *attribute = source_add_attribute(source, name, error);
    query_parameter *parameter =
        attribute ? parameter_set_add(&source->parameters, name, error) : NULL;
    if (!parameter)
        return false;
    attribute->operators |= IS_EQUAL;
    *parameter = (query_parameter){ROLE_PREDICATE, attribute->id, IS_EQUAL};
    return true;
}

static query_parameter own_parameter(const query_source *source, mine_text name)
{
    const uint32_t id = mine_strings_find(source->parameters.names, name);
    if (id != MINE_NONE)
        return source->parameters.meanings.items[id];
    for (uint32_t i = 0; i < source->patterns.meanings.count; i++)
        if (pattern_matches(mine_strings_get(source->patterns.names, i), name, false))
            return source->patterns.meanings.items[i];
    return (query_parameter){.role = ROLE_UNKNOWN};
}

query_parameter source_parameter(const mine_sources *sources, const query_source *source,
                                 mine_text name)
{
    const query_parameter own = own_parameter(source, name);
    if (own.role != ROLE_UNKNOWN || source == sources->list.items[0])
        return own;
    const query_parameter common = own_parameter(sources->list.items[0], name);
    return common.role == ROLE_PREDICATE ? own : common;
}

void source_write_box(const query_source *source, query_box box, mine_output *output)
{
    for (uint32_t i = 0; i < box.count; i++) {
        mine_write_string(output, i ? " & " : "");
        attribute_write(&source->attributes.items[box.items[i].attribute], box.items[i], output);
    }
}

bool section_parse(mine_text line, mine_text *name, mine_error *error)
{
    /* A path may hold "]", so the name ends at the first that only a comment follows. */
    for (size_t end = 1; end < line.length; end++) {
        const mine_text rest = text_trim(text_from(line, end + 1));
        if (line.data[end] == ']' &&
            (rest.length == 0 || text_starts(rest, ";") || text_starts(rest, "#"))) {
            *name = text_trim(text_from(text_head(line, end), 1));
            return text_find(*name, '/') < name->length || text_find(*name, '*') < name->length ||
                   MINE_FAIL(error, MINE_BAD_INPUT,
                             "a section names a path, as in [/search] or [example.org/api/*]");
        }
    }
    return MINE_FAIL(error, MINE_BAD_INPUT, "the section's name does not end in ']'");
}

bool section_can_name(mine_text origin)
{
    for (size_t i = 0; i + 1 < origin.length; i++)
        if (origin.data[i] == ']' && strchr(" ;#", origin.data[i + 1]))
            return false;
    return text_find(origin, '/') < origin.length && text_find(origin, '*') == origin.length &&
           text_trim(origin).length == origin.length &&
           text_printable_length(origin) == origin.length;
}
