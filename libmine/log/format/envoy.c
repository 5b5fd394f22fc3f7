/* Envoy's default format, and Istio's, which adds the parts in brackets:
 *
 *     [time] "request" status flags [details termination "failure"] received sent ms upstream_ms
 *     "forwarded" "agent" "id" "authority" "upstream" [cluster local local remote name route]
 */
#include "log/format/format.h"
#include "log/format/times.h"
#include "log/format/values.h"

enum {
    SENT_COLUMN,
    DURATION_COLUMN,
    UPSTREAM_TIME_COLUMN,
    FORWARDED_COLUMN,
    AGENT_COLUMN,
    AUTHORITY_COLUMN = 6,
    REMOTE_COLUMN = 11,
    COLUMN_COUNT
};

static line_kind parse_envoy(line_parser *parser, mine_text line, mine_request *request)
{
    mine_text rest = line;
    take_prefix(&rest, "ACCESS "); /* Emissary's mark. */
    bool zoned = false;
    if (!take_char(&rest, '[') ||
        !calendar_parse_iso(text_take(&rest, ']'), &request->time, &zoned) || !zoned ||
        !text_starts(rest, " \""))
        return foreign_line(parser, "it does not start with an [ISO 8601 time] \"request\"", line);
    skip_spaces(&rest);
    value_read_request(value_take_quoted(parser, &rest), request);
    const mine_text status = take_word(&rest);
    if (!value_read_status(status, &request->status))
        return reject_line(parser, "the status is not a number up to 999", status);
    /* The first number is of the bytes received. */
    for (uint64_t received;
         rest.length && !read_number(value_take_quoted(parser, &rest), &received);)
        continue;
    mine_text columns[COLUMN_COUNT];
    for (size_t i = 0; i < COLUMN_COUNT; i++)
        columns[i] = value_take_quoted(parser, &rest);
    if (!value_read_size(columns[SENT_COLUMN], &request->bytes) ||
        columns[UPSTREAM_TIME_COLUMN].length == 0)
        return reject_line(parser, "it does not have Envoy's sizes and durations", line);
    if (!value_read_duration(columns[UPSTREAM_TIME_COLUMN], MILLISECOND, request))
        value_read_duration(columns[DURATION_COLUMN], MILLISECOND, request);
    parser->forwarded = columns[FORWARDED_COLUMN];
    request->client = value_is_address(columns[REMOTE_COLUMN])
                          ? value_without_port(columns[REMOTE_COLUMN])
                          : value_first_address(parser->forwarded);
    request->agent = columns[AGENT_COLUMN];
    request->host = columns[AUTHORITY_COLUMN];
    return LINE_REQUEST;
}

const log_format envoy_format = {"Envoy", parse_envoy, NULL};
