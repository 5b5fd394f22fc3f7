/* HAProxy's httplog and httpslog:
 *
 *     client:port [time] frontend backend/server TR/Tw/Tc/Tr/Ta status bytes cookie cookie state
 *     connections queues [{request headers}] [{reply headers}] "request" [more]
 */
#include "log/format/extras.h"
#include "log/format/format.h"
#include "log/format/times.h"
#include "log/format/values.h"
#include "log/format/verdict.h"

#define TIMER_COUNT 5

/* The server's time is the fourth, or -1 where none answered. A TCP log has only three. */
static bool read_timers(mine_text timers, mine_request *request)
{
    mine_text timer[TIMER_COUNT];
    for (size_t i = 0; i < TIMER_COUNT; i++)
        timer[i] = text_take(&timers, '/');
    take_char(&timer[4], '+');
    if (!value_read_duration(timer[3], MILLISECOND, request))
        value_read_duration(timer[4], MILLISECOND, request);
    return timer[4].length > 0;
}

/* The configuration says which headers are captured, so here only their looks can. */
static void read_captures(line_parser *parser, mine_text captures, mine_request *request)
{
    while (captures.length) {
        const mine_text value = text_take(&captures, '|');
        if (text_starts(value, "http") && text_holds(value, '/'))
            request->referrer = value;
        else if (value_first_address(value).length)
            parser->forwarded = value;
        else if (looks_like_host(value) && text_starts(request->url, "/"))
            request->host = value;
        else if (verdict_of_word(value))
            request->cache = verdict_of_word(value);
        else if (looks_like_content_type(value))
            request->content_type = value;
        else if (text_holds(value, '/') && is_letter(value.data[0]))
            request->agent = value;
    }
}

static line_kind parse_haproxy(line_parser *parser, mine_text line, mine_request *request)
{
    mine_text rest = line;
    const mine_text client = take_word(&rest);
    const mine_text stamp = take_word(&rest);
    if (!text_holds(client, ':') || !text_ends_with(stamp, ']') || !text_starts(stamp, "[") ||
        text_find(stamp, '/') != 3 || text_starts(rest, "\""))
        return foreign_line(parser, "it does not start with client:port [time]", line);
    const line_kind timed = time_read(parser, stamp, &request->time);
    if (timed != LINE_REQUEST)
        return timed;
    request->client = value_before_port(client);
    take_word(&rest);
    const mine_text server = take_word(&rest);
    if (!read_timers(take_word(&rest), request))
        return text_holds(rest, '"') ? foreign_line(parser, "it has no five timers", line)
                                     : LINE_NON_REQUEST;
    const mine_text status = take_word(&rest);
    if (!text_is(status, "-1") && !value_read_status(status, &request->status))
        return reject_line(parser, "the status is not a number up to 999", status);
    take_char(&rest, '+');
    const mine_text size = take_word(&rest);
    if (!value_read_size(size, &request->bytes))
        return reject_line(parser, "the size is not a number", size);

    /* A quote or a brace in a captured header is encoded. */
    mine_text middle = text_head(rest, text_find(rest, '"'));
    rest = text_from(rest, middle.length);
    if (rest.length == 0)
        return reject_line(parser, "it has no \"request\"", line);
    value_read_request(value_take_quoted(parser, &rest), request);
    for (text_take(&middle, '{'); middle.length; text_take(&middle, '{'))
        read_captures(parser, text_take(&middle, '}'), request);
    if (text_ends_nocase(server, "/<CACHE>"))
        request->cache = MINE_VERDICT_HIT;
    extras_read(parser, rest, request);
    return LINE_REQUEST;
}

const log_format haproxy_format = {"HAProxy", parse_haproxy, NULL};
