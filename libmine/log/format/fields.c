#include "log/format/fields.h"

#include "log/format/times.h"
#include "log/format/values.h"

static bool is_duration(mine_text text)
{
    return count_digits(text) < 9 && !text_holds(text, ':');
}

static line_kind read_time(line_parser *parser, const field_values *values, mine_time *time)
{
    const mine_text date = values->of[FIELD_DATE];
    mine_text text = values->of[FIELD_TIME];
    if (!is_logged(text) && !is_duration(values->of[FIELD_TIME_OR_DURATION]))
        text = values->of[FIELD_TIME_OR_DURATION];
    if (is_absent(text) || (!is_absent(date) && is_duration(text)))
        text = date;
    else if (!is_absent(date) && text_holds(text_head(text, 3), ':'))
        text = scratch_join(parser->scratch, date, ' ', text);
    if (is_absent(text))
        return reject_line(parser, "it has no time (--log-format time=NAME says where it is)",
                           TEXT(""));
    return time_read(parser, text, time);
}

/* Takes groups of three digits, each after the same mark, as in 1,234,567. */
static bool take_groups(mine_text *rest, uint64_t *value)
{
    static const char *const marks[] = {",", ".", " ", "'", "\xc2\xa0", "\xe2\x80\xaf"};
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        const size_t length = rest->length;
        for (mine_text after = *rest; take_prefix(&after, marks[i]) && count_digits(after) == 3;) {
            uint64_t group = 0;
            if (!take_number(&after, &group) || *value > INT64_MAX / 1000 - 1)
                return false;
            *value = *value * 1000 + group;
            *rest = after;
        }
        if (rest->length < length)
            break;
    }
    return true;
}

static bool is_null(mine_text text)
{
    return is_absent(text) || text_equal_nocase(text, TEXT("null")) || text_is(text, "\\N") ||
           text_is(text, "NA") || text_equal_nocase(text, TEXT("n/a")) ||
           text_equal_nocase(text, TEXT("nan")) || text_is(text, "None");
}

/* A whole number as a spreadsheet or a data frame may write it: 1234, 1,234, 1234.0 or 1e+05. A
 * count has no fraction, so 1.234 is not in doubt. */
static bool read_count(mine_text text, uint64_t *value)
{
    decimal_digits spelled;
    const mine_text plain = value_without_exponent(text, &spelled);
    text = plain.length ? plain : text;
    const size_t digits = count_digits(text);
    *value = 0;
    if (digits == 0)
        return is_null(text);
    if (!take_number(&text, value) || *value > INT64_MAX ||
        (text.length && !plain.length && digits <= 3 && *value && !take_groups(&text, value)))
        return false;
    if (take_char(&text, '.') || take_char(&text, ','))
        while (take_char(&text, '0'))
            continue;
    return text.length == 0;
}

static mine_text present(mine_text text)
{
    return text.length <= 4 && is_null(text) ? TEXT("") : text;
}

static void read_target(line_parser *parser, const field_values *values, mine_request *request)
{
    const mine_text line = present(values->of[FIELD_REQUEST]);
    mine_text url = present(values->of[FIELD_URL]);
    mine_text query = present(values->of[FIELD_QUERY]);
    value_read_request(line, request);
    /* The request line is what the client sent; a path may have been decoded and rewritten. */
    if (url.length == 0 && request->url.length) {
        query = TEXT("");
    } else if (url.length || present(values->of[FIELD_PATH]).length) {
        request->url = url.length ? url : values->of[FIELD_PATH];
    } else if (text_starts(line, "/") || text_starts(line, "http")) {
        request->url = line;
    }
    take_char(&query, '?');
    if (query.length && request->url.length && !text_holds(request->url, '?'))
        request->url = scratch_join(parser->scratch, request->url, '?', query);

    if (!is_absent(values->of[FIELD_METHOD])) {
        request->method = values->of[FIELD_METHOD];
    } else if (value_is_method(line)) {
        request->method = line;
    } else if (!is_logged(values->of[FIELD_METHOD]) && !request->method.length &&
               request->url.length) {
        request->method = TEXT("GET");
        parser->noticed |= NOTICED_NO_METHOD;
    }
}

static void read_parties(line_parser *parser, const field_values *values, mine_request *request)
{
    mine_text client = values->of[FIELD_CLIENT];
    mine_text either = values->of[FIELD_HOST_OR_CLIENT];
    parser->forwarded = values->of[FIELD_FORWARDED];
    if (!is_logged(client) && is_logged(parser->forwarded)) {
        client = value_first_address(parser->forwarded);
    } else if (!is_logged(client)) {
        client = is_logged(either) ? either : values->of[FIELD_USER];
        either = TEXT("");
    }
    if (!is_logged(client))
        parser->noticed |= NOTICED_NO_CLIENT;
    request->client = value_read_client(present(client));
    request->host = present(is_absent(values->of[FIELD_HOST]) ? either : values->of[FIELD_HOST]);
}

bool fields_have_url(const field_values *values)
{
    return is_logged(values->of[FIELD_URL]) || is_logged(values->of[FIELD_PATH]) ||
           is_logged(values->of[FIELD_REQUEST]);
}

line_kind fields_to_request(line_parser *parser, const field_values *values, mine_request *request)
{
    if (!fields_have_url(values))
        return reject_line(parser, "it has no URL (--log-format url=NAME says where it is)",
                           TEXT(""));
    const line_kind timed = read_time(parser, values, &request->time);
    if (timed != LINE_REQUEST)
        return timed;
    uint64_t status = 200;
    if (!is_logged(values->of[FIELD_STATUS]))
        parser->noticed |= NOTICED_NO_STATUS;
    else if (!read_count(values->of[FIELD_STATUS], &status) || status > 999)
        return reject_line(parser, "the status is not a number up to 999",
                           values->of[FIELD_STATUS]);
    request->status = (uint32_t)status;
    if (!read_count(values->of[FIELD_BYTES], &request->bytes))
        return reject_line(parser, "the size is not a whole number", values->of[FIELD_BYTES]);
    read_target(parser, values, request);
    read_parties(parser, values, request);
    request->referrer = present(values->of[FIELD_REFERRER]);
    request->agent = present(values->of[FIELD_AGENT]);
    return LINE_REQUEST;
}

bool header_add(header_builder *header, name_meaning meaning)
{
    log_layout *layout = &header->layout;
    if (layout->column_count == COLUMN_LIMIT)
        return false;
    const uint16_t column = layout->column_count++;
    if (meaning.field >= FIELD_MESSAGE || meaning.rank <= header->rank[meaning.field])
        return true;
    if (header->rank[meaning.field])
        layout->fields[header->column[meaning.field]] = FIELD_NONE;
    header->rank[meaning.field] = meaning.rank;
    header->column[meaning.field] = column;
    layout->fields[column] = meaning.field;
    layout->needed_count = layout->column_count;
    return true;
}

line_kind header_check(line_parser *parser, const header_builder *header, mine_text line)
{
    const uint8_t *rank = header->rank;
    const bool has_time = rank[FIELD_TIME] || rank[FIELD_DATE] || rank[FIELD_TIME_OR_DURATION];
    if (has_time && (rank[FIELD_URL] || rank[FIELD_PATH] || rank[FIELD_REQUEST]))
        return LINE_DIRECTIVE;
    size_t known = 0;
    for (log_field field = FIELD_TIME; field < FIELD_COUNT; field++)
        known += rank[field] > 0;
    if (known < 2)
        return LINE_FOREIGN;
    return reject_line(parser,
                       has_time
                           ? "no column is known as the URL (--log-format url=NAME names it)"
                           : "no column is known as the time (--log-format time=NAME names it)",
                       line);
}
