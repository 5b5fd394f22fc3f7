#include "log/format/dialects.h"

#include "log/format/extras.h"

static mine_text decoded_with(line_parser *parser, mine_text text, char plus)
{
    if (!text_holds(text, '%'))
        return text;
    char *buffer = scratch_take(parser->scratch, text.length);
    parser->has_controls = true;
    return buffer ? text_percent_decode(text, plus, buffer) : TEXT("");
}

static mine_text decoded(line_parser *parser, mine_text text)
{
    return decoded_with(parser, text, '+');
}

/* Undoes the codes that CloudFront adds for what a URL may hold. Those of spaces, controls and
 * other bytes stay, since that is how a URL spells them. */
static mine_text decoded_url(line_parser *parser, mine_text url)
{
    if (!text_holds(url, '%'))
        return url;
    char *start = scratch_take(parser->scratch, url.length);
    if (!start)
        return TEXT("");
    char *end = start;
    for (size_t i = 0; i < url.length; i++) {
        const int byte = url.data[i] == '%' ? text_hex_pair(text_from(url, i + 1)) : -1;
        const bool undone = byte > 0 && text_holds(TEXT("%~[]|{}^`'\\<>\""), (char)byte);
        *end++ = (char)(undone ? byte : url.data[i]);
        i += undone ? 2 : 0;
    }
    return text_between(start, end);
}

void dialect_decode(line_parser *parser, log_dialect dialect, mine_request *request)
{
    if (dialect == DIALECT_CLOUDFRONT) {
        request->url = decoded_url(parser, request->url);
        request->referrer = decoded_url(parser, request->referrer);
        /* Older logs have an agent's spaces as %2520. */
        request->agent = decoded(parser, decoded_url(parser, request->agent));
    } else if (dialect == DIALECT_AKAMAI) {
        if (request->url.length && !text_starts(request->url, "/"))
            request->url = scratch_join(parser->scratch, TEXT(""), '/', request->url);
        request->referrer = decoded(parser, request->referrer);
        /* Where even a slash is encoded, so is a plus, and a bare one is a space. */
        const bool is_form = text_holds_nocase(request->agent, "%2F");
        request->agent = decoded_with(parser, request->agent, is_form ? ' ' : '+');
        request->content_type = decoded(parser, request->content_type);
    } else if (dialect == DIALECT_HAPROXY && !looks_like_host(request->host) &&
               !parser->rules->names.chosen[FIELD_HOST]) {
        request->host = TEXT("");
    }
}
