#include "log/wrapper/array.h"

#include "log/wrapper/json_scan.h"
#include "log/wrapper/wrapper.h"

/* The first byte inside an array's brackets, or NUL. */
static char first_item(mine_text text)
{
    if (!text_starts(text, "["))
        return '\0';
    while (take_char(&text, '['))
        json_skip_blanks(&text);
    return (char)(text.length ? text.data[0] : '[');
}

static bool holds_records(mine_text text)
{
    const char first = first_item(text);
    return first == '{' || (first == ']' && !text_starts(text, "[] "));
}

/* A request may have "events" or "data" of its own, but it hardly starts with them. */
static bool is_records_key(mine_text key, mine_text array, bool is_first)
{
    if (text_equal_nocase(key, TEXT("records")) || text_is(key, "logEvents") ||
        (text_is(key, "results") && text_holds_string(text_head(array, 64), "\"field\"")))
        return true;
    for (mine_text names = TEXT("events entries logs items results value data");
         is_first && names.length;)
        if (text_equal(take_word(&names), key))
            return true;
    return false;
}

/* Takes an object's members up to its array of records, and that array's bracket. */
static bool enter_holder(mine_text *text)
{
    mine_text rest = *text;
    mine_text key;
    mine_text value;
    if (!take_char(&rest, '{'))
        return false;
    for (bool is_first = true; json_take_key(&rest, &key); is_first = false) {
        if (holds_records(rest) && is_records_key(key, rest, is_first)) {
            *text = text_from(rest, 1);
            return true;
        }
        if (!json_take_value(&rest, &value))
            return false;
        json_skip_blanks(&rest);
        take_char(&rest, ',');
    }
    return false;
}

bool array_starts(mine_text text)
{
    json_skip_blanks(&text);
    return holds_records(text) || text_starts(text, "[[[") || enter_holder(&text);
}

bool indented_starts(mine_text text)
{
    json_skip_blanks(&text);
    return take_char(&text, '{') && text_trim(text_take(&text, '\n')).length == 0;
}

static void skip_separators(mine_text *rest)
{
    do
        json_skip_blanks(rest);
    while (take_char(rest, ',') || take_prefix(rest, "\xef\xbb\xbf"));
}

/* Goes past a bracket, or past one of a holder's other members, if the text has the whole of it. */
static bool pass_structure(array_walk *walk, mine_text *rest)
{
    if (walk->in_array) {
        walk->in_array = !take_char(rest, ']');
        return !walk->in_array;
    }
    if (!walk->in_holder) {
        walk->in_holder = enter_holder(rest);
        walk->in_array = walk->in_holder || (holds_records(*rest) && take_char(rest, '['));
        return walk->in_array;
    }
    mine_text after = *rest;
    mine_text key;
    mine_text value;
    if (take_char(rest, '}')) {
        walk->in_holder = false;
        return true;
    }
    if (!json_take_key(&after, &key))
        return false;
    if (holds_records(after) && is_records_key(key, after, false))
        walk->in_array = take_char(&after, '[');
    else if (!json_take_value(&after, &value))
        return false;
    *rest = after;
    return true;
}

/* What is no JSON is taken up to the end of its line, for the formats to judge. Gives false if
 * more text could change the record. */
static bool take_record(const array_walk *walk, mine_text *rest, mine_text *record)
{
    mine_text after = *rest;
    if (walk->in_holder && !walk->in_array) {
        if (json_take_key(&after, record))
            json_take_value(&after, record);
    } else if (walk->in_array || rest->data[0] == '{' || first_item(*rest) == '[') {
        return json_take_value(rest, record) || rest->length > 0;
    }
    *record = text_head(*rest, text_find(*rest, '\n'));
    *rest = text_from(*rest, record->length);
    return rest->length > 0 && after.length > 0;
}

array_step array_next(array_walk *walk, mine_text *rest, bool at_end, mine_text *record)
{
    do
        skip_separators(rest);
    while (rest->length && pass_structure(walk, rest));
    if (rest->length == 0) {
        if (!at_end || !(walk->in_array || walk->in_holder))
            return ARRAY_NEEDS_MORE;
        *walk = (array_walk){0};
        return ARRAY_CUT_OFF;
    }
    mine_text after = *rest;
    const bool is_settled = take_record(walk, &after, record);
    if (!is_settled && !at_end)
        return ARRAY_NEEDS_MORE;
    /* The record is rejected, so the array need not be as well. */
    if (!is_settled || !walk->in_array)
        *walk = (array_walk){0};
    *rest = after;
    return ARRAY_RECORD;
}

peel_result peel_array(peeling *state, wrapped_line *line)
{
    (void)state;
    if (text_is(text_trim(line->text), "[") || text_is(text_trim(line->text), "]"))
        return PEELED_DIRECTIVE;
    if (!array_starts(line->text))
        return PEELED_NOTHING;
    peel_to(line, WRAPPER_ARRAY, line->text);
    return PEELED_RECORDS;
}
