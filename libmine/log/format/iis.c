/* The old "IIS log file format": fixed columns in local time, each followed by a comma.
 *
 *     client, user, date, time, service, server, server address, duration, bytes received,
 *     bytes sent, status, Windows status, method, path, query,
 */
#include "log/format/fields.h"

#define SERVICE_COLUMN 4

static line_kind parse_iis(line_parser *parser, mine_text line, mine_request *request)
{
    static const log_field columns[] = {
        [0] = FIELD_CLIENT, [2] = FIELD_DATE,    [3] = FIELD_TIME,    [7] = FIELD_MILLIS,
        [9] = FIELD_BYTES,  [10] = FIELD_STATUS, [12] = FIELD_METHOD, [13] = FIELD_PATH};
    field_values values = {0};
    mine_text rest = line;
    for (size_t i = 0; i < COUNT_OF(columns); i++) {
        const mine_text value = text_trim(text_take(&rest, ','));
        if (i == SERVICE_COLUMN && !text_starts(value, "W3SVC"))
            return foreign_line(parser, "its fifth column is not a W3SVC service", line);
        values.of[columns[i]] = value;
    }
    rest = text_trim(rest);
    if (!text_ends_with(rest, ','))
        return reject_line(parser, "it has too few columns", line);
    values.of[FIELD_QUERY] = text_head(rest, rest.length - 1);
    return fields_to_request(parser, &values, request);
}

const log_format iis_format = {"IIS", parse_iis, NULL};
