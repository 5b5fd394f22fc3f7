#include "log/complete.h"

#include <mine/url.h>

#include "log/format/format.h"
#include "log/format/values.h"

static inline void clean_text(line_parser *parser, mine_text *text)
{
    /* Letters, digits and a slash start nearly every text, and are neither "-" nor a formula. */
    if (text->length && !parser->has_controls &&
        (text->data[0] > '@' || (text->data[0] >= '/' && text->data[0] <= '9')))
        return;
    *text = is_absent(*text) ? TEXT("") : scratch_printable(parser->scratch, *text);
}

/* In other formats, any keys on record are those of an envelope or a notice. */
static bool has_keys(const log_format *format)
{
    return format == &json_format || format == &table_format || format == &w3c_format ||
           format == &pairs_format;
}

void request_complete(line_parser *parser, mine_request *request)
{
    const mine_reader_options *options = &parser->rules->options;
    const mine_text origin =
        options->forwarded_for ? value_first_address(parser->forwarded) : TEXT("");
    if (origin.length) {
        request->client = origin;
        parser->noticed |= NOTICED_FORWARDED;
    }
    if (parser->rules->names.drops_host)
        request->host = TEXT("");
    clean_text(parser, &request->url);
    if (is_absent(request->host) && !text_starts(request->url, "/"))
        request->host = mine_url_split(request->url).host;
    clean_text(parser, &request->client);
    clean_text(parser, &request->method);
    clean_text(parser, &request->host);
    clean_text(parser, &request->referrer);
    clean_text(parser, &request->agent);
    clean_text(parser, &request->container);
    clean_text(parser, &request->content_type);
    if (parser->doubts.requests == 0 && !has_keys(parser->layout.format))
        start_keys(parser);
    doubts_note(&parser->doubts, request);
}
