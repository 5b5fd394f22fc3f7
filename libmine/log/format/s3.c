/* Amazon S3's server access log:
 *
 *     owner bucket [time] client requester id operation key "request" status error sent size
 *     ms ms "referrer" "agent" version [host_id signature cipher authentication host ...]
 */
#include "log/format/fields.h"
#include "log/format/values.h"

#define OPERATION_COLUMN 3

static line_kind parse_s3(line_parser *parser, mine_text line, mine_request *request)
{
    static const log_field columns[] = {
        [0] = FIELD_CLIENT,    [5] = FIELD_REQUEST,      [6] = FIELD_STATUS,
        [8] = FIELD_BYTES,     [9] = FIELD_OBJECT_BYTES, [10] = FIELD_MILLIS,
        [12] = FIELD_REFERRER, [13] = FIELD_AGENT,       [19] = FIELD_HOST};
    mine_text rest = line;
    take_word(&rest);
    const mine_text bucket = take_word(&rest);
    if (!take_char(&rest, '['))
        return foreign_line(parser, "it does not start with owner, bucket and [time]", line);
    field_values values = {.of[FIELD_TIME] = text_take(&rest, ']')};
    skip_spaces(&rest);
    for (size_t i = 0; i < COUNT_OF(columns); i++) {
        const bool quoted = text_starts(rest, "\"");
        const mine_text value = value_take_quoted(parser, &rest);
        /* As in REST.GET.OBJECT. */
        if (i <= OPERATION_COLUMN && (quoted || (i == OPERATION_COLUMN && !text_holds(value, '.'))))
            return foreign_line(parser, "it names no S3 operation", line);
        values.of[columns[i]] = value;
    }
    if (values.of[FIELD_MILLIS].length == 0)
        return reject_line(parser, "it has too few of S3's columns", line);
    if (is_absent(values.of[FIELD_HOST]))
        values.of[FIELD_HOST] = bucket;
    return fields_to_request(parser, &values, request);
}

const log_format s3_format = {"S3", parse_s3, NULL};
