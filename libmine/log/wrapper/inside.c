#include "log/wrapper/inside.h"

static bool lies_in(mine_text field, mine_text text)
{
    return field.length && (uintptr_t)field.data - (uintptr_t)text.data < text.length;
}

/* Reads a line with prefixes still on. Only the user's own layout may find a host or a client in
 * them. */
static line_kind read_outer(peeling *state, const wrapped_line *outer, const wrapped_line *inner,
                            format_reading *parse, mine_request *request)
{
    line_parser *parser = state->parser;
    const log_format *format = parser->layout.format;
    const uint32_t noticed = parser->noticed;
    const line_kind kind = inside_parse(state, outer, parse, request);
    const mine_text prefixes = text_head(outer->text, outer->text.length - inner->text.length);
    if (kind != LINE_REQUEST || parser->rules->template ||
        !(lies_in(request->client, prefixes) || lies_in(request->host, prefixes)))
        return kind;
    parser->layout.format = format;
    parser->noticed = noticed;
    return LINE_FOREIGN;
}

/* Saves a format that starts with what looks like a prefix from being sought anew on each line. */
static bool read_as_current(peeling *state, wrapped_line *line, const wrapped_line *outer,
                            size_t prefixes, mine_request *request)
{
    const log_format *format = state->parser->layout.format;
    if (!format || format->read_header)
        return false;
    const line_kind kind = inside_parse(state, line, format_parse_current, request);
    if (!is_refused(kind))
        return kind == LINE_REQUEST;
    while (prefixes--) {
        if (read_outer(state, &outer[prefixes], line, format_parse_current, request) ==
            LINE_REQUEST) {
            *line = outer[prefixes];
            return true;
        }
    }
    return false;
}

/* In "client | time | url", the first column is no container's name. */
static void note_header(peeling *state, wrapped_line *line, const wrapped_line *outer,
                        size_t prefixes, mine_request *request)
{
    const log_layout *layout = &state->parser->layout;
    if (!layout->format || !layout->format->read_header ||
        (line->text.data[0] == '#' && !text_starts(line->text, "#Fields")))
        return;
    while (layout->separator == '|' && prefixes-- && line->last == WRAPPER_COMPOSE &&
           inside_parse(state, &outer[prefixes], format_parse_line, request) == LINE_DIRECTIVE)
        *line = outer[prefixes];
    state->memory.header_depth = line->depth;
}

static bool is_other_output(const wrapped_line *line, line_kind refusal)
{
    if (line->strangers == STRANGER_REJECTED)
        return false;
    const bool is_like_request =
        text_holds_string(line->text, " HTTP/") || text_holds_string(line->text, "GET");
    return line->strangers == STRANGER_IGNORED ? refusal == LINE_FOREIGN || !is_like_request
                                               : refusal == LINE_FOREIGN && !is_like_request;
}

static line_kind read_as_any(peeling *state, wrapped_line *line, const wrapped_line *outer,
                             size_t *prefixes, mine_request *request)
{
    line_parser *parser = state->parser;
    line_kind best = inside_parse(state, line, format_parse_line, request);
    if (!is_refused(best))
        return best;
    const char *cause = parser->cause;
    mine_text culprit = parser->culprit;
    for (size_t i = *prefixes; i--;) {
        const line_kind kind = read_outer(state, &outer[i], line, format_parse_line, request);
        /* A damaged request does not pass for a notice because a time stands before it. */
        if (!is_refused(kind) && (kind != LINE_NON_REQUEST || best == LINE_FOREIGN)) {
            *line = outer[i];
            *prefixes = i;
            return kind;
        }
        if (kind == LINE_REJECT && best == LINE_FOREIGN) {
            best = kind;
            cause = parser->cause;
            culprit = parser->culprit;
        }
    }
    reject_line(parser, cause, culprit);
    return best;
}

line_kind inside_read(peeling *state, wrapped_line *line, const wrapped_line *outer,
                      size_t prefixes, mine_request *request)
{
    if (prefixes && read_as_current(state, line, outer, prefixes, request))
        return LINE_REQUEST;
    const line_kind kind = read_as_any(state, line, outer, &prefixes, request);
    if (kind == LINE_DIRECTIVE)
        note_header(state, line, outer, prefixes, request);
    if (!is_refused(kind))
        return kind;
    if (csv_read_header(state, line))
        return LINE_DIRECTIVE;
    return is_other_output(line, kind) ? LINE_NON_REQUEST : LINE_REJECT;
}
