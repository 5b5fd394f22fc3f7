/* Drafting a description from the names and values of a log's parameters. */
#include "base/map.h"
#include "base/text.h"
#include "query/guess.h"

/* A name up to here fits a description's line twice, even if all of it is percent-encoded. */
#define NAME_LIMIT 30
#define PLAIN_NAME_LIMIT 90
/* A parameter in every query is taken to be mandatory only after so many different ones. */
#define MANDATORY_EVIDENCE 10
#define ALL_TYPES ((1U << VALUE_TYPES) - 1)

typedef struct {
    mine_text name;
    uint32_t origin, first_use;
    uint32_t urls, last_object;
    unsigned types; /* A bit for each value_type that all its values are of. */
    bool repeats, has_value;
} parameter_use;

typedef struct {
    mine_strings *origins, *names;
    id_array urls;  /* By origin. */
    id_map use_ids; /* By origin and name. */
    ARRAY(parameter_use) uses;
    query_form form;
} parameter_survey;

static bool survey_field(parameter_survey *survey, uint32_t origin, uint32_t object,
                         form_field field, mine_error *error)
{
    const uint32_t name = mine_strings_add(survey->names, field.name, error);
    const uint32_t next = (uint32_t)survey->uses.count;
    const uint32_t id = name == MINE_NONE
                            ? MINE_NONE
                            : id_map_add(&survey->use_ids, pair_key(origin, name), next, error);
    if (id == MINE_NONE)
        return false;
    const parameter_use unused = {.name = mine_strings_get(survey->names, name),
                                  .origin = origin,
                                  .first_use = next,
                                  .last_object = MINE_NONE,
                                  .types = ALL_TYPES};
    if (id == next && !ARRAY_PUSH(&survey->uses, unused, error))
        return false;
    parameter_use *use = &survey->uses.items[id];
    use->repeats |= use->last_object == object;
    use->urls += use->last_object != object;
    use->last_object = object;
    use->has_value |= field.value.length > 0;
    double value;
    for (value_type type = VALUE_INTEGER; type < VALUE_TYPES && field.value.length; type++)
        if (use->types & 1U << type && !value_parse(type, field.value, &value))
            use->types &= ~(1U << type);
    return true;
}

static bool survey_url(parameter_survey *survey, uint32_t object, mine_text name, mine_error *error)
{
    if (!form_parse(&survey->form, name, error))
        return false;
    const uint32_t origin = mine_strings_add(survey->origins, survey->form.origin, error);
    if (origin == MINE_NONE ||
        (origin == survey->urls.count && !ARRAY_PUSH(&survey->urls, 0, error)))
        return false;
    survey->urls.items[origin]++;
    for (size_t i = 0; i < survey->form.fields.count; i++) {
        const form_field field = survey->form.fields.items[i];
        if (field.name.length && !survey_field(survey, origin, object, field, error))
            return false;
    }
    return true;
}

static bool survey_log(parameter_survey *survey, const mine_log *log, bool assets,
                       mine_error *error)
{
    bool *seen = NEW(bool, mine_strings_count(log->objects), error);
    bool ok = seen != NULL;
    for (uint32_t i = 0; ok && i < log->count; i++) {
        const uint32_t object = log->object[i];
        if (seen[object] || !(log->flags[i] & MINE_IS_REPLAYED))
            continue;
        seen[object] = true;
        const mine_text name = mine_strings_get(log->objects, object);
        ok = !form_is_query(name, assets) || survey_url(survey, object, name, error);
    }
    free(seen);
    return ok;
}

static bool fits_a_line(mine_text name)
{
    bool plain = name.length <= PLAIN_NAME_LIMIT;
    for (size_t i = 0; plain && i < name.length; i++)
        plain = is_letter(name.data[i]) || is_digit(name.data[i]) ||
                (name.data[i] && strchr("_-.]", name.data[i])) || (i > 0 && name.data[i] == '[');
    return plain || name.length <= NAME_LIMIT;
}

static void write_entry(mine_output *output, const char *key, mine_text name, const char *end)
{
    mine_write_string(output, key);
    form_write_word(output, name);
    mine_write_string(output, end);
}

static bool is_bound(const parameter_use *use, mine_text *attribute, const char **sign)
{
    return use->has_value && use->types != 1U << VALUE_TEXT && !use->repeats &&
           fits_a_line(use->name) && guess_role(use->name) == ROLE_PREDICATE &&
           guess_bound(use->name, attribute, sign);
}

static void write_parameter(const parameter_use *use, uint32_t urls, mine_output *output)
{
    const parameter_role role = guess_role(use->name);
    mine_text attribute;
    const char *sign;
    if (role == ROLE_IGNORED)
        return;
    if (!fits_a_line(use->name)) {
        write_entry(output, "; opaque, being too long to list: ", use->name, "\n");
    } else if (role != ROLE_PREDICATE || use->repeats) {
        write_entry(output, "opaque = ", use->name, "\n");
        if (role == ROLE_PAGING)
            write_entry(output, "paging = ", use->name, "\n");
    } else if (is_bound(use, &attribute, &sign)) {
        write_entry(output, "range = ", attribute, " ");
        mine_write_string(output, sign);
        write_entry(output, " ", use->name, "\n");
    } else {
        write_entry(output, "filter = ", use->name, "\n");
        if (use->urls == urls && urls >= MANDATORY_EVIDENCE)
            write_entry(output, "mandatory = ", use->name, "\n");
    }
}

/* Whole bounds do not show that the values between them are whole, so only dates get a type. */
static bool write_types(const parameter_use *uses, size_t count, mine_output *output,
                        mine_error *error)
{
    mine_strings *dates = mine_strings_new(error);
    bool ok = dates != NULL;
    for (size_t i = 0; ok && i < count; i++) {
        mine_text attribute;
        const char *sign;
        if (uses[i].types & 1U << VALUE_DATE && is_bound(&uses[i], &attribute, &sign))
            ok = mine_strings_add(dates, attribute, error) != MINE_NONE;
    }
    for (uint32_t i = 0; ok && i < mine_strings_count(dates); i++)
        write_entry(output, "", mine_strings_get(dates, i), ".type = date\n");
    mine_strings_free(dates);
    return ok;
}

/* Writes nothing for a path that has only ignored parameters, or that no section could name. */
static bool write_section(const parameter_survey *survey, const parameter_use *uses, size_t count,
                          mine_output *output, mine_error *error)
{
    const mine_text origin = mine_strings_get(survey->origins, uses[0].origin);
    const uint32_t urls = survey->urls.items[uses[0].origin];
    bool wanted = false;
    for (size_t i = 0; i < count; i++)
        wanted |= guess_role(uses[i].name) != ROLE_IGNORED;
    if (!wanted || !section_can_name(origin))
        return true;
    mine_writef(output, "\n; Different URLs: %s\n[%.*s]\n", mine_format_count(urls).text,
                MINE_TEXT_ARGS(origin));
    for (size_t i = 0; i < count; i++)
        write_parameter(&uses[i], urls, output);
    return write_types(uses, count, output, error);
}

static int compare_uses(const void *left, const void *right)
{
    const parameter_use *a = left;
    const parameter_use *b = right;
    const int order = compare_ids(&a->origin, &b->origin);
    return order ? order : compare_ids(&a->first_use, &b->first_use);
}

static bool write_draft(parameter_survey *survey, mine_output *output, mine_error *error)
{
    mine_write_string(output,
                      "; A draft, guessed from names and values: check it against the site. See\n"
                      "; mine-source(5). A filter must select rows by a value that answers show.\n"
                      "; What is not listed is opaque.\n"
                      "ignore = " TRACKING_PARAMETERS "\n");
    parameter_use *uses = survey->uses.items;
    if (survey->uses.count > 1)
        qsort(uses, survey->uses.count, sizeof *uses, compare_uses);
    for (size_t start = 0, end = 0; start < survey->uses.count; start = end) {
        while (end < survey->uses.count && uses[end].origin == uses[start].origin)
            end++;
        if (!write_section(survey, &uses[start], end - start, output, error))
            return false;
    }
    return mine_output_check(output, error);
}

bool mine_query_suggest(const mine_log *log, bool assets, mine_output *output,
                        const mine_runtime *runtime, mine_error *error)
{
    parameter_survey survey = {.origins = mine_strings_new(error),
                               .names = mine_strings_new(error)};
    const bool ok = survey.origins && survey.names && survey_log(&survey, log, assets, error) &&
                    write_draft(&survey, output, error);
    if (ok && survey.uses.count == 0)
        mine_note(runtime, MINE_WARNING, "the log has no query with a named parameter");
    mine_strings_free(survey.origins);
    mine_strings_free(survey.names);
    free(survey.urls.items);
    id_map_clear(&survey.use_ids);
    free(survey.uses.items);
    form_clear(&survey.form);
    return ok;
}
