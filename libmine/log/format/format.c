#include "log/format/format.h"

#include "log/format/syslog.h"

/* In the order in which they are tried: the most lenient comes last. */
static const log_format *const formats[] = {
    &stream_format,
    &table_format,
    &common_format,
};

static line_kind parse_as(const log_format *format, line_parser *parser, mine_text line,
                          mine_request *request)
{
    static const mine_request blank;
    *request = blank;
    parser->forwarded = TEXT("");
    return format->parse(parser, format->read_header ? line : syslog_message(line), request);
}

/* A line of another format does not make a table forget its header. */
static line_kind parse_as_any(line_parser *parser, mine_text line, mine_request *request)
{
    const log_format *current = parser->layout.format;
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        const log_format *format = formats[i];
        if (format->read_header) {
            if (!format->read_header(parser, line))
                continue;
            parser->layout.format = format;
            return LINE_DIRECTIVE;
        }
        if (format == current || line.data[0] == '#')
            continue;
        const line_kind kind = parse_as(format, parser, line, request);
        if (kind == LINE_REJECT)
            continue;
        if (!current || !current->read_header)
            parser->layout.format = format;
        return kind;
    }
    return LINE_REJECT;
}

line_kind format_parse_line(line_parser *parser, mine_text line, mine_request *request)
{
    const log_format *current = parser->layout.format;
    const bool comment = line.data[0] == '#';
    line_kind kind = LINE_REJECT;
    if (current && (!comment || current == &stream_format))
        kind = parse_as(current, parser, line, request);
    if (kind != LINE_REJECT)
        return kind;
    const char *cause = current ? parser->cause : "it is in no known format";
    const mine_text culprit = current ? parser->culprit : line;
    kind = parse_as_any(parser, line, request);
    if (kind != LINE_REJECT)
        return kind;
    return comment ? LINE_DIRECTIVE : reject_line(parser, cause, culprit);
}

bool layout_equal(const log_layout *a, const log_layout *b)
{
    return a->format == b->format && a->date_order == b->date_order &&
           memcmp(a->date, b->date, sizeof a->date) == 0 && a->separator == b->separator &&
           a->in_utc == b->in_utc && a->column_count == b->column_count &&
           memcmp(a->fields, b->fields, a->column_count) == 0;
}
