#include "query/predicates.h"

#include <math.h>

#include "base/text.h"

static bool find_parameter(const mine_sources *sources, query_source *source, form_field field,
                           query_parameter *parameter, mine_error *error)
{
    if (field.nameless || field.name.length == 0) {
        /* A bare word may be described as a parameter, but has no value to filter by. Only an
         * undescribed one can be assumed to be a value of the attribute with no name. */
        *parameter = source_parameter(sources, source, field.nameless ? field.value : field.name);
        if (parameter->role == ROLE_PREDICATE)
            parameter->role = ROLE_OPAQUE;
        if (parameter->role != ROLE_UNKNOWN || !field.nameless)
            return true;
    }
    *parameter = source_parameter(sources, source, field.name);
    if (parameter->role != ROLE_UNKNOWN || !sources->assume_filters || source->relation)
        return true;
    if (!source_assume_filter(source, field.name, error))
        return false;
    *parameter = source_parameter(sources, source, field.name);
    return true;
}

static bool add_predicate(parsed_url *url, query_source *source, query_parameter parameter,
                          mine_text text, mine_error *error)
{
    query_attribute *attribute = &source->attributes.items[parameter.attribute];
    if ((text.length == 0 && source->blank_is_any) ||
        (attribute->wildcard.data && text_equal(text, attribute->wildcard)))
        return true;
    double value;
    if (!attribute_value(attribute, text, &value, error))
        return false;
    url->faulty |= isnan(value) != 0;
    url->translated |= !(attribute->operators & parameter.sign);
    return url->faulty || attribute_restrict(attribute, parameter.sign, value, &url->box, error);
}

static int compare_fields(const void *left, const void *right)
{
    const sorted_field *a = left;
    const sorted_field *b = right;
    int order = text_compare(a->field.name, b->field.name);
    /* The order of "sort=a&sort=b" is its meaning. */
    if (order == 0 && (a->field.name.length == 0 || a->role < ROLE_OPAQUE))
        order = text_compare(a->field.value, b->field.value);
    return order ? order : compare_ids(&a->place, &b->place);
}

/* Lengths go in front, since decoded text may hold any separator. */
static bool add_to_key(byte_array *key, mine_text text, bool mark, mine_error *error)
{
    const uint32_t head = (uint32_t)text.length * 2 + mark;
    return bytes_append(key, (mine_text){(const char *)&head, sizeof head}, error) &&
           bytes_append(key, text, error);
}

static bool build_key(parsed_url *url, mine_error *error)
{
    size_t count = 0;
    for (size_t i = 0; i < url->fields.count; i++)
        if (url->faulty || url->fields.items[i].role != ROLE_PREDICATE)
            url->fields.items[count++] = url->fields.items[i];
    if (count > 1)
        qsort(url->fields.items, count, sizeof url->fields.items[0], compare_fields);
    url->key.count = 0;
    if (!add_to_key(&url->key, url->form.origin, url->faulty, error))
        return false;
    for (size_t i = 0; i < count; i++) {
        const form_field field = url->fields.items[i].field;
        if (!add_to_key(&url->key, field.name, field.nameless, error) ||
            !add_to_key(&url->key, field.value, false, error))
            return false;
    }
    /* No field starts like this, so whatever is appended cannot be taken for one. */
    return bytes_append(&url->key, TEXT("\xff\xff\xff\xff"), error);
}

bool predicates_parse(parsed_url *url, mine_sources *sources, mine_text name, mine_error *error)
{
    if (!form_parse(&url->form, name, error))
        return false;
    url->source = sources_find(sources, &url->form);
    url->box.count = url->fields.count = 0;
    url->paged = url->faulty = url->translated = false;
    query_source *source = sources->list.items[url->source];
    for (uint32_t i = 0; i < url->form.fields.count; i++) {
        const form_field field = url->form.fields.items[i];
        query_parameter parameter;
        if (!find_parameter(sources, source, field, &parameter, error))
            return false;
        const sorted_field kept = {field, parameter.role, i};
        if (parameter.role != ROLE_IGNORED && !ARRAY_PUSH(&url->fields, kept, error))
            return false;
        url->paged |= parameter.role == ROLE_PAGING;
        if (parameter.role == ROLE_PREDICATE &&
            !add_predicate(url, source, parameter, field.value, error))
            return false;
    }
    url->faulty |= box_is_empty(box_of(&url->box));
    const condition nothing = {.low = 1, .high = 0};
    return (!url->faulty || box_assign(&url->box, (query_box){&nothing, 1}, error)) &&
           build_key(url, error);
}

void predicates_clear(parsed_url *url)
{
    form_clear(&url->form);
    free(url->box.items);
    free(url->key.items);
    free(url->fields.items);
    *url = (parsed_url){0};
}
