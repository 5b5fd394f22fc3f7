#include "log/format/front.h"

#include "log/format/extras.h"
#include "log/format/values.h"
#include "log/format/verdict.h"

#define EXTRA_LIMIT 3

/* Reads a verdict or a duration that stands before the time, and leaves a "-" in its place. */
static mine_text without_extras(line_parser *parser, mine_text front, mine_request *request)
{
    size_t found = 0;
    for (mine_text rest = front; rest.length && found < EXTRA_LIMIT;) {
        const mine_text word = take_word(&rest);
        const mine_text value = is_digit(word.data[0]) ? word : extras_undecorated(word);
        if (!verdict_in_capitals(value) && !looks_like_duration(value) &&
            !(is_absent(value) && text_holds(word, '=')))
            continue;
        found++;
        extras_read(parser, word, request);
        const mine_text before = text_between(front.data, word.data);
        const mine_text after = text_from(front, before.length + word.length);
        front = before.length ? scratch_join(parser->scratch, before, '-', after) : rest;
        rest = text_from(front, front.length - MIN(front.length, rest.length));
    }
    return front;
}

/* Where X-Forwarded-For is logged in place of the client, it may be a list. */
static inline mine_text take_client(mine_text *rest)
{
    const mine_text first = take_word(rest);
    mine_text last = first;
    while (text_ends_with(last, ','))
        last = take_word(rest);
    return text_between(first.data, last.data + last.length);
}

static bool has_ident_and_user(mine_text text)
{
    take_word(&text);
    return text.length > 0;
}

/* Sets the client and the host, and returns what should be the ident and the user. */
static mine_text read_parties(line_parser *parser, mine_text front, mine_request *request)
{
    skip_spaces(&front);
    const mine_text first = take_client(&front);
    request->client = first;
    if (text_starts(front, "- "))
        return front;
    mine_text rest = front;
    const mine_text second = take_client(&rest);
    const bool two_follow = has_ident_and_user(rest);
    const bool is_address = value_is_address(second);
    /* lighttpd has the host in place of the ident, and some put it there beside the ident. */
    const bool is_dotted = text_holds(second, '.');
    if ((two_follow ? !is_address && (is_dotted || text_starts(rest, "- ")) : is_dotted) &&
        value_is_bare_address(first)) {
        request->host = text_is(second, "/") ? TEXT("") : second;
        return two_follow ? rest : front;
    }
    if (!is_address && !(two_follow && text_starts(rest, "- ")))
        return front;
    request->client = second;
    /* One address before the client may be a server's or X-Forwarded-For; a list is the latter. */
    if (text_holds(first, ',') ||
        (parser->rules->options.forwarded_for && value_is_bare_address(first)))
        parser->forwarded = first;
    else
        request->host = first;
    return rest;
}

/* A user's name may be nearly anything, but these words show that the client is not the first. */
static bool holds_strange_words(mine_text names, mine_text client)
{
    if (text_is(names, "- - "))
        return false;
    if (text_holds(text_from(client, 1), '['))
        return true;
    while (names.length) {
        const bool unclosed =
            names.data[0] == '[' && !text_holds(text_head(names, STAMP_LIMIT), ']');
        const mine_text word = take_word(&names);
        if (unclosed ||
            (text_starts(word, "\"") && !text_is(word, "\"\"") && !text_is(word, "\"-\"")) ||
            (value_is_address(word) && !value_is_address(client)))
            return true;
    }
    return false;
}

/* "www.example.org:443 192.0.2.1 - - ", as Apache's vhost_combined has it, in fewer steps. */
static bool read_usual_virtual_host(mine_text rest, mine_request *request)
{
    const mine_text host = take_word(&rest);
    const mine_text client = take_word(&rest);
    const size_t dot = count_digits(client);
    if (!text_is(rest, "- - ") || !is_letter(host.data[0]) || !text_holds(host, '.') ||
        find_either(host, ',', '=') < host.length || dot == 0 || dot == client.length ||
        !text_holds(text_from(client, dot + 1), '.') ||
        find_either(client, ':', ',') < client.length)
        return false;
    request->host = host;
    request->client = client;
    return true;
}

line_kind front_read(line_parser *parser, mine_text front, mine_request *request, bool *has_names)
{
    *has_names = true;
    if (read_usual_virtual_host(front, request))
        return LINE_REQUEST;
    const size_t first = find_either(front, ' ', '\t');
    mine_text names = TEXT("");
    request->client = text_head(front, first);
    if (first + 1 < front.length) {
        front = without_extras(parser, front, request);
        names = read_parties(parser, front, request);
    }
    if (find_either(front, ':', ',') < front.length)
        request->client = value_read_client(request->client);
    if (request->client.length == 0)
        return reject_line(parser, "it has no client", front);
    if (holds_strange_words(names, request->client))
        return reject_line(parser, "unknown fields precede the time (try --log-format)", front);
    *has_names = has_ident_and_user(names);
    return LINE_REQUEST;
}
