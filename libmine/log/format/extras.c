#include "log/format/extras.h"

#include "log/format/values.h"
#include "log/format/verdict.h"

/* The first and the last duration that have no name, and those that have. */
typedef struct {
    mine_text first, last, origin, whole;
} durations;

/* nginx writes three decimals, Varnish six, and Traefik a unit. A bare count may be anything. */
bool looks_like_duration(mine_text value)
{
    const size_t whole = count_digits(value);
    mine_text rest = text_from(value, whole);
    if (whole == 0 || text_is(rest, "ms"))
        return whole > 0;
    const size_t decimals = take_char(&rest, '.') ? count_digits(rest) : 0;
    rest = text_from(rest, decimals);
    return whole <= 5 && (decimals == 3 || decimals == 6) &&
           (rest.length == 0 || text_starts(rest, ",") || text_starts(rest, " :"));
}

bool looks_like_host(mine_text value)
{
    mine_text name = value_without_port(value);
    name.length -= text_ends_with(name, '.');
    size_t last_label = 0;
    for (size_t i = 0; i < name.length; i++) {
        if (name.data[i] == '.')
            last_label = i + 1;
        else if (!is_letter(name.data[i]) && !is_digit(name.data[i]) && name.data[i] != '-')
            return false;
    }
    const mine_text top = text_from(name, last_label);
    for (size_t i = 0; i < top.length; i++)
        if (!is_letter(top.data[i]))
            return false;
    return last_label > 1 && top.length >= 2 && top.length <= 12 &&
           !value_is_one_of(top,
                            TEXT("html htm php js css jsp asp aspx cgi txt log sock png jpg gif"));
}

bool looks_like_content_type(mine_text value)
{
    const mine_text type = text_take(&value, '/');
    return value.length && value_is_one_of(type, TEXT("text image application font video audio"));
}

/* With an unusual port, it is more likely an upstream server's name. */
static bool is_site(mine_text value)
{
    return looks_like_host(value) && (!text_holds(value, ':') || text_ends_nocase(value, ":80") ||
                                      text_ends_nocase(value, ":443"));
}

/* The first counts, but Varnish's hitmiss says "miss" where its handling says "pass". */
static void note_verdict(mine_verdict verdict, mine_request *request)
{
    if (!request->cache || (request->cache == MINE_VERDICT_MISS && verdict == MINE_VERDICT_PASS))
        request->cache = verdict;
}

static void read_unnamed(line_parser *parser, mine_text value, durations *found,
                         mine_request *request)
{
    if (looks_like_duration(value)) {
        found->first = found->first.length ? found->first : value;
        found->last = value;
        return;
    }
    /* HAProxy's own Common format has this in place of a server. */
    const mine_verdict verdict =
        text_is(value, "<CACHE>") ? MINE_VERDICT_HIT : verdict_of_word(value);
    if (verdict != MINE_VERDICT_NONE) {
        note_verdict(verdict, request);
    } else if (is_absent(request->host) && text_starts(request->url, "/") && is_site(value)) {
        request->host = value;
        parser->doubts.guesses_host = true;
    } else if (looks_like_content_type(value)) {
        request->content_type = value;
    } else if (text_starts(value, "bytes ")) {
        request->object_bytes = value_read_object_size(value);
    } else if (!request->cache && value.length > strlen("HIT") &&
               find_either(value, '?', '/') == value.length) {
        request->cache = verdict_of_phrase(value);
    }
}

static void read_named(mine_text name, mine_text value, durations *found, mine_request *request)
{
    if (!request->cache && find_either(value, ';', '|') < value.length)
        request->cache = verdict_of_phrase(value);
    if (value_is_one_of(name, TEXT("urt ut upstream_response_time upstream_time")))
        found->origin = value;
    else if (value_is_one_of(name, TEXT("rt request_time")))
        found->whole = value;
    else if (value_is_one_of(name, TEXT("host http_host")) && is_absent(request->host))
        request->host = value;
    else if (verdict_of_word(value))
        note_verdict(verdict_of_word(value), request);
    else if (!request->cache && text_holds_nocase(name, "cache"))
        request->cache = verdict_of_phrase(value);
}

/* Takes `name=` or `name:`, if the field starts so. */
static mine_text take_name(mine_text *rest)
{
    size_t length = 0;
    while (length < rest->length && (is_letter(rest->data[length]) || rest->data[length] == '_' ||
                                     rest->data[length] == '-'))
        length++;
    mine_text after = text_from(*rest, length);
    if (length == 0 || !(take_char(&after, '=') || take_char(&after, ':')))
        return TEXT("");
    const mine_text name = text_head(*rest, length);
    /* Squid ends its Combined lines with TCP_HIT:HIER_NONE. */
    if (text_starts(name, "TCP_"))
        return TEXT("");
    *rest = after;
    return name;
}

static mine_text without_brackets(mine_text value)
{
    value.length -= text_ends_with(value, ',');
    if ((text_ends_with(value, ']') && take_char(&value, '[')) ||
        (text_ends_with(value, ')') && take_char(&value, '(')))
        value.length--;
    return value;
}

mine_text extras_undecorated(mine_text word)
{
    for (int i = 0; i < 2; i++) { /* A name may stand outside the quotes or inside. */
        mine_text value = word;
        if (take_name(&value).length && value.length)
            word = value;
        if (word.length > 1 && text_ends_with(word, '"') && take_char(&word, '"'))
            word.length--;
        word = without_brackets(word);
    }
    return word;
}

/* Of two with no name, the origin's time is the shorter, whichever comes first. */
static void settle_duration(const durations *found, mine_request *request)
{
    if (value_read_duration(found->origin, MINE_SECOND, request) ||
        value_read_duration(found->whole, MINE_SECOND, request) ||
        !value_read_duration(found->first, MINE_SECOND, request))
        return;
    const mine_time first = request->duration;
    value_read_duration(found->last, MINE_SECOND, request);
    request->duration = MIN(first, request->duration);
}

void extras_read(line_parser *parser, mine_text fields, mine_request *request)
{
    durations found = {0};
    for (skip_spaces(&fields); fields.length;) {
        if (!request->cache && fields.data[0] == 'c' &&
            (text_starts(fields, "cache ") || text_starts(fields, "conditional ")))
            request->cache = verdict_of_phrase(text_head(fields, strlen("conditional cache hit")));
        mine_text name = take_name(&fields);
        mine_text value = without_brackets(value_take_quoted(parser, &fields));
        if (name.length == 0)
            name = take_name(&value);
        if (name.length)
            read_named(name, text_trim(value), &found, request);
        else
            read_unnamed(parser, value, &found, request);
    }
    if (!request->has_duration)
        settle_duration(&found, request);
}
