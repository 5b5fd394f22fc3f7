/* Bunny's CDN log, which has no header and no method:
 *
 *     verdict|status|ms|bytes|zone|client|referrer|URL|edge|agent|id|country[|more]
 */
#include "log/format/fields.h"

static line_kind parse_bunny(line_parser *parser, mine_text line, mine_request *request)
{
    static const log_field columns[] = {FIELD_CACHE, FIELD_STATUS, FIELD_TIME,     FIELD_BYTES,
                                        FIELD_NONE,  FIELD_CLIENT, FIELD_REFERRER, FIELD_URL,
                                        FIELD_NONE,  FIELD_AGENT};
    field_values values = {0};
    mine_text rest = line;
    for (size_t i = 0; i < COUNT_OF(columns); i++)
        values.of[columns[i]] = text_take(&rest, '|');
    if (count_digits(values.of[FIELD_TIME]) != strlen("1773306241250") ||
        text_holds(values.of[FIELD_CACHE], ' ') || text_holds(values.of[FIELD_CACHE], ':') ||
        !text_starts(values.of[FIELD_URL], "http"))
        return foreign_line(parser, "it does not have Bunny's columns", line);
    return fields_to_request(parser, &values, request);
}

const log_format bunny_format = {"Bunny", parse_bunny, NULL};
