/* Squid's native format, which Traffic Server writes too:
 *
 *     time.ms elapsed client result/status bytes method URL user hierarchy/peer [type] [headers]
 */
#include "log/format/format.h"
#include "log/format/times.h"
#include "log/format/values.h"
#include "log/format/verdict.h"

static bool is_hierarchy(mine_text word)
{
    const size_t slash = text_find(word, '/');
    for (size_t i = 0; i < slash; i++)
        if (word.data[i] != '_' && (word.data[i] < 'A' || word.data[i] > 'Z'))
            return false;
    return slash >= strlen("NONE") && slash < word.length;
}

/* Squid can be told to let spaces through, so the URL ends two words before the hierarchy. */
static mine_text take_url(mine_text rest, mine_text *type)
{
    const mine_text first = take_word(&rest);
    mine_text last = first;
    for (mine_text user = take_word(&rest); rest.length && user.data[0] != '[';) {
        const mine_text word = take_word(&rest);
        if (is_hierarchy(word)) {
            *type = take_word(&rest);
            return text_between(first.data, last.data + last.length);
        }
        last = user;
        user = word;
    }
    return first;
}

static line_kind parse_squid(line_parser *parser, mine_text line, mine_request *request)
{
    mine_text rest = text_trim(line);
    const bool timed =
        count_digits(rest) >= 9 && time_read_seconds(take_word(&rest), &request->time);
    const mine_text duration = take_word(&rest);
    mine_text elapsed = duration;
    take_char(&elapsed, '-');
    if (!timed || count_digits(elapsed) < elapsed.length)
        return foreign_line(parser, "it does not start with a time and a duration", line);
    request->client = take_word(&rest);
    const mine_text outcome = take_word(&rest);
    mine_text status = outcome;
    const mine_text result = text_take(&status, '/');
    if (!value_read_status(status, &request->status))
        return reject_line(parser, "the fourth column is not result/status", outcome);
    const mine_text size = take_word(&rest);
    if (!value_read_size(size, &request->bytes))
        return reject_line(parser, "the size is not a number", size);
    request->method = take_word(&rest);
    request->url = take_url(rest, &request->content_type);
    if (request->url.length == 0)
        return reject_line(parser, "it has no URL", line);
    request->cache = verdict_of_word(result);
    value_read_duration(duration, MILLISECOND, request);
    /* UDP results are other caches asking what this one holds. */
    const bool asked = !text_starts(result, "UDP_") && !text_starts(request->url, "error:");
    return asked ? LINE_REQUEST : LINE_NON_REQUEST;
}

const log_format squid_format = {"Squid", parse_squid, NULL};
