#include "log/names.h"

#include "log/scan.h"
#include "log/vocabulary.h"

#define NESTED_PENALTY 128

mine_text names_normalise(mine_text name, char buffer[NAME_LIMIT])
{
    size_t length = 0;
    if (name.length > NAME_LIMIT)
        return TEXT("");
    for (size_t i = 0; i < name.length; i++) {
        const char byte = name.data[i];
        buffer[length] = to_lower(byte);
        length += is_letter(byte) || is_digit(byte) || (unsigned char)byte >= 0x80;
    }
    return (mine_text){buffer, length};
}

/* Adds the name if it is new. The pointer is valid until the next call. */
static name_meaning *define(field_names *names, mine_text name, mine_error *error)
{
    const uint32_t id = mine_strings_add(names->names, name, error);
    if (id == MINE_NONE ||
        (id == names->meanings.count && !ARRAY_PUSH(&names->meanings, (name_meaning){0}, error)))
        return NULL;
    return &names->meanings.items[id];
}

/* Adds what `given` says to each name in the list, with ranks that fall. */
static bool define_all(field_names *names, const char *list, name_meaning given, mine_error *error)
{
    uint8_t rank = RANK_CHOSEN;
    for (mine_text rest = mine_text_of(list); rest.length;) {
        name_meaning *meaning = define(names, take_word(&rest), error);
        if (!meaning)
            return false;
        if (given.field != FIELD_NONE)
            *meaning = (name_meaning){.field = given.field, .rank = --rank};
        meaning->dialect |= given.dialect;
        meaning->is_aside |= given.is_aside;
    }
    return true;
}

static log_field field_labelled(mine_text label)
{
    for (log_field field = FIELD_TIME; field < FIELD_COUNT; field++)
        if (vocabulary[field].label && text_is(text_trim(label), vocabulary[field].label))
            return field;
    return FIELD_NONE;
}

bool names_is_list(mine_text text)
{
    return text_holds(text, '=') && find_either(text, '%', '$') == text.length;
}

static bool are_rivals(log_field a, log_field b)
{
    const bool durations = MIN(a, b) >= FIELD_ORIGIN_SECONDS && MAX(a, b) <= FIELD_DURATION;
    return a == b || durations || (MIN(a, b) == FIELD_URL && MAX(a, b) == FIELD_PATH);
}

static bool define_chosen(field_names *names, mine_text pair, mine_error *error)
{
    const mine_text label = text_take(&pair, '=');
    const log_field field = field_labelled(label);
    if (field == FIELD_NONE)
        return MINE_FAIL(error, MINE_BAD_USAGE,
                         "'%.*s' is not one of time, date, client, forwarded-for, request, method, "
                         "url, path, query, status, bytes, host, referrer, agent, cache, duration, "
                         "duration-ms, duration-us, object-bytes and content-type",
                         MINE_TEXT_ARGS(label));
    /* The usual names stand down, so that a misspelt choice shows as a missing field. */
    for (size_t i = 0; i < names->meanings.count; i++) {
        name_meaning *meaning = &names->meanings.items[i];
        if (are_rivals(meaning->field, field) && meaning->rank != RANK_CHOSEN)
            meaning->field = meaning->rank = 0;
    }
    names->chosen[field] = true;
    if (text_is(text_trim(pair), "-")) {
        names->drops_host |= field == FIELD_HOST;
        return true;
    }
    char buffer[NAME_LIMIT];
    const mine_text name = names_normalise(pair, buffer);
    if (name.length == 0)
        return MINE_FAIL(error, MINE_BAD_USAGE, "'%.*s' needs a name of up to %d bytes",
                         MINE_TEXT_ARGS(label), NAME_LIMIT);
    names->has_numbers |= count_digits(name) == name.length;
    name_meaning *meaning = define(names, name, error);
    if (meaning) {
        meaning->field = (uint8_t)field;
        meaning->rank = RANK_CHOSEN;
    }
    return meaning != NULL;
}

bool names_load(field_names *names, mine_text chosen, mine_error *error)
{
    names->names = mine_strings_new(error);
    bool ok = names->names != NULL;
    for (uint8_t field = FIELD_TIME; ok && field < FIELD_COUNT; field++)
        ok = define_all(names, vocabulary[field].usual, (name_meaning){.field = field}, error);
    for (uint8_t dialect = 0; ok && dialect < DIALECT_COUNT; dialect++)
        ok = define_all(names, dialect_marks[dialect], (name_meaning){.dialect = dialect}, error);
    ok = ok && define_all(names, misleading_names, (name_meaning){0}, error) &&
         define_all(names, aside_names, (name_meaning){.is_aside = true}, error);
    while (ok && chosen.length)
        ok = define_chosen(names, text_take(&chosen, ','), error);
    return ok;
}

void names_free(field_names *names)
{
    mine_strings_free(names->names);
    free(names->meanings.items);
}

static const name_meaning *find_whole(const field_names *names, mine_text name)
{
    char buffer[NAME_LIMIT];
    const uint32_t id = mine_strings_find(names->names, names_normalise(name, buffer));
    return id == MINE_NONE ? NULL : &names->meanings.items[id];
}

static bool ends_with_type(mine_text name)
{
    return name.length > 2 && name.data[name.length - 2] == '_' &&
           text_holds(TEXT("sdtgb"), name.data[name.length - 1]);
}

name_meaning names_find(const field_names *names, mine_text name)
{
    const name_meaning *found = find_whole(names, name);
    if (!found && ends_with_type(name))
        found = find_whole(names, text_head(name, name.length - 2));
    if (found)
        return *found;
    while (!found && name.length <= NAME_LIMIT && text_holds(name, '.')) {
        const name_meaning *outer = find_whole(names, text_take(&name, '.'));
        if (outer && outer->is_aside)
            break;
        found = find_whole(names, name);
    }
    name_meaning meaning = found ? *found : (name_meaning){0};
    if (meaning.rank)
        meaning.rank -= NESTED_PENALTY;
    return meaning;
}
