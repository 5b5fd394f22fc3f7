#include "log/format/template.h"
#include "log/scan.h"

#define SOURCE_LIMIT ((size_t)1 << 16)

typedef struct {
    const char *apache; /* A letter, perhaps after an argument in braces. */
    const char *nginx;
    log_field field;
    value_shape shape;
    uint32_t spaces;
} variable;

/* Of two that give one field, the earlier is used. Any other variable is skipped as text. */
static const variable variables[] = {
    {"", "msec", FIELD_TIME, SHAPE_TIME, 0},
    {"", "time_iso8601", FIELD_TIME, SHAPE_TIME, 0},
    {"t", "time_local", FIELD_TIME, SHAPE_TIME, 1},
    {"a", "remote_addr", FIELD_CLIENT, SHAPE_WORD, 0},
    {"h", "proxy_protocol_addr", FIELD_CLIENT, SHAPE_WORD, 0},
    {"", "realip_remote_addr", FIELD_CLIENT, SHAPE_WORD, 0},
    {"{X-Forwarded-For}i", "http_x_forwarded_for", FIELD_FORWARDED, SHAPE_WORD, 0},
    {"", "proxy_add_x_forwarded_for", FIELD_FORWARDED, SHAPE_WORD, 0},
    {"{CF-Connecting-IP}i", "http_cf_connecting_ip", FIELD_FORWARDED, SHAPE_WORD, 0},
    {"{X-Real-IP}i", "http_x_real_ip", FIELD_FORWARDED, SHAPE_WORD, 0},
    {"r", "request", FIELD_REQUEST, SHAPE_TEXT, 2},
    {"m", "request_method", FIELD_METHOD, SHAPE_WORD, 0},
    {"", "request_uri", FIELD_URL, SHAPE_WORD, 0},
    {"U", "uri", FIELD_PATH, SHAPE_TEXT, 0},
    {"", "document_uri", FIELD_PATH, SHAPE_TEXT, 0},
    {"q", "args", FIELD_QUERY, SHAPE_TEXT, 0},
    {"", "query_string", FIELD_QUERY, SHAPE_TEXT, 0},
    {"s", "status", FIELD_STATUS, SHAPE_NUMBER, 0},
    {"b", "body_bytes_sent", FIELD_BYTES, SHAPE_NUMBER, 0},
    {"B", "", FIELD_BYTES, SHAPE_NUMBER, 0},
    {"O", "bytes_sent", FIELD_BYTES, SHAPE_NUMBER, 0},
    {"V", "host", FIELD_HOST, SHAPE_WORD, 0},
    {"{Host}i", "http_host", FIELD_HOST, SHAPE_WORD, 0},
    {"v", "server_name", FIELD_HOST, SHAPE_WORD, 0},
    {"{Referer}i", "http_referer", FIELD_REFERRER, SHAPE_TEXT, 0},
    {"{User-Agent}i", "http_user_agent", FIELD_AGENT, SHAPE_TEXT, 0},
    {"{Varnish:handling}x", "upstream_cache_status", FIELD_CACHE, SHAPE_TEXT, 0},
    {"{Varnish:hitmiss}x", "srcache_fetch_status", FIELD_CACHE, SHAPE_TEXT, 0},
    {"{cache-status}e", "sent_http_x_cache_status", FIELD_CACHE, SHAPE_TEXT, 0},
    {"{X-Cache}o", "sent_http_x_cache", FIELD_CACHE, SHAPE_TEXT, 0},
    {"{Cache-Status}o", "sent_http_cache_status", FIELD_CACHE, SHAPE_TEXT, 0},
    {"{Content-Range}o", "sent_http_content_range", FIELD_OBJECT_BYTES, SHAPE_TEXT, 0},
    {"{Content-Type}o", "sent_http_content_type", FIELD_CONTENT_TYPE, SHAPE_TEXT, 0},
    {"", "upstream_http_content_type", FIELD_CONTENT_TYPE, SHAPE_TEXT, 0},
    {"", "upstream_response_time", FIELD_ORIGIN_SECONDS, SHAPE_TEXT, 0},
    {"D", "", FIELD_MICROS, SHAPE_NUMBER, 0},
    {"{us}T", "", FIELD_MICROS, SHAPE_NUMBER, 0},
    {"{ms}T", "", FIELD_MILLIS, SHAPE_NUMBER, 0},
    {"{Varnish:time_firstbyte}x", "request_time", FIELD_SECONDS, SHAPE_WORD, 0},
    {"T", "", FIELD_TIME_OR_DURATION, SHAPE_WORD, 0}, /* Whole seconds: the last resort. */
    {"p", "server_port", FIELD_NONE, SHAPE_NUMBER, 0},
    {"", "remote_port", FIELD_NONE, SHAPE_NUMBER, 0},
    {"I", "request_length", FIELD_NONE, SHAPE_NUMBER, 0},
    {"H", "server_protocol", FIELD_NONE, SHAPE_WORD, 0},
    {"l", "scheme", FIELD_NONE, SHAPE_WORD, 0},
};

static void look_up(template_item *item, mine_text name, bool apache)
{
    for (size_t i = 0; i < COUNT_OF(variables); i++) {
        const mine_text known = mine_text_of(apache ? variables[i].apache : variables[i].nginx);
        if (name.length == 1 ? !text_equal(name, known) : !text_equal_nocase(name, known))
            continue;
        item->meaning = (name_meaning){.field = (uint8_t)variables[i].field,
                                       .rank = (uint8_t)(RANK_CHOSEN - 1 - i)};
        item->shape = variables[i].shape;
        item->spaces = variables[i].spaces;
    }
}

/* Copies up to `quote`, or to the end, undoing the configuration file's escapes. */
static void copy_piece(byte_array *text, mine_text *rest, char quote)
{
    while (rest->length && !take_char(rest, quote)) {
        char byte = rest->data[0];
        size_t length = 1;
        if (byte == '\\' && rest->length > 1 && strchr("\"'\\t\n", rest->data[1])) {
            byte = (char)(rest->data[1] == 't' ? '\t' : rest->data[1]);
            length = 2;
        }
        *rest = text_from(*rest, length);
        if (byte != '\n')
            text->items[text->count++] = byte;
    }
}

static void skip_layout(mine_text *rest)
{
    for (;;) {
        if (take_char(rest, '#'))
            text_take(rest, '\n');
        else if (!take_char(rest, ' ') && !take_char(rest, '\t') && !take_char(rest, '\n') &&
                 !take_char(rest, '\r') && !take_prefix(rest, "\\\n"))
            return;
    }
}

static void skip_argument(mine_text *rest)
{
    while (rest->length && !strchr(" \t\r\n", rest->data[0]))
        *rest = text_from(*rest, 1);
    skip_layout(rest);
}

/* True if the text is quoted as a whole, and is not a format that starts with a quoted field. */
static bool is_quoted_whole(mine_text text)
{
    if (take_char(&text, '\''))
        return true;
    bool escaped = false;
    if (!take_char(&text, '"'))
        return false;
    const size_t end = find_closing_quote(text, &escaped);
    const mine_text after = text_from(text, end);
    return after.length && find_either(after, '%', '$') == after.length;
}

static void unquote(line_template *template, mine_text rest)
{
    skip_layout(&rest);
    const bool nginx = text_starts(rest, "log_format");
    const bool custom = text_equal_nocase(text_head(rest, 10), TEXT("CustomLog "));
    const bool apache = custom || text_equal_nocase(text_head(rest, 9), TEXT("LogFormat"));
    if (nginx || apache)
        skip_argument(&rest);
    if (nginx || custom)
        skip_argument(&rest);
    if (text_starts(rest, "escape=")) {
        template->json_escapes = text_starts(rest, "escape=json");
        skip_argument(&rest);
    }
    if (!nginx && !apache && !is_quoted_whole(rest)) {
        copy_piece(&template->text, &rest, '\0');
        return;
    }
    /* nginx joins its arguments; Apache has one, and then a nickname. */
    while (rest.length && rest.data[0] != ';') {
        if (take_char(&rest, '"')) {
            copy_piece(&template->text, &rest, '"');
        } else if (take_char(&rest, '\'')) {
            copy_piece(&template->text, &rest, '\'');
        } else if (nginx) {
            mine_text word = text_head(rest, find_either(rest, ' ', ';'));
            rest = text_from(rest, word.length);
            copy_piece(&template->text, &word, '\0');
        } else {
            return;
        }
        skip_layout(&rest);
    }
}

static bool holds_conversion(mine_text pattern, const char *letters)
{
    for (size_t i = 0; i + 1 < pattern.length; i++)
        if (pattern.data[i] == '%' && strchr(letters, pattern.data[++i]))
            return true;
    return false;
}

static uint32_t count_spaces(mine_text text)
{
    uint32_t count = 0;
    for (size_t i = 0; i < text.length; i++)
        count += text.data[i] == ' ' && (i == 0 || text.data[i - 1] != ' ');
    return count;
}

/* For %{PATTERN}t. A fraction or a zone has no field of its own: it joins the time before it. */
static void describe_time(line_template *template, template_item *item, mine_text pattern)
{
    if (!take_prefix(&pattern, "begin:"))
        take_prefix(&pattern, "end:");
    if (pattern.length == 0 || text_is(pattern, "begin") || text_is(pattern, "end"))
        return;
    const bool has_date = holds_conversion(pattern, "deFDcs");
    const bool has_clock = holds_conversion(pattern, "HITRXrcs");
    item->spaces = count_spaces(pattern);
    if (has_date && !has_clock)
        item->meaning.field = FIELD_DATE;
    else if (!has_clock && !text_ends_nocase(pattern, "sec"))
        item->meaning = (name_meaning){0};
    const char *month = memmem(pattern.data, pattern.length, "%m", 2);
    if (month || holds_conversion(pattern, "D"))
        template->date_order = month &&holds_conversion(text_between(pattern.data, month), "de")
                                   ? MINE_DAY_FIRST
                                   : MINE_MONTH_FIRST;
}

/* After the "%": conditions such as "!200,304" and ">", then "{argument}", then a letter. */
static bool take_apache(line_template *template, mine_text *rest, template_item *item)
{
    while (rest->length && strchr("!,<>0123456789", rest->data[0]))
        *rest = text_from(*rest, 1);
    const char *start = rest->data;
    const mine_text argument = take_char(rest, '{') ? text_take(rest, '}') : TEXT("");
    while (take_char(rest, '<') || take_char(rest, '>'))
        continue;
    const bool trailer = take_prefix(rest, "^t");
    if (rest->length == 0 || !is_letter(rest->data[0]))
        return false;
    const mine_text letter = text_head(*rest, 1);
    *rest = text_from(*rest, 1);
    if (!trailer) {
        look_up(item, letter, true);
        look_up(item, text_between(start, rest->data), true);
    }
    if (text_is(letter, "t"))
        describe_time(template, item, argument);
    /* %{c}a is the proxy where %a is the client, and %s may be the status before a redirect. */
    if (item->meaning.rank && text_is(argument, "c"))
        item->meaning.rank = 1;
    if (item->meaning.field == FIELD_STATUS && start[-1] == '>')
        item->meaning.rank = RANK_CHOSEN;
    return true;
}

static bool take_nginx(mine_text *rest, template_item *item)
{
    const bool braced = take_char(rest, '{');
    mine_text name = text_head(*rest, 0);
    while (name.length < rest->length &&
           (is_letter(rest->data[name.length]) || is_digit(rest->data[name.length]) ||
            rest->data[name.length] == '_'))
        name.length++;
    *rest = text_from(*rest, name.length);
    if (name.length)
        look_up(item, name, false);
    return name.length && (!braced || take_char(rest, '}'));
}

static bool is_url(const template_item *item)
{
    return item->meaning.field == FIELD_URL || item->meaning.field == FIELD_PATH;
}

static bool is_optional(const template_item *item)
{
    return item->meaning.field == FIELD_NONE || item->meaning.field >= FIELD_CACHE ||
           item->meaning.field == FIELD_TIME_OR_DURATION;
}

/* Makes one value of those that belong together, as in "%U%q" or "%{sec}t.%{msec_frac}t". */
static bool absorb(template_item *last, const template_item *item)
{
    const bool touching = last->literal.length == 0;
    const bool query = item->meaning.field == FIELD_QUERY || text_is(item->source, "$is_args");
    const bool ends_time = last->meaning.field == FIELD_TIME && item->shape == SHAPE_TIME &&
                           item->meaning.field == FIELD_NONE && last->literal.length <= 1;
    if (ends_time)
        last->spaces += count_spaces(last->literal) + item->spaces;
    else if (touching && is_optional(last) && is_optional(item))
        *last = (template_item){.source = last->source, .shape = SHAPE_TEXT};
    else if (!(touching && is_url(last) && query))
        return false;
    last->source = text_between(last->source.data, item->source.data + item->source.length);
    last->literal = item->literal;
    return true;
}

static bool add_item(line_template *template, const template_item *item, mine_error *error)
{
    template_item *last = template->count ? &template->items[template->count - 1] : NULL;
    if (last && absorb(last, item))
        return true;
    if (last && last->literal.length == 0 && !is_url(item))
        return MINE_FAIL(error, MINE_BAD_USAGE, "nothing separates %.*s from %.*s",
                         MINE_TEXT_ARGS(last->source), MINE_TEXT_ARGS(item->source));
    if (template->count == TEMPLATE_ITEM_LIMIT)
        return MINE_FAIL(error, MINE_BAD_USAGE, "it has over %d variables", TEMPLATE_ITEM_LIMIT);
    template->items[template->count++] = *item;
    return true;
}

/* Apache's "%%" becomes "%", in the template's own copy. */
static mine_text take_literal(line_template *template, mine_text *rest, char sigil)
{
    char *start = template->text.items + (rest->data - template->text.items);
    char *end = start;
    while (rest->length) {
        if (sigil == '%' && take_prefix(rest, "%%")) {
            *end++ = '%';
        } else if (rest->data[0] != sigil) {
            *end++ = rest->data[0];
            *rest = text_from(*rest, 1);
        } else {
            break;
        }
    }
    return text_between(start, end);
}

static char sigil_of(mine_text text)
{
    size_t dollars = 0;
    size_t percents = 0;
    for (size_t i = 0; i < text.length; i++) {
        dollars += text.data[i] == '$';
        percents += text.data[i] == '%';
    }
    return dollars > percents ? '$' : '%';
}

static bool read_items(line_template *template, mine_error *error)
{
    mine_text rest = {template->text.items, template->text.count};
    const char sigil = sigil_of(rest);
    template->opening = take_literal(template, &rest, sigil);
    while (rest.length) {
        const mine_text start = rest;
        template_item item = {0};
        take_char(&rest, sigil);
        if (!(sigil == '%' ? take_apache(template, &rest, &item) : take_nginx(&rest, &item)))
            return MINE_FAIL(error, MINE_BAD_USAGE, "no variable can be read at '%.*s'",
                             MINE_TEXT_ARGS(text_head(start, 24)));
        item.source = text_between(start.data, rest.data);
        item.literal = take_literal(template, &rest, sigil);
        if (!add_item(template, &item, error))
            return false;
    }
    return true;
}

/* Leaves each field to its best variable, and checks that there are enough. */
static bool finish(line_template *template, mine_error *error)
{
    template_item *best[FIELD_COUNT] = {0};
    mine_text before = template->opening;
    for (size_t i = 0; i < template->count; i++) {
        template_item *item = &template->items[i];
        item->quoted = text_ends_with(before, '"') && text_starts(item->literal, "\"");
        before = item->literal;
        template_item **rival = &best[item->meaning.field];
        template_item *loser =
            *rival && (*rival)->meaning.rank >= item->meaning.rank ? item : *rival;
        if (loser != item)
            *rival = item;
        if (loser)
            loser->meaning.field = FIELD_NONE;
    }
    template->json_escapes |= text_starts(template->opening, "{");
    if (template->count == 0)
        return MINE_FAIL(error, MINE_BAD_USAGE,
                         "it has no %%-directive and no $variable. Usual formats need no option; "
                         "for others, paste the server's format in single quotes");
    if (!best[FIELD_TIME])
        return MINE_FAIL(error, MINE_BAD_USAGE, "it has no time, such as %%t or $time_local");
    return best[FIELD_REQUEST] || best[FIELD_URL] || best[FIELD_PATH] ||
           MINE_FAIL(error, MINE_BAD_USAGE, "it has no URL, such as %%r, %%U or $request");
}

line_template *template_compile(mine_text format, mine_error *error)
{
    if (format.length > SOURCE_LIMIT) {
        mine_error_set(error, MINE_BAD_USAGE, "it is longer than 64K");
        return NULL;
    }
    line_template *template = NEW(line_template, 1, error);
    if (template && ARRAY_RESERVE(&template->text, format.length + 1, error)) {
        template->date_order = MINE_ORDER_UNKNOWN;
        unquote(template, format);
        if (read_items(template, error) && finish(template, error))
            return template;
    }
    template_free(template);
    return NULL;
}

void template_free(line_template *template)
{
    if (template)
        free(template->text.items);
    free(template);
}
