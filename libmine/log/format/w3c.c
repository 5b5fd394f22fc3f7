/* The W3C extended format, as IIS writes it with spaces and CloudFront with tabs. */
#include "log/format/fields.h"

static void remember_date(log_layout *layout, mine_text rest)
{
    skip_spaces(&rest);
    const mine_text date = text_head(take_word(&rest), sizeof layout->date - 1);
    memset(layout->date, 0, sizeof layout->date);
    memcpy(layout->date, date.data, date.length);
}

static bool has_name(mine_text names, mine_text wanted)
{
    while (names.length)
        if (text_equal_nocase(take_word(&names), wanted))
            return true;
    return false;
}

static line_kind read_directive(line_parser *parser, mine_text line)
{
    if (take_prefix(&line, "#Date:")) {
        remember_date(&parser->layout, line);
        return LINE_FOREIGN;
    }
    if (!text_equal_nocase(text_head(line, strlen("#Fields:")), TEXT("#Fields:")))
        return LINE_FOREIGN;
    mine_text names = text_trim(text_from(line, strlen("#Fields:")));
    header_builder header = {.layout = {.date_order = parser->rules->options.date_order,
                                        .in_utc = has_name(names, TEXT("time"))}};
    memcpy(header.layout.date, parser->layout.date, sizeof header.layout.date);
    while (names.length) {
        const mine_text name = take_word(&names);
        name_meaning meaning = names_find(&parser->rules->names, name);
        if (header.layout.in_utc && text_ends_nocase(name, "-local"))
            meaning = (name_meaning){0};
        if (!header_add(&header, name, meaning))
            break; /* Its rows are then refused for having too many columns. */
    }
    header_adopt(parser, &header);
    return LINE_DIRECTIVE;
}

/* A quoted value may hold spaces, and "" for a quote. A quote that does not enclose one is text. */
static mine_text take_value(line_parser *parser, mine_text *rest, char separator)
{
    mine_text inside = *rest;
    for (size_t end = 0; text_starts(inside, "\"") && end + 1 < inside.length; end++) {
        end += 1 + text_find(text_from(inside, end + 1), '"');
        if (end == inside.length)
            break;
        if (end + 1 == inside.length || inside.data[end + 1] == separator) {
            *rest = text_from(inside, MIN(end + 2, inside.length));
            return scratch_undouble(parser->scratch, text_from(text_head(inside, end), 1));
        }
        if (inside.data[end + 1] != '"')
            break;
    }
    const size_t length = find_either(inside, separator, separator);
    *rest = text_from(inside, MIN(length + 1, inside.length));
    return text_head(inside, length);
}

static line_kind parse_row(line_parser *parser, mine_text line, mine_request *request)
{
    const log_layout *layout = &parser->layout;
    const char separator = parser->has_controls && text_holds(line, '\t') ? '\t' : ' ';
    field_values values = {.of[FIELD_DATE] = mine_text_of(layout->date),
                           .dialect = layout->dialect};
    size_t count = 0;
    for (mine_text rest = text_trim(line); rest.length; count++) {
        const mine_text value = take_value(parser, &rest, separator);
        if (count < layout->column_count && !(layout->fields[count] & FIELD_SPARE))
            values.of[layout->fields[count]] = value;
        while (take_char(&rest, ' '))
            continue;
    }
    /* With spaces, any other count may mean that values have slipped into the wrong columns. */
    if (separator == ' ' ? count != layout->column_count : count < layout->needed_count)
        return reject_line(parser, "it does not have the columns that #Fields names", line);
    return fields_to_request(parser, &values, request);
}

const log_format w3c_format = {"W3C", parse_row, read_directive};
