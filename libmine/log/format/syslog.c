#include "log/format/syslog.h"

#include "log/format/times.h"
#include "log/format/values.h"

static bool starts_with_iso_time(mine_text text)
{
    return text.length > 19 && text.data[4] == '-' && text.data[10] == 'T' &&
           count_digits(text) == 4;
}

/* "Mar  8 23:59:58", perhaps with a year, or an ISO 8601 time. */
static bool take_stamp(mine_text *rest)
{
    if (starts_with_iso_time(*rest))
        return take_word(rest).length > 0;
    if (rest->length < 16 || rest->data[3] != ' ' || !month_from_name(take_word(rest)) ||
        !count_digits(take_word(rest)))
        return false;
    if (count_digits(*rest) == 4)
        take_word(rest);
    return text_holds(take_word(rest), ':');
}

static bool starts_with_client(mine_text text)
{
    const mine_text word = take_word(&text);
    return text_starts(text, "- - ") && value_is_address(word);
}

/* RFC 3164 has an optional host and then "tag:", which some leave out or leave bare. Kubernetes has
 * "stdout F". */
static bool take_origin(mine_text *rest)
{
    if (take_prefix(rest, "stdout F ") || take_prefix(rest, "stderr F ") ||
        text_ends_with(take_word(rest), ':') || starts_with_client(*rest))
        return true;
    const mine_text tag = take_word(rest);
    return text_ends_with(tag, ':') || (!text_holds(tag, '.') && starts_with_client(*rest));
}

/* RFC 5424, after its version: time, host, program, process, message id, structured data. */
static bool take_modern_header(mine_text *rest)
{
    for (int i = 0; i < 5; i++)
        take_word(rest);
    if (take_prefix(rest, "- "))
        return true;
    while (take_char(rest, '[')) {
        bool quoted = false;
        size_t i = 0;
        for (; i < rest->length && (quoted || rest->data[i] != ']'); i++) {
            quoted ^= rest->data[i] == '"';
            i += rest->data[i] == '\\';
        }
        *rest = text_from(*rest, MIN(i + 1, rest->length));
    }
    return take_char(rest, ' ');
}

mine_text syslog_message(mine_text line)
{
    mine_text rest = line;
    uint64_t priority;
    if (take_char(&rest, '<') && !(take_number(&rest, &priority) && take_char(&rest, '>')))
        return line;
    const bool modern = rest.length < line.length && take_prefix(&rest, "1 ");
    if (modern ? !take_modern_header(&rest) : !(take_stamp(&rest) && take_origin(&rest)))
        return line;
    skip_spaces(&rest);
    return rest;
}
