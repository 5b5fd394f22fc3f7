/* AWS's Application Load Balancer, and the classic one, which lacks the type:
 *
 *     [type] time name client:port target:port t1 t2 t3 status target_status received sent
 *     "request" "agent" [more]
 */
#include "log/format/format.h"
#include "log/format/times.h"
#include "log/format/values.h"

enum {
    CLIENT_COLUMN = 1,
    TARGET_TIME_COLUMN = 4,
    STATUS_COLUMN = 6,
    SENT_COLUMN = 9,
    COLUMN_COUNT
};

static line_kind parse_balancer(line_parser *parser, mine_text line, mine_request *request)
{
    mine_text rest = line;
    if (rest.length && is_letter(rest.data[0]))
        take_word(&rest);
    bool zoned = false;
    if (!calendar_parse_iso(take_word(&rest), &request->time, &zoned) || !zoned)
        return foreign_line(parser, "it does not start with an ISO 8601 time", line);
    mine_text columns[COLUMN_COUNT];
    for (size_t i = 0; i < COLUMN_COUNT; i++)
        columns[i] = take_word(&rest);
    if (!text_starts(rest, "\"") || !text_holds(columns[CLIENT_COLUMN], ':'))
        return foreign_line(parser, "it does not have a load balancer's columns", line);
    request->client = value_before_port(columns[CLIENT_COLUMN]);
    if (!value_read_status(columns[STATUS_COLUMN], &request->status))
        return reject_line(parser, "the status is not a number up to 999", columns[STATUS_COLUMN]);
    if (!value_read_size(columns[SENT_COLUMN], &request->bytes))
        return reject_line(parser, "the size is not a number", columns[SENT_COLUMN]);
    if (!text_holds(text_from(rest, 1), '"'))
        return reject_line(parser, "the request has no closing quote", rest);
    mine_text request_line = text_trim(value_take_quoted(parser, &rest));
    if (text_ends_nocase(request_line, " -")) /* In place of a version. */
        request_line.length -= 2;
    value_read_request(request_line, request);
    request->agent = value_take_quoted(parser, &rest);
    value_read_duration(columns[TARGET_TIME_COLUMN], MINE_SECOND, request);
    return LINE_REQUEST;
}

const log_format balancer_format = {"AWS load balancer", parse_balancer, NULL};
