/* Reads lines by the template that the user gave. A value runs to the first place where the fixed
 * text after it stands; if the rest then does not fit, it runs on to the next. */
#include <stdio.h>

#include "log/format/fields.h"
#include "log/format/times.h"

#define RETRY_LIMIT 256 /* A line. It keeps the time linear in the line's length. */
#define CAUSE_SIZE 96

typedef struct {
    line_parser *parser;
    const line_template *template;
    field_values values;
    uint32_t retries;
    size_t furthest; /* The last item that was reached, and the text that it was given. */
    mine_text unmatched;
} line_match;

static bool is_word(mine_text value)
{
    for (size_t i = 0; i < value.length; i++)
        if (is_space(value.data[i]) && (i == 0 || value.data[i - 1] != ','))
            return false;
    return true;
}

static bool fits(const line_match *match, const template_item *item, mine_text value)
{
    mine_time time;
    if (item->meaning.field == FIELD_STATUS && value.length != 3 && value.length > 1)
        return false;
    if (item->shape == SHAPE_NUMBER)
        return is_absent(value) || count_digits(value) == value.length;
    if (item->shape == SHAPE_TIME && item->meaning.field == FIELD_TIME && !item->quoted &&
        !text_holds(text_head(value, 3), ':'))
        return time_read(match->parser, value, &time) != LINE_REJECT;
    if (item->shape != SHAPE_WORD || item->quoted)
        return true;
    return is_word(value) && (item->meaning.field == FIELD_URL || !text_ends_with(value, ','));
}

/* How far a value reaches at least, where the text after it could also stand inside it. */
static size_t least_length(const template_item *item, mine_text rest)
{
    if (item->quoted || !text_starts(item->literal, " ") || text_starts(rest, "- "))
        return 0;
    mine_text after = rest;
    for (uint32_t i = 0; i < item->spaces; i++)
        take_word(&after);
    return rest.length - after.length;
}

/* The next place from `from` on where the item's value may end, or SIZE_MAX. */
static size_t find_end(const line_match *match, size_t index, mine_text rest, size_t from)
{
    const template_item *item = &match->template->items[index];
    if (from > rest.length)
        return SIZE_MAX;
    if (item->literal.length == 0 && index + 1 == match->template->count)
        return rest.length;
    const mine_text sought = item->literal;
    if (sought.length == 0) {
        /* A URL follows at once. It starts with a slash, or is an unset "-". */
        const size_t end = from + find_either(text_from(rest, from), '/', ' ');
        if (end < rest.length && rest.data[end] == '/')
            return end;
        return end > from && rest.data[end - 1] == '-' ? end - 1 : SIZE_MAX;
    }
    for (bool escaped = false; item->quoted && from < rest.length; from++) {
        from += find_closing_quote(text_from(rest, from), &escaped);
        if (text_equal(text_head(text_from(rest, from), sought.length), sought))
            return from;
    }
    if (item->quoted)
        return SIZE_MAX;
    const char *found = memmem(rest.data + from, rest.length - from, sought.data, sought.length);
    return found ? (size_t)(found - rest.data) : SIZE_MAX;
}

static void keep_value(line_match *match, const template_item *item, mine_text value)
{
    line_parser *parser = match->parser;
    if (item->meaning.field != FIELD_NONE && text_holds(value, '\\')) {
        value = match->template->json_escapes ? scratch_unescape_json(parser->scratch, value)
                                              : scratch_unescape(parser->scratch, value);
        parser->has_controls = true;
    }
    match->values.of[item->meaning.field] = value;
}

static bool match_from(line_match *match, size_t index, mine_text rest)
{
    if (index >= match->furthest) {
        match->furthest = index;
        match->unmatched = rest;
    }
    if (index == match->template->count)
        return text_trim(rest).length == 0;
    const template_item *item = &match->template->items[index];
    for (size_t end = least_length(item, rest); match->retries < RETRY_LIMIT; end++) {
        end = find_end(match, index, rest, end);
        if (end == SIZE_MAX)
            return false;
        const mine_text value = text_head(rest, end);
        if (fits(match, item, value) &&
            match_from(match, index + 1, text_from(rest, end + item->literal.length))) {
            keep_value(match, item, value);
            return true;
        }
        match->retries++;
        /* Servers escape the quotes in a value, so the first that is not escaped is its end. */
        if (item->quoted)
            return false;
    }
    return false;
}

static line_kind explain(const line_match *match)
{
    line_parser *parser = match->parser;
    if (match->furthest == match->template->count)
        return reject_line(parser, "it goes on after the end of --log-format", match->unmatched);
    char *cause = scratch_take(parser->scratch, CAUSE_SIZE);
    const template_item *item = &match->template->items[match->furthest];
    if (cause)
        snprintf(cause, CAUSE_SIZE, "--log-format expects %.*s%.*s at",
                 MINE_TEXT_ARGS(text_head(item->source, 40)),
                 MINE_TEXT_ARGS(text_trim(text_head(item->literal, 16))));
    return reject_line(parser, cause ? cause : "",
                       match->unmatched.length ? match->unmatched : TEXT("its end"));
}

static line_kind parse_template(line_parser *parser, mine_text line, mine_request *request)
{
    line_match match = {.parser = parser, .template = parser->rules->template};
    const mine_text opening = match.template->opening;
    if (!text_equal(text_head(line, opening.length), opening))
        return reject_line(parser, "it does not start as --log-format does", line);
    if (parser->layout.date_order == MINE_ORDER_UNKNOWN)
        parser->layout.date_order = match.template->date_order;
    if (!match_from(&match, 0, text_from(line, opening.length)))
        return explain(&match);
    return fields_to_request(parser, &match.values, request);
}

const log_format template_format = {"--log-format", parse_template, NULL};
