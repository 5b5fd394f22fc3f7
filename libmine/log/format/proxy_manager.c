/* Nginx Proxy Manager. Its short form lacks the parts in parentheses:
 *
 *     [time] (verdict upstream_status) status - method scheme host "URL" [Client address]
 *     [Length bytes] [Gzip ratio] ([Sent-to server]) "agent" "referrer"
 */
#include "log/format/fields.h"
#include "log/format/values.h"

static mine_text take_last_word(mine_text *words)
{
    *words = text_trim(*words);
    size_t start = words->length;
    while (start && words->data[start - 1] != ' ')
        start--;
    const mine_text word = text_from(*words, start);
    words->length = start;
    return word;
}

static line_kind parse_proxy_manager(line_parser *parser, mine_text line, mine_request *request)
{
    static const log_field backwards[] = {FIELD_HOST, FIELD_NONE, FIELD_METHOD, FIELD_NONE,
                                          FIELD_STATUS};
    static const char *const foreign = "it does not have a [time], a \"URL\" and a [Client]";
    mine_text rest = line;
    if (!take_char(&rest, '['))
        return foreign_line(parser, foreign, line);
    field_values values = {.of[FIELD_TIME] = text_take(&rest, ']')};
    mine_text words = text_head(rest, text_find(rest, '"'));
    rest = text_from(rest, words.length);
    values.of[FIELD_URL] = value_take_quoted(parser, &rest);
    if (!text_starts(rest, "[Client "))
        return foreign_line(parser, foreign, line);
    for (size_t i = 0; i < COUNT_OF(backwards); i++)
        values.of[backwards[i]] = take_last_word(&words);
    skip_spaces(&words);
    values.of[FIELD_CACHE] = take_word(&words);
    for (; take_char(&rest, '['); skip_spaces(&rest)) {
        const mine_text name = take_word(&rest);
        const log_field field = text_is(name, "Client")   ? FIELD_CLIENT
                                : text_is(name, "Length") ? FIELD_BYTES
                                                          : FIELD_NONE;
        values.of[field] = text_take(&rest, ']');
        /* An IPv6 server has brackets of its own. */
        if (text_starts(values.of[field], "["))
            text_take(&rest, ']');
    }
    values.of[FIELD_AGENT] = value_take_quoted(parser, &rest);
    values.of[FIELD_REFERRER] = value_take_quoted(parser, &rest);
    return fields_to_request(parser, &values, request);
}

const log_format proxy_manager_format = {"Nginx Proxy Manager", parse_proxy_manager, NULL};
