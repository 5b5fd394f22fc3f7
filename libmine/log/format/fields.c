#include "log/format/fields.h"

#include <stdio.h>

#include "log/format/dialects.h"
#include "log/format/numbers.h"
#include "log/format/times.h"
#include "log/format/values.h"
#include "log/format/verdict.h"

static line_kind reject_lacking(line_parser *parser, log_field field, const seen_keys *keys)
{
    static const seen_keys none;
    const keys_advice advice = keys_advise(keys ? keys : &none, field);
    const size_t size = sizeof "it has no time; " + strlen(advice.text);
    char *cause = scratch_take(parser->scratch, size);
    if (cause)
        snprintf(cause, size, "it has no %s; %s", field == FIELD_URL ? "URL" : "time", advice.text);
    return reject_line(parser, cause ? cause : "", TEXT(""));
}

/* The keys on record are the line's own until a request has been read. */
static const seen_keys *keys_at_hand(const line_parser *parser)
{
    return parser->doubts.requests ? NULL : &parser->doubts.keys;
}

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
        text = parser->wrapper_time;
    if (is_absent(text))
        return reject_lacking(parser, FIELD_TIME, keys_at_hand(parser));
    const bool in_utc = parser->layout.in_utc;
    parser->layout.in_utc |= values->dialect == DIALECT_CLOUDFRONT;
    const line_kind kind = time_read(parser, text, time);
    parser->layout.in_utc = in_utc;
    return kind;
}

static mine_text present(mine_text text)
{
    return text.length <= strlen("(null)") && number_is_null(text) ? TEXT("") : text;
}

static bool is_fuller(log_field field, mine_text value, mine_text other)
{
    /* CloudFront's two kinds of log have the site's name and its own in opposite fields. */
    if (field == FIELD_HOST)
        return text_ends_nocase(other, ".cloudfront.net") &&
               !text_ends_nocase(value, ".cloudfront.net") && !is_absent(value);
    return (field == FIELD_URL || field == FIELD_PATH) && text_holds(value, '?') &&
           !text_holds(other, '?');
}

/* The request line is what the client sent. A URL beside it may have been decoded, rewritten or cut
 * at its query, and is better only if it adds the host. */
static bool prefers_sent(const line_parser *parser, mine_text sent, mine_text url)
{
    const bool *chosen = parser->rules->names.chosen;
    if (sent.length == 0 || chosen[FIELD_URL] || chosen[FIELD_PATH])
        return false;
    return !text_starts(url, "http") || is_fuller(FIELD_URL, sent, url);
}

/* The first generation of Azure's Application Gateway adds its own notes to the query, among them
 * an id that would make each request another object. */
static mine_text without_gateway_notes(mine_text query)
{
    for (mine_text rest = query; rest.length;) {
        const mine_text parameter = text_take(&rest, '&');
        if (text_starts(parameter, "X-AzureApplicationGateway-") ||
            text_starts(parameter, "SERVER-ROUTED="))
            return text_between(query.data, parameter.data - (parameter.data > query.data));
    }
    return query;
}

static void read_target(line_parser *parser, const field_values *values, mine_request *request)
{
    const mine_text line = present(values->of[FIELD_REQUEST]);
    const mine_text path = present(values->of[FIELD_PATH]);
    mine_text url = present(values->of[FIELD_URL]);
    mine_text query = without_gateway_notes(present(values->of[FIELD_QUERY]));
    value_read_request(line, request);
    if (url.length == 0 || (text_starts(url, "/") && is_fuller(FIELD_URL, path, url)))
        url = path;
    if (prefers_sent(parser, request->url, url))
        query = TEXT("");
    else if ((text_starts(line, "/") || text_starts(line, "http")) &&
             prefers_sent(parser, line, url) &&
             (url.length == 0 || is_fuller(FIELD_URL, line, url)))
        request->url = line;
    else
        request->url = url;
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
    if (is_absent(client) && is_logged(parser->forwarded)) {
        client = value_first_address(parser->forwarded);
    } else if (!is_logged(client)) {
        client = is_logged(either) ? either : values->of[FIELD_USER];
        either = TEXT("");
    }
    request->client = value_read_client(present(client));
    const mine_text host = values->of[FIELD_HOST];
    /* nginx's $server_name may be a catch-all or a pattern, which many sites share. */
    const bool is_pattern = text_is(host, "_") || text_starts(host, "*.") || text_starts(host, "~");
    request->host = present(is_absent(host) || (is_pattern && !is_absent(either)) ? either : host);
}

static mine_verdict verdict_of(const field_values *values)
{
    const mine_verdict verdict = verdict_of_field(values->of[FIELD_CACHE]);
    const mine_text cacheable = values->of[FIELD_CACHEABLE];
    if (verdict == MINE_VERDICT_HIT)
        return value_is_one_of(values->of[FIELD_VALIDATED], TEXT("true")) ? MINE_VERDICT_EXPIRED
                                                                          : verdict;
    if (is_absent(cacheable) || (verdict != MINE_VERDICT_NONE && verdict != MINE_VERDICT_MISS))
        return verdict;
    return value_is_one_of(cacheable, TEXT("false 0")) ? MINE_VERDICT_PASS : MINE_VERDICT_MISS;
}

static void read_duration(const field_values *values, mine_request *request)
{
    static const struct {
        log_field field;
        double unit;
    } durations[] = {{FIELD_ORIGIN_SECONDS, MINE_SECOND},
                     {FIELD_ORIGIN_MILLIS, MILLISECOND},
                     {FIELD_ORIGIN_NANOS, 1e-3},
                     {FIELD_SECONDS, MINE_SECOND},
                     {FIELD_MILLIS, MILLISECOND},
                     {FIELD_MICROS, 1},
                     {FIELD_NANOS, 1e-3},
                     {FIELD_TIME_OR_DURATION, MINE_SECOND}};
    for (size_t i = 0; i < COUNT_OF(durations); i++) {
        const mine_text text = values->of[durations[i].field];
        if (text.length && value_read_duration(text, durations[i].unit, request))
            return;
    }
    const mine_text text = values->of[FIELD_DURATION];
    const bool in_seconds = count_digits(text) < text.length || values->dialect == DIALECT_STREAM;
    if (text.length)
        value_read_duration(text, in_seconds ? MINE_SECOND : MILLISECOND, request);
}

bool fields_have_url(const field_values *values)
{
    return is_logged(values->of[FIELD_URL]) || is_logged(values->of[FIELD_PATH]) ||
           is_logged(values->of[FIELD_REQUEST]);
}

line_kind fields_to_request(line_parser *parser, const field_values *values, mine_request *request)
{
    if (!fields_have_url(values))
        return reject_lacking(parser, FIELD_URL, keys_at_hand(parser));
    const line_kind timed = read_time(parser, values, &request->time);
    if (timed != LINE_REQUEST)
        return timed;
    uint64_t status = 200;
    if (!is_logged(values->of[FIELD_STATUS]))
        parser->noticed |= NOTICED_NO_STATUS;
    else if (!number_read_count(values->of[FIELD_STATUS], &status) || status > 999)
        return reject_line(parser, "the status is not a number up to 999",
                           values->of[FIELD_STATUS]);
    request->status = (uint32_t)status;
    mine_text size = values->of[FIELD_BYTES];
    if (!is_logged(size) && count_digits(values->of[FIELD_OBJECT_BYTES]))
        size = values->of[FIELD_OBJECT_BYTES];
    if (!number_read_count(size, &request->bytes))
        return reject_line(parser, "the size is not a whole number", size);
    read_target(parser, values, request);
    read_parties(parser, values, request);
    request->referrer = present(values->of[FIELD_REFERRER]);
    request->agent = present(values->of[FIELD_AGENT]);
    request->cache = verdict_of(values);
    read_duration(values, request);
    if (values->of[FIELD_OBJECT_BYTES].length)
        request->object_bytes = value_read_object_size(values->of[FIELD_OBJECT_BYTES]);
    request->content_type = present(values->of[FIELD_CONTENT_TYPE]);
    dialect_decode(parser, values->dialect, request);
    if (values->dialect == DIALECT_STREAM && is_logged(values->of[FIELD_KIND]))
        return fields_read_session(parser, &values->of[FIELD_SESSION], request);
    return LINE_REQUEST;
}

line_kind fields_read_session(line_parser *parser, const mine_text cells[3], mine_request *request)
{
    if (!count_digits(cells[0]) || !number_read_count(cells[0], &request->session))
        return reject_line(parser, "the session is not a number", cells[0]);
    request->kind = text_is(cells[1], "page") ? MINE_PAGE : MINE_EMBEDDED;
    if (request->kind == MINE_EMBEDDED && !text_is(cells[1], "embedded"))
        return reject_line(parser, "the kind is neither page nor embedded", cells[1]);
    request->container = cells[2];
    return LINE_REQUEST;
}

mine_text *keyed_offer(const line_parser *parser, keyed_values *keyed, mine_text key,
                       mine_text value)
{
    const field_names *names = &parser->rules->names;
    name_meaning meaning = names_find(names, key);
    if (keyed->keys)
        keys_add(keyed->keys, key, value, meaning);
    if (meaning.dialect)
        keyed->values.dialect = meaning.dialect;
    if (meaning.field == FIELD_NONE) {
        if (names->chosen[FIELD_CACHE] || !text_holds_nocase(key, "cache") ||
            !verdict_of_word(value))
            return NULL;
        meaning = (name_meaning){.field = FIELD_CACHE, .rank = 1};
    }
    mine_text *kept = &keyed->values.of[meaning.field];
    /* A lesser key still beats one that is unset, or that lacks the query. */
    if (is_logged(*kept) && (is_absent(value) || is_fuller(meaning.field, *kept, value) ||
                             !(is_absent(*kept) || meaning.rank > keyed->rank[meaning.field] ||
                               is_fuller(meaning.field, value, *kept))))
        return NULL;
    keyed->rank[meaning.field] = meaning.rank;
    *kept = value;
    return kept;
}

bool header_add(header_builder *header, mine_text name, name_meaning meaning)
{
    log_layout *layout = &header->layout;
    if (layout->column_count == COLUMN_LIMIT)
        return false;
    const uint16_t column = layout->column_count++;
    keys_add(&header->keys, name, TEXT(""), meaning);
    if (meaning.dialect)
        layout->dialect = meaning.dialect;
    if (meaning.field >= FIELD_MESSAGE || meaning.rank == 0)
        return true;
    if (meaning.rank <= header->rank[meaning.field]) {
        layout->fields[column] = meaning.field | FIELD_SPARE;
        return true;
    }
    if (header->rank[meaning.field])
        layout->fields[header->column[meaning.field]] |= FIELD_SPARE;
    header->rank[meaning.field] = meaning.rank;
    header->column[meaning.field] = column;
    layout->fields[column] = meaning.field;
    if (meaning.field < FIELD_CACHE)
        layout->needed_count = layout->column_count;
    return true;
}

void header_adopt(line_parser *parser, const header_builder *header)
{
    parser->layout = header->layout;
    if (start_keys(parser))
        parser->doubts.keys = header->keys;
}

line_kind header_check(line_parser *parser, const header_builder *header)
{
    const uint8_t *rank = header->rank;
    const bool has_time = rank[FIELD_TIME] || rank[FIELD_DATE] || rank[FIELD_TIME_OR_DURATION];
    if (has_time && (rank[FIELD_URL] || rank[FIELD_PATH] || rank[FIELD_REQUEST]))
        return LINE_DIRECTIVE;
    size_t known = 0;
    for (log_field field = FIELD_TIME; field < FIELD_CACHE; field++)
        known += rank[field] > 0;
    if (known < 2)
        return LINE_FOREIGN;
    return reject_lacking(parser, has_time ? FIELD_URL : FIELD_TIME, &header->keys);
}
