/* What the keys of a description mean: see mine-source(5). */
#include "query/description.h"

#include "base/text.h"

#define SUBQUERY_LIMIT 4096

typedef struct {
    mine_sources *sources;
    query_source *source;
    query_attribute *attribute; /* The one that the key names, as in "price.type". */
    byte_array buffer;
    mine_error *error;
} section_builder;

static bool reject(const section_builder *builder, mine_text text, const char *expected)
{
    return MINE_FAIL(builder->error, MINE_BAD_INPUT, "'%.*s' is not %s", MINE_TEXT_ARGS(text),
                     expected);
}

static bool decode(section_builder *builder, mine_text text, mine_text *word)
{
    return form_decode_word(text, &builder->buffer, word, builder->error);
}

static bool add_parameter(section_builder *builder, mine_text item, query_parameter meaning)
{
    query_source *source = builder->source;
    const bool is_pattern = text_find(item, '*') < item.length;
    if (is_pattern && meaning.role == ROLE_PREDICATE)
        return reject(builder, item, "one parameter: only ignore, opaque and paging take patterns");
    mine_text name;
    query_parameter *held =
        decode(builder, item, &name)
            ? parameter_set_add(is_pattern ? &source->patterns : &source->parameters, name,
                                builder->error)
            : NULL;
    if (!held)
        return false;
    const bool now_paging = held->role == ROLE_OPAQUE && meaning.role == ROLE_PAGING;
    if (held->role != ROLE_UNKNOWN && !now_paging)
        return MINE_FAIL(builder->error, MINE_BAD_INPUT, "the parameter '%.*s' is described twice",
                         MINE_TEXT_ARGS(item));
    *held = meaning;
    return true;
}

static bool add_predicate(section_builder *builder, mine_text name, comparison sign,
                          mine_text parameter)
{
    query_attribute *attribute = decode(builder, name, &name)
                                     ? source_add_attribute(builder->source, name, builder->error)
                                     : NULL;
    if (!attribute)
        return false;
    attribute->operators |= sign;
    if (sign != IS_EQUAL)
        attribute->type = VALUE_NUMBER;
    return add_parameter(builder, parameter,
                         (query_parameter){ROLE_PREDICATE, attribute->id, sign});
}

static bool set_filter(section_builder *builder, mine_text item)
{
    mine_text name = item;
    mine_text parameter = item;
    comparison sign = IS_EQUAL;
    comparison_split(item, &name, &sign, &parameter);
    if (sign != IS_EQUAL || name.length == 0 || parameter.length == 0)
        return reject(builder, item, "a filter such as 'colour' or 'origin = from'");
    return add_predicate(builder, name, sign, parameter);
}

static bool set_range(section_builder *builder, mine_text item)
{
    mine_text name;
    mine_text parameter;
    comparison sign;
    if (!comparison_split(item, &name, &sign, &parameter) || sign == IS_EQUAL || name.length == 0 ||
        parameter.length == 0 || comparison_split(parameter, &name, &sign, &parameter))
        return reject(builder, item, "a bound such as 'price >= min_price'");
    return add_predicate(builder, name, sign, parameter);
}

static bool set_ignore(section_builder *builder, mine_text item)
{
    return add_parameter(builder, item, (query_parameter){.role = ROLE_IGNORED});
}

static bool set_opaque(section_builder *builder, mine_text item)
{
    return add_parameter(builder, item, (query_parameter){.role = ROLE_OPAQUE});
}

static bool set_paging(section_builder *builder, mine_text item)
{
    return add_parameter(builder, item, (query_parameter){.role = ROLE_PAGING});
}

static bool set_mandatory(section_builder *builder, mine_text item)
{
    query_source *source = builder->source;
    mine_text name;
    if (!decode(builder, item, &name))
        return false;
    uint32_t id = mine_strings_find(source->attribute_names, name);
    if (id == MINE_NONE) {
        const query_parameter parameter = source_parameter(builder->sources, source, name);
        if (parameter.role == ROLE_OPAQUE || parameter.role == ROLE_PAGING)
            return true; /* A query without it already matches none with it. */
        if (parameter.role != ROLE_PREDICATE)
            return reject(builder, item, "named by filter, range, opaque or paging");
        id = parameter.attribute;
    }
    const bool is_new = !source->attributes.items[id].mandatory;
    source->attributes.items[id].mandatory = true;
    return !is_new || ARRAY_PUSH(&source->mandatory, id, builder->error);
}

static bool set_blank(section_builder *builder, mine_text value)
{
    builder->source->blank_is_any = text_is(value, "any");
    return builder->source->blank_is_any || text_is(value, "value") ||
           reject(builder, value, "any or value");
}

static bool set_subqueries(section_builder *builder, mine_text value)
{
    uint64_t count;
    if (!mine_parse_count(value, &count, builder->error) || count < 1 || count > SUBQUERY_LIMIT)
        return reject(builder, value, "a whole number from 1 to 4096");
    builder->source->subqueries = (uint32_t)count;
    return true;
}

static bool has_bounds(const query_source *source, const query_attribute *attribute)
{
    for (size_t i = 0; i < source->parameters.meanings.count; i++) {
        const query_parameter parameter = source->parameters.meanings.items[i];
        if (parameter.attribute == attribute->id && parameter.sign > IS_EQUAL)
            return true;
    }
    return false;
}

static bool set_values(section_builder *builder, mine_text item)
{
    query_attribute *attribute = builder->attribute;
    mine_text word;
    if (!decode(builder, item, &word) ||
        mine_strings_add(attribute->texts, word, builder->error) == MINE_NONE)
        return false;
    attribute->type = VALUE_TEXT;
    attribute->lowest = 0;
    attribute->highest = mine_strings_count(attribute->texts) - 1;
    return true;
}

static bool set_type(section_builder *builder, mine_text value)
{
    query_attribute *attribute = builder->attribute;
    value_type type = 0;
    while (type < VALUE_TYPES && !text_is(value, value_type_name(type)))
        type++;
    if (type == VALUE_TYPES)
        return reject(builder, value, "text, integer, number or date");
    if (type != VALUE_TEXT && mine_strings_count(attribute->texts))
        return MINE_FAIL(builder->error, MINE_BAD_INPUT, "listed values are of type text");
    attribute->type = type;
    return attribute_is_ordered(attribute) || !has_bounds(builder->source, attribute) ||
           MINE_FAIL(builder->error, MINE_BAD_INPUT,
                     "a range of texts needs their values in order");
}

static bool set_domain(section_builder *builder, mine_text value)
{
    query_attribute *attribute = builder->attribute;
    if (attribute->type == VALUE_TEXT)
        return MINE_FAIL(builder->error, MINE_BAD_INPUT,
                         "text has no interval: give %.*s another type, or list its values",
                         MINE_TEXT_ARGS(attribute->name));
    size_t dots = 0;
    while (dots < value.length && !text_starts(text_from(value, dots), ".."))
        dots++;
    const mine_text low = text_trim(text_head(value, dots));
    const mine_text high = text_trim(text_from(value, MIN(dots + 2, value.length)));
    if (dots == value.length ||
        (low.length && !value_parse(attribute->type, low, &attribute->lowest)) ||
        (high.length && !value_parse(attribute->type, high, &attribute->highest)) ||
        attribute->lowest > attribute->highest)
        return MINE_FAIL(builder->error, MINE_BAD_INPUT, "'%.*s' is not LOWEST..HIGHEST of type %s",
                         MINE_TEXT_ARGS(value), value_type_name(attribute->type));
    return true;
}

static bool set_operators(section_builder *builder, mine_text list)
{
    builder->attribute->operators = 0;
    while (list.length && !text_is(list, "none")) {
        const mine_text item = text_trim(text_take(&list, ','));
        mine_text left;
        mine_text right;
        comparison sign;
        if (!comparison_split(item, &left, &sign, &right) || left.length || right.length)
            return reject(builder, item, "one of =, <, <=, > and >=");
        builder->attribute->operators |= sign;
    }
    return true;
}

static bool set_output(section_builder *builder, mine_text value)
{
    builder->attribute->hidden = text_is(value, "no");
    return builder->attribute->hidden || text_is(value, "yes") ||
           reject(builder, value, "yes or no");
}

static bool set_wildcard(section_builder *builder, mine_text value)
{
    mine_strings *words = builder->sources->words;
    const uint32_t id =
        decode(builder, value, &value) ? mine_strings_add(words, value, builder->error) : MINE_NONE;
    if (id != MINE_NONE)
        builder->attribute->wildcard = mine_strings_get(words, id);
    return id != MINE_NONE;
}

typedef struct {
    const char *name; /* It starts with "." if an attribute's name goes before it. */
    bool (*set)(section_builder *builder, mine_text value);
    bool is_list;
    bool is_common; /* It may come before the first section. */
} description_key;

/* In the order in which they are applied: each may rely on those above it. */
static const description_key keys[] = {
    {"filter", set_filter, true, false},   {"range", set_range, true, false},
    {"ignore", set_ignore, true, true},    {"opaque", set_opaque, true, true},
    {"paging", set_paging, true, true},    {"mandatory", set_mandatory, true, false},
    {"blank", set_blank, false, false},    {"subqueries", set_subqueries, false, false},
    {".values", set_values, true, false},  {".type", set_type, false, false},
    {".domain", set_domain, false, false}, {".operators", set_operators, false, false},
    {".output", set_output, false, false}, {".wildcard", set_wildcard, false, false},
};

static bool is_key(const description_key *key, mine_text text)
{
    return key->name[0] == '.' ? text_ends_nocase(text, key->name)
                               : text_equal_nocase(text, mine_text_of(key->name));
}

static bool check_key(const section_builder *builder, const description_entry *entries,
                      size_t place)
{
    const description_entry *entry = &entries[place];
    const description_key *key = keys;
    while (key < keys + COUNT_OF(keys) && !is_key(key, entry->key))
        key++;
    if (key == keys + COUNT_OF(keys))
        return reject(builder, entry->key,
                      "a key: try filter, range, mandatory, ignore, opaque, paging, blank, "
                      "subqueries, or NAME.type, .domain, .values, .operators, .output, .wildcard");
    if (!key->is_common && builder->source->name.length == 0)
        return reject(builder, entry->key, "allowed before the first section, such as [/search]");
    if (entry->value.length == 0)
        return reject(builder, entry->key, "followed by a value");
    for (size_t i = 0; i < place && !key->is_list; i++)
        if (text_equal(entries[i].key, entry->key))
            return MINE_FAIL(builder->error, MINE_BAD_INPUT, "'%.*s' is set twice",
                             MINE_TEXT_ARGS(entry->key));
    return true;
}

static bool apply_entry(section_builder *builder, const description_key *key,
                        const description_entry *entry)
{
    if (key->name[0] == '.') {
        mine_text name = text_head(entry->key, entry->key.length - strlen(key->name));
        if (!decode(builder, name, &name))
            return false;
        const uint32_t id = mine_strings_find(builder->source->attribute_names, name);
        if (id == MINE_NONE)
            return reject(builder, name, "an attribute that filter or range names");
        builder->attribute = &builder->source->attributes.items[id];
    }
    if (!key->is_list)
        return key->set(builder, entry->value);
    for (mine_text rest = entry->value; rest.length;) {
        const mine_text item = text_trim(text_take(&rest, ','));
        if (item.length == 0)
            return reject(builder, entry->value, "a list: an item is empty");
        if (!key->set(builder, item))
            return false;
    }
    return true;
}

bool description_apply(mine_sources *sources, query_source *source,
                       const description_entry *entries, size_t count, uint64_t *line,
                       mine_error *error)
{
    section_builder builder = {.sources = sources, .source = source, .error = error};
    size_t faulty = count;
    for (size_t i = 0; i < count && faulty == count; i++)
        if (!check_key(&builder, entries, i))
            faulty = i;
    for (size_t k = 0; k < COUNT_OF(keys); k++)
        for (size_t i = 0; i < count && faulty == count; i++)
            if (is_key(&keys[k], entries[i].key) && !apply_entry(&builder, &keys[k], &entries[i]))
                faulty = i;
    free(builder.buffer.items);
    if (faulty < count)
        *line = entries[faulty].line;
    return faulty == count;
}
