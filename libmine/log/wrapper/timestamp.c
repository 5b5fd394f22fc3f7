/* A bare time, as from kubectl logs --timestamps, docker logs -t, CloudWatch's export and ts(1). */
#include "log/wrapper/bare.h"
#include "log/wrapper/wrapper.h"

/* In the shape, 0 stands for any digit. */
ALWAYS_INLINE bool take_shape(mine_text *rest, const char *shape)
{
    const size_t length = strlen(shape);
    if (rest->length < length)
        return false;
#pragma GCC unroll 10
    for (size_t i = 0; i < length; i++)
        if (shape[i] == '0' ? !is_digit(rest->data[i]) : rest->data[i] != shape[i])
            return false;
    *rest = text_from(*rest, length);
    return true;
}

static bool take_clock(mine_text *rest)
{
    if (!take_shape(rest, "00:00:00"))
        return false;
    if (take_char(rest, '.') || take_shape(rest, ",000"))
        *rest = text_from(*rest, count_digits(*rest));
    return true;
}

static void take_zone(mine_text *rest)
{
    mine_text after = *rest;
    take_char(&after, ' ');
    if (take_char(rest, 'Z'))
        return;
    if (take_prefix(&after, "UTC") || ((take_char(&after, '+') || take_char(&after, '-')) &&
                                       (take_shape(&after, "00:00") || take_shape(&after, "0000"))))
        *rest = after;
}

static bool take_iso_time(mine_text *rest)
{
    if (rest->length < 19 || rest->data[4] != '-' || !take_shape(rest, "0000-00-00") ||
        !(take_char(rest, 'T') || take_char(rest, ' ')) || !take_clock(rest))
        return false;
    take_zone(rest);
    return true;
}

/* Fluentd puts its tag between two tabs. With further tabs, the time is a table's first cell. */
static bool take_tabs(mine_text *rest)
{
    if (!take_char(rest, '\t'))
        return false;
    mine_text after_tag = text_from(*rest, name_length(*rest, ""));
    if (take_char(&after_tag, '\t') && text_starts(after_tag, "{\""))
        *rest = after_tag;
    return !text_holds(*rest, '\t');
}

bool take_iso_stamp(mine_text *rest, mine_text *stamp)
{
    mine_text after = *rest;
    if (!take_iso_time(&after))
        return false;
    const mine_text whole = text_between(rest->data, after.data);
    /* PM2 adds a colon. */
    if (after.length && !take_char(&after, ' ') && !take_prefix(&after, ": ") && !take_tabs(&after))
        return false;
    *stamp = whole;
    *rest = after;
    return true;
}

/* journalctl names the month in the user's language. */
bool take_month_stamp(mine_text *rest)
{
    mine_text after = *rest;
    if (after.length == 0 || !is_letter(after.data[0]) || take_word(&after).length > 6)
        return false;
    const bool has_weekday = after.length > 3 && is_letter(after.data[0]) && after.data[3] == ' ';
    if (has_weekday)
        take_word(&after);
    const mine_text day = take_word(&after);
    if (day.length > 2 || count_digits(day) < day.length)
        return false;
    const bool year_first = take_shape(&after, "0000 ");
    if (!take_clock(&after) || (after.length && !take_char(&after, ' ')))
        return false;
    if (has_weekday && !year_first)
        take_shape(&after, "0000 ");
    *rest = after;
    return true;
}

/* Envoy's lines start so too, but go on with a quote. */
static bool take_bracketed_stamp(mine_text *rest, mine_text *stamp)
{
    mine_text after = *rest;
    if (!take_char(&after, '[') || !take_iso_time(&after))
        return false;
    const mine_text whole = text_between(rest->data + 1, after.data);
    if (!take_prefix(&after, "] ") || text_starts(after, "\""))
        return false;
    *stamp = whole;
    *rest = after;
    return true;
}

/* Several formats start with Unix time, so it is a prefix only before those that cannot. */
static bool take_unix_stamp(mine_text *rest, mine_text *stamp)
{
    if (count_digits(*rest) < 10)
        return false;
    mine_text after = text_from(*rest, count_digits(*rest));
    if (take_char(&after, '.'))
        after = text_from(after, count_digits(after));
    const mine_text whole = text_between(rest->data, after.data);
    if (!take_char(&after, ' ') || after.length == 0)
        return false;
    mine_text words = after;
    take_word(&words);
    if (after.data[0] != '{' && !text_starts(words, "- ") && !starts_with_virtual_host(after))
        return false;
    *stamp = whole;
    *rest = after;
    return true;
}

peel_result peel_timestamp(peeling *state, wrapped_line *line)
{
    (void)state;
    mine_text rest = line->text;
    if (!take_iso_stamp(&rest, &line->time) && !take_month_stamp(&rest) &&
        !take_bracketed_stamp(&rest, &line->time) && !take_unix_stamp(&rest, &line->time))
        return PEELED_NOTHING;
    peel_to(line, WRAPPER_TIMESTAMP, rest);
    return PEELED_PREFIX;
}
