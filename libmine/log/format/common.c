/* Apache's and nginx's Common and Combined formats, and the EPA trace's dialect:
 *
 *     [vhost] client ident user [time] "request" status bytes ["referrer" "agent"] [more]
 *     client [DD:HH:MM:SS] "request" status bytes
 */
#include "log/format/extras.h"
#include "log/format/format.h"
#include "log/format/front.h"
#include "log/format/times.h"
#include "log/format/values.h"
#include "log/format/verdict.h"

#define STAMP_LENGTH (sizeof "10/Mar/2024:13:05:09 -0700" - 1)
#define EPA_STAMP_LENGTH (sizeof "29:23:53:25" - 1)
#define EPA_OFFSET (MINE_SECOND * 3600 * -4)
#define NO_NAMES " - - "
#define BETWEEN_LIMIT 3

/* 100 or more unless both are digits. */
static int32_t two_digits(const char *text)
{
    return is_digit(text[0]) && is_digit(text[1]) ? (text[0] - '0') * 10 + text[1] - '0' : 100;
}

static bool remember_day(line_parser *parser, const char *stamp)
{
    const int32_t century = two_digits(stamp + 7);
    const int32_t year = two_digits(stamp + 9);
    const civil_time day = {.year = century * 100 + year,
                            .month = month_from_name((mine_text){stamp + 3, 3}),
                            .day = two_digits(stamp)};
    if (stamp[2] != '/' || stamp[6] != '/' || year > 99 ||
        !calendar_to_time(&day, &parser->last_day.midnight))
        return false;
    memcpy(parser->last_day.text, stamp, sizeof parser->last_day.text);
    return true;
}

/* The one spelling that nearly every line has. time_read gives the same, more slowly. */
static bool read_usual_stamp(line_parser *parser, const char *stamp, mine_time *time)
{
    const bool same_day = stamp[0] && memcmp(stamp, parser->last_day.text, 11) == 0;
    if (!same_day && !remember_day(parser, stamp))
        return false;
    const int32_t hour = two_digits(stamp + 12);
    const int32_t minute = two_digits(stamp + 15);
    const int32_t second = two_digits(stamp + 18);
    const int32_t zone_hours = two_digits(stamp + 22);
    const int32_t zone_minutes = two_digits(stamp + 24);
    if (stamp[11] != ':' || stamp[14] != ':' || stamp[17] != ':' || stamp[20] != ' ' ||
        (stamp[21] != '+' && stamp[21] != '-') || hour > 23 || minute > 59 || second > 60 ||
        zone_hours > 23 || zone_minutes > 59)
        return false;
    const int32_t offset = (zone_hours * 60 + zone_minutes) * (stamp[21] == '-' ? -1 : 1);
    *time = parser->last_day.midnight + ((hour * 60 + minute - offset) * 60 + second) * MINE_SECOND;
    return true;
}

static bool is_epa_stamp(mine_text stamp)
{
    return stamp.length == EPA_STAMP_LENGTH && stamp.data[2] == ':' && stamp.data[5] == ':' &&
           stamp.data[8] == ':';
}

static line_kind read_stamp(line_parser *parser, mine_text stamp, mine_time *time)
{
    if (stamp.length == STAMP_LENGTH && read_usual_stamp(parser, stamp.data, time))
        return LINE_REQUEST;
    return time_read(parser, stamp, time);
}

static line_kind read_epa_stamp(line_parser *parser, mine_text stamp, mine_time *time)
{
    const log_rules *rules = parser->rules;
    const civil_time civil = {.year = rules->epa_year,
                              .month = rules->epa_month,
                              .day = two_digits(stamp.data),
                              .hour = two_digits(stamp.data + 3),
                              .minute = two_digits(stamp.data + 6),
                              .second = two_digits(stamp.data + 9)};
    if (!calendar_to_time(&civil, time))
        return reject_line(parser, "there is no such date or time", stamp);
    *time = rules->zone ? zone_to_utc(rules->zone, *time) : *time - EPA_OFFSET;
    return LINE_REQUEST;
}

/* The time is the bracket that the request follows: a user's name may hold brackets too. */
static bool split_at_stamp(mine_text line, mine_text *front, mine_text *stamp, mine_text *rest)
{
    for (size_t open = 0; (open += find_either(text_from(line, open), '[', '[')) < line.length;) {
        *front = text_head(line, open++);
        const mine_text after = text_from(line, open);
        const size_t length = find_either(text_head(after, STAMP_LIMIT), ']', '[');
        *stamp = text_head(after, length);
        *rest = text_from(after, length);
        if (!take_char(rest, ']'))
            continue;
        skip_spaces(rest);
        if (take_char(rest, '"'))
            return true;
    }
    return false;
}

/* For lines with a few words between the time and the request, as EasyEngine has the host. */
static bool split_around_words(mine_text line, mine_text *front, mine_text *stamp, mine_text *words,
                               mine_text *rest)
{
    *rest = line;
    *front = text_take(rest, '[');
    *stamp = text_take(rest, ']');
    skip_spaces(rest);
    const char *start = rest->data;
    for (int i = 0; i < BETWEEN_LIMIT && !text_starts(*rest, "\""); i++)
        take_word(rest);
    *words = text_between(start, rest->data);
    return front->length && stamp->length >= EPA_STAMP_LENGTH && count_digits(*stamp) &&
           take_char(rest, '"');
}

/* One word with no port, and then neither ident nor user. */
static bool is_usual_front(mine_text line, mine_text front)
{
    const size_t length = find_either(line, ' ', ':');
    if (length == 0 || !text_is(text_from(front, MIN(length, front.length)), NO_NAMES))
        return false;
    /* Searching whole vectors is faster than stopping at the word's end. */
    return find_either(text_head(line, (length | 15) + 1), ',', '\t') > length;
}

/* After a crash, the next line is written where the last one broke off. */
static bool holds_another_line(mine_text text)
{
    mine_text front;
    mine_text stamp;
    return split_at_stamp(text, &front, &stamp, &text) && stamp.length == STAMP_LENGTH &&
           stamp.data[2] == '/';
}

static bool take_status(mine_text *rest, mine_request *request)
{
    if (!take_char(rest, ' ') && !take_char(rest, '\t'))
        return false;
    skip_spaces(rest);
    mine_text word = take_word(rest);
    if (word.length && !is_digit(word.data[0])) {
        /* A verdict may come first, or a "-" for none, which a status and a size then follow. */
        const mine_text value = extras_undecorated(word);
        request->cache = verdict_of_word(value);
        const bool two_follow =
            count_digits(*rest) == 3 && count_digits(text_from(*rest, MIN(4, rest->length)));
        if (request->cache || (is_absent(value) && two_follow))
            word = take_word(rest);
    }
    return value_read_status(word, &request->status) && (word.length == 3 || request->status == 0);
}

/* Old servers did not escape quotes, so the request ends at the first that a status follows. */
static bool take_request(line_parser *parser, mine_text *rest, mine_text *line, bool *has_quotes,
                         mine_request *request)
{
    bool escaped = false;
    for (size_t end = 0;; end++) {
        end += find_closing_quote(text_from(*rest, end), &escaped);
        if (end == rest->length)
            return false;
        mine_text after = text_from(*rest, end + 1);
        if (!take_status(&after, request)) {
            *has_quotes = true;
            continue;
        }
        *has_quotes |= escaped;
        *line = text_head(*rest, end);
        if (escaped)
            *line = scratch_unescape(parser->scratch, *line);
        *rest = after;
        return true;
    }
}

/* A verdict may come first. Once one has, so may a "-" for none. */
static mine_text take_size(line_parser *parser, mine_text *rest, mine_request *request)
{
    const mine_text word = take_word(rest);
    if (word.length == 0 || is_digit(word.data[0]) || !count_digits(*rest))
        return word;
    const mine_text value = extras_undecorated(word);
    if (verdict_of_word(value)) {
        request->cache = verdict_of_word(value);
        parser->layout.dialect = DIALECT_VERDICT_THEN_SIZE;
    } else if (!is_absent(value) ||
               (is_absent(word) && parser->layout.dialect != DIALECT_VERDICT_THEN_SIZE)) {
        return word;
    }
    return take_word(rest);
}

/* The first further field that holds an address. Past the place where nginx's packages put it, one
 * with a port is an upstream server's. */
static void find_forwarded(line_parser *parser, mine_text rest, mine_request *request)
{
    if (!is_logged(request->agent) && value_first_address(request->referrer).length) {
        parser->forwarded = request->referrer;
        request->referrer = TEXT("");
    }
    for (bool usual_place = text_starts(rest, "\""); rest.length; usual_place = false) {
        const mine_text value = value_take_quoted(parser, &rest);
        mine_text list = value;
        if (usual_place ? value_first_address(value).length > 0
                        : value_is_bare_address(text_take(&list, ','))) {
            parser->forwarded = value;
            return;
        }
    }
}

/* Some put a duration or a verdict before the referrer or the agent. */
static mine_text take_before_quote(mine_text *rest)
{
    const char *start = rest->data;
    for (mine_text after = *rest; after.length && after.data[0] != '"'; *rest = after) {
        const mine_text word = extras_undecorated(take_word(&after));
        if (!is_absent(word) && !is_digit(word.data[0]) && word.data[0] != '-' &&
            !verdict_of_word(word))
            break;
    }
    return text_between(start, rest->data);
}

/* Returns whether there are further fields. */
static bool read_tail(line_parser *parser, mine_text rest, mine_request *request)
{
    if (rest.length && rest.data[0] != '"')
        extras_read(parser, take_before_quote(&rest), request);
    if (text_starts(rest, "\""))
        request->referrer = value_take_quoted(parser, &rest);
    if (verdict_in_capitals(request->referrer)) {
        request->cache = verdict_of_word(request->referrer);
        request->referrer = text_starts(rest, "\"") ? value_take_quoted(parser, &rest) : TEXT("");
    }
    if (rest.length && rest.data[0] != '"') {
        mine_text after = rest;
        const mine_text before = take_before_quote(&after);
        if (text_starts(after, "\"") &&
            !value_is_address(take_word(&(mine_text){before.data, before.length}))) {
            extras_read(parser, before, request);
            rest = after;
        }
    }
    if (text_starts(rest, "\""))
        request->agent = value_take_quoted(parser, &rest);
    if (verdict_in_capitals(request->agent)) {
        request->cache = verdict_of_word(request->agent);
        request->agent = text_starts(rest, "\"") ? value_take_quoted(parser, &rest) : TEXT("");
    }
    if (parser->rules->options.forwarded_for)
        find_forwarded(parser, rest, request);
    /* nginx's packages end each line with X-Forwarded-For, which is mostly unset. */
    if (text_is(rest, "\"-\""))
        return false;
    if (rest.length)
        extras_read(parser, rest, request);
    return rest.length > 0;
}

/* A lone word that is nothing else is the host, whatever it looks like. */
static void read_between(line_parser *parser, mine_text words, mine_request *request)
{
    mine_text rest = words;
    const mine_text first = take_word(&rest);
    const mine_text value = extras_undecorated(first);
    if (rest.length == 0 && !verdict_of_word(value) && !looks_like_duration(value) &&
        !is_absent(value) && count_digits(first) < first.length && !text_holds(first, '='))
        request->host = first;
    else
        extras_read(parser, words, request);
}

/* A quoted word beside the request, such as a host or a verdict, is at first taken for part of it.
 */
static void split_neighbours(mine_text *line, mine_text *before, mine_text *after)
{
    mine_text rest = *line;
    const mine_text first = text_take(&rest, '"');
    if (!text_holds(first, ' ') && take_prefix(&rest, " \"")) {
        *before = first;
        *line = rest;
    }
    rest = *line;
    const mine_text request_line = text_take(&rest, '"');
    if (take_prefix(&rest, " \"") && !text_holds(rest, ' ') &&
        value_read_request(request_line, &(mine_request){0}).length) {
        *after = rest;
        *line = request_line;
    }
}

static line_kind parse_line(line_parser *parser, mine_text line, mine_request *request, bool epa)
{
    mine_text front;
    mine_text stamp;
    mine_text rest;
    mine_text between = TEXT("");
    const bool is_split = split_at_stamp(line, &front, &stamp, &rest) &&
                          !(stamp.length < EPA_STAMP_LENGTH && text_holds(front, ']'));
    if (!(is_split || split_around_words(line, &front, &stamp, &between, &rest)) ||
        is_epa_stamp(stamp) != epa)
        return foreign_line(parser, "it has no [time] followed by a \"request\"", line);
    const line_kind timed = (epa ? read_epa_stamp : read_stamp)(parser, stamp, &request->time);
    if (timed != LINE_REQUEST)
        return timed;
    const mine_text after_stamp = rest;
    mine_text request_line;
    bool has_quotes = false;
    if (!take_request(parser, &rest, &request_line, &has_quotes, request))
        return reject_line(parser, "the request has no closing quote and status", rest);
    const mine_text size = take_size(parser, &rest, request);
    if (size.length && !value_read_size(size, &request->bytes) && !text_is(size, "(null)"))
        return reject_line(parser, "the size is not a number", size);
    mine_text neighbour = TEXT("");
    if (has_quotes && request_line.data == after_stamp.data)
        split_neighbours(&request_line, &between, &neighbour);
    const mine_text version = value_read_request(request_line, request);

    if (neighbour.length)
        extras_read(parser, neighbour, request);
    if (between.length)
        read_between(parser, between, request);
    bool has_names = true;
    if (is_usual_front(line, front))
        request->client = text_head(front, front.length - strlen(NO_NAMES));
    else if (front_read(parser, front, request, &has_names) != LINE_REQUEST)
        return LINE_REJECT;
    /* Either lack alone is a dialect; both together are damage. */
    if (request->url.length && !version.length && !has_names && !epa)
        return reject_line(parser, "it has neither a user field nor an HTTP version", line);
    const bool suspect = read_tail(parser, rest, request) || has_quotes;
    if (suspect && holds_another_line(after_stamp))
        return reject_line(parser, "two lines have run together", after_stamp);
    return LINE_REQUEST;
}

static line_kind parse_common(line_parser *parser, mine_text line, mine_request *request)
{
    return parse_line(parser, line, request, false);
}

static line_kind parse_epa(line_parser *parser, mine_text line, mine_request *request)
{
    return parse_line(parser, line, request, true);
}

const log_format common_format = {"Common or Combined", parse_common, NULL};
const log_format epa_format = {"EPA", parse_epa, NULL};
