/* Lines of name=value pairs, as Heroku's router and logfmt write them. */
#include "log/format/fields.h"
#include "log/format/values.h"

#define FEWEST_PAIRS 3

/* False unless the line starts with a pair and has a few. Other words are passed over. */
static bool read_pairs(line_parser *parser, mine_text rest, keyed_values *keyed)
{
    size_t count = 0;
    while (rest.length) {
        const mine_text name = text_head(rest, find_either(rest, '=', ' '));
        rest = text_from(rest, name.length);
        if (take_char(&rest, '=')) {
            keyed->keys = count ? keyed->keys : start_keys(parser);
            keyed_offer(parser, keyed, name, value_take_quoted(parser, &rest));
            count++;
        } else if (count == 0) {
            return false;
        }
        skip_spaces(&rest);
    }
    return count >= FEWEST_PAIRS;
}

static line_kind parse_pairs(line_parser *parser, mine_text line, mine_request *request)
{
    keyed_values keyed = {0};
    const field_values *values = &keyed.values;
    if (!read_pairs(parser, line, &keyed))
        return foreign_line(parser, "it is not a list of name=value", line);
    if (is_logged(values->of[FIELD_STATUS]) ||
        (fields_have_url(values) && is_logged(values->of[FIELD_METHOD])))
        return fields_to_request(parser, values, request);
    return is_logged(values->of[FIELD_LEVEL]) || is_logged(values->of[FIELD_MESSAGE])
               ? LINE_NON_REQUEST
               : foreign_line(parser, "it names no status and no method", line);
}

static bool is_routed(mine_text line)
{
    return (text_starts(line, "at=") || text_starts(line, "sock=")) &&
           memmem(line.data, line.length, " dyno=", strlen(" dyno="));
}

/* The application's lines share the file, and those about a request would count it twice. */
static line_kind parse_heroku(line_parser *parser, mine_text line, mine_request *request)
{
    if (is_routed(line))
        return parse_pairs(parser, line, request);
    if (parser->layout.format == &heroku_format && parser->wrapper_time.length)
        return LINE_NON_REQUEST;
    return foreign_line(parser, "it is not from Heroku's router", line);
}

const log_format pairs_format = {"name=value", parse_pairs, NULL};
const log_format heroku_format = {"Heroku router", parse_heroku, NULL};
