/* Where the wrappers meet the formats. */
#ifndef LOG_WRAPPER_INSIDE_H
#define LOG_WRAPPER_INSIDE_H

#include "log/wrapper/wrapper.h"

typedef line_kind format_reading(line_parser *parser, mine_text line, mine_request *request);

/* Only a line that is not wrapped may run on into those that follow it. */
static inline line_kind inside_parse(const peeling *state, const wrapped_line *line,
                                     format_reading *parse, mine_request *request)
{
    line_parser *parser = state->parser;
    parser->has_controls = line->has_controls;
    parser->wrapper_time = line->time;
    if (!line->found)
        return parse(parser, line->text, request);
    const mine_text following = parser->following;
    parser->following = text_from(line->text, line->text.length);
    const line_kind kind = parse(parser, line->text, request);
    parser->following = following;
    return kind;
}

/* Reads a line that has no further wrapper. `outer` is the line as it was before each of its last
 * `prefixes` was peeled; if a format reads one of those instead, the line becomes that. It never
 * gives LINE_FOREIGN. */
line_kind inside_read(peeling *state, wrapped_line *line, const wrapped_line *outer,
                      size_t prefixes, mine_request *request);

#endif
