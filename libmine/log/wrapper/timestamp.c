/* A bare time, as from kubectl logs --timestamps, docker logs -t, CloudWatch's export and ts(1). */
#include "log/format/times.h"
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

bool take_iso_stamp(mine_text *rest, mine_text *stamp)
{
    mine_text after = *rest;
    if (after.length < 19 || after.data[4] != '-' || !take_shape(&after, "0000-00-00") ||
        !(take_char(&after, 'T') || take_char(&after, ' ')) || !take_clock(&after))
        return false;
    take_zone(&after);
    const mine_text whole = text_between(rest->data, after.data);
    /* PM2 adds a colon. With further tabs, the time is a table's first cell. */
    if (after.length && !take_char(&after, ' ') && !take_prefix(&after, ": ") &&
        (!take_char(&after, '\t') || text_holds(after, '\t')))
        return false;
    *stamp = whole;
    *rest = after;
    return true;
}

bool take_month_stamp(mine_text *rest)
{
    mine_text after = *rest;
    if (after.length < 14 || after.data[3] != ' ' || !is_letter(after.data[0]))
        return false;
    if (is_letter(after.data[4]))
        take_word(&after);
    if (!month_from_name(take_word(&after)) || !count_digits(take_word(&after)))
        return false;
    const bool year_first = take_shape(&after, "0000 ");
    if (!take_clock(&after) || (after.length && !take_char(&after, ' ')))
        return false;
    if (!year_first && is_letter(rest->data[4]))
        take_shape(&after, "0000 ");
    *rest = after;
    return true;
}

peel_result peel_timestamp(peeling *state, wrapped_line *line)
{
    (void)state;
    mine_text rest = line->text;
    if (!take_iso_stamp(&rest, &line->time) && !take_month_stamp(&rest))
        return PEELED_NOTHING;
    peel_to(line, WRAPPER_TIMESTAMP, rest);
    return PEELED_PREFIX;
}
