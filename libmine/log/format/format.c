#include "log/format/format.h"

#include "log/format/notices.h"

/* In the order in which they are tried: the most lenient come last. */
static const log_format *const formats[] = {
    &stream_format, &w3c_format,      &template_format, &numbered_format, &bare_stream_format,
    &json_format,   &realtime_format, &squid_format,    &balancer_format, &iis_format,
    &bunny_format,  &haproxy_format,  &envoy_format,    &s3_format,       &proxy_manager_format,
    &heroku_format, &common_format,   &epa_format,      &pairs_format,    &table_format,
};

/* Why a line was refused, in the words of the format that it is most like. */
typedef struct {
    line_kind kind;
    const char *cause;
    mine_text culprit;
} refusal;

static line_kind parse_as(const log_format *format, line_parser *parser, mine_text line,
                          mine_request *request)
{
    static const mine_request blank;
    *request = blank;
    parser->forwarded = TEXT("");
    return format->parse(parser, line, request);
}

/* A layout that the user gave is not second-guessed, so that a mistake in it shows. */
static bool is_candidate(const log_format *format, const line_parser *parser)
{
    return format != parser->layout.format &&
           (format == &template_format) == (parser->rules->template != NULL);
}

static line_kind try_format(const log_format *format, line_parser *parser, mine_text line,
                            mine_request *request)
{
    if (format->read_header)
        return format->read_header(parser, line);
    if (line.data[0] == '#' || !is_candidate(format, parser))
        return LINE_FOREIGN;
    return parse_as(format, parser, line, request);
}

static line_kind parse_as_any(line_parser *parser, mine_text line, mine_request *request,
                              refusal *best)
{
    const log_format *current = parser->layout.format;
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        const log_format *format = formats[i];
        const line_kind kind = try_format(format, parser, line, request);
        if (kind == LINE_REJECT && best->kind == LINE_FOREIGN)
            *best = (refusal){kind, parser->cause, parser->culprit};
        if (is_refused(kind))
            continue;
        /* A line of another format does not make a table forget its header. */
        if (format->read_header || !current || !current->read_header)
            parser->layout.format = format;
        return kind;
    }
    if (line.data[0] == '#')
        return LINE_DIRECTIVE;
    if (is_notice(line))
        return LINE_NON_REQUEST;
    reject_line(parser, best->cause, best->culprit);
    return best->kind;
}

line_kind format_parse_current(line_parser *parser, mine_text line, mine_request *request)
{
    if (!parser->layout.format || line.data[0] == '#')
        return foreign_line(parser, "it is in no known format", line);
    return parse_as(parser->layout.format, parser, line, request);
}

line_kind format_parse_line(line_parser *parser, mine_text line, mine_request *request)
{
    const line_kind kind = format_parse_current(parser, line, request);
    if (!is_refused(kind))
        return kind;
    refusal best = {kind, parser->cause, parser->culprit};
    return parse_as_any(parser, line, request, &best);
}

bool layout_equal(const log_layout *a, const log_layout *b)
{
    return a->format == b->format && a->date_order == b->date_order &&
           memcmp(a->date, b->date, sizeof a->date) == 0 && a->separator == b->separator &&
           a->dialect == b->dialect && a->in_utc == b->in_utc && a->serial_days == b->serial_days &&
           a->column_count == b->column_count && memcmp(a->fields, b->fields, a->column_count) == 0;
}
