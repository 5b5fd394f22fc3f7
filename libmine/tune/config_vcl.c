/* VCL: the rules on size and the grace that vcl_backend_response sets for every reply. */
#include "tune/config.h"

#include <inttypes.h>

#include "base/array.h"
#include "base/text.h"
#include "base/wording.h"
#include "tune/config_vcl.h"

#define DEEPEST_BLOCK 64
#define LENGTH "beresp.http.content-length"
#define LENGTH_AS_REAL "std.real ( " LENGTH " , 0 )"

typedef struct {
    config_reader *reader;
    vcl_tokens tokens;
    bool *walked;         /* By the token that opens a subroutine. */
    bool returned, ended; /* Some replies have left by now, or all. */
} vcl_parser;

/* Which replies reach a statement. */
typedef enum {
    FOR_ALL,
    FOR_SOME,
    FOR_REJECTED
} vcl_reach;

static bool is_sub(const vcl_tokens *tokens, size_t at, mine_text name)
{
    return vcl_is(tokens, at, "sub") && text_equal(vcl_text(tokens, at + 1), name) &&
           vcl_is(tokens, at + 2, "{");
}

/* The brace that opens the next subroutine of that name, from the top-level token `at` on, or 0. */
static size_t find_sub(const vcl_tokens *tokens, size_t at, mine_text name)
{
    for (; at < tokens->count; at = vcl_after(tokens, at))
        if (is_sub(tokens, at, name))
            return at + 2;
    return 0;
}

/* Does the block keep every reply that enters it from being stored? */
static bool rejects(const vcl_tokens *tokens, size_t brace, bool follow_calls)
{
    for (size_t at = brace + 1; at < vcl_after(tokens, brace); at = vcl_after(tokens, at)) {
        if (vcl_match(tokens, at, "set beresp.uncacheable = true", NULL) ||
            vcl_match(tokens, at, "return ( pass", NULL) ||
            vcl_match(tokens, at, "call vcl_beresp_hitmiss", NULL))
            return true;
        const size_t sub = follow_calls && vcl_is(tokens, at, "call")
                               ? find_sub(tokens, 0, vcl_text(tokens, at + 1))
                               : 0;
        if (sub && rejects(tokens, sub, false))
            return true;
    }
    return false;
}

static bool misses_pattern(void *compiled, uint64_t size)
{
    return regexec(compiled, label_printf("%" PRIu64, size).text, 0, NULL, 0) != 0;
}

static bool limit_of_pattern(mine_text quoted, uint64_t *limit)
{
    prose pattern = {0};
    regex_t compiled;
    if (quoted.length < 2 || quoted.data[0] != '"' || quoted.length > sizeof pattern.text)
        return false;
    prose_add(&pattern, "%.*s", (int)quoted.length - 2, quoted.data + 1);
    if (!config_compile(pattern.text, false, &compiled))
        return false;
    const bool found = config_find_limit(misses_pattern, &compiled, limit);
    regfree(&compiled);
    return found && *limit != UINT64_MAX;
}

/* The largest size for which a condition is false, if it is true for all larger ones. */
static bool limit_of(const vcl_tokens *tokens, size_t at, uint64_t *limit)
{
    mine_text found[5] = {0};
    at += vcl_match(tokens, at, LENGTH " &&", NULL) ? 2 : 0;
    if (vcl_match(tokens, at, LENGTH " ~ % ) {", found))
        return limit_of_pattern(found[0], limit);
    const bool has_unit = vcl_match(tokens, at, "% ( " LENGTH " , % ) % % % ) {", found);
    if (!has_unit && !vcl_match(tokens, at, "% ( " LENGTH " , % ) % % ) {", found))
        return false;
    const mine_label size = label_printf("%.*s%.*s", MINE_TEXT_ARGS(found[3]),
                                         MINE_TEXT_ARGS(has_unit ? found[4] : TEXT("")));
    if (!config_is_among(found[0], " std.integer std.real std.bytes ") ||
        !config_is_among(found[2], " > >= ") || !config_size(mine_text_of(size.text), limit) ||
        *limit < found[2].length)
        return false;
    *limit -= text_is(found[2], ">=");
    return true;
}

static bool admit_of(const vcl_tokens *tokens, size_t at, uint64_t *admit)
{
    mine_text found[2] = {0};
    return vcl_match(tokens, at,
                     "std.random ( 0 , 1 ) * " LENGTH_AS_REAL " * " LENGTH_AS_REAL " > % * % ) {",
                     found) &&
           text_equal(found[0], found[1]) && config_size(found[0], admit);
}

/* Takes the rule that a condition makes, if it makes one. Returns which replies enter its block. */
static vcl_reach read_condition(vcl_parser *parser, size_t parenthesis, vcl_reach reach)
{
    const vcl_tokens *tokens = &parser->tokens;
    mine_server_settings *settings = &parser->reader->current->settings;
    const size_t at = parenthesis + 1, brace = vcl_after(tokens, parenthesis);
    if (reach == FOR_REJECTED || vcl_match(tokens, at, "! beresp.uncacheable ) {", NULL) ||
        vcl_match(tokens, at, "! beresp.uncacheable && ! beresp.was_304 ) {", NULL))
        return reach;
    uint64_t value;
    if (reach == FOR_ALL && rejects(tokens, brace, true)) {
        if (limit_of(tokens, at, &value)) {
            settings->max_object = settings->max_object ? MIN(settings->max_object, value) : value;
            return FOR_REJECTED;
        }
        if (!settings->admit && admit_of(tokens, at, &settings->admit))
            return FOR_REJECTED;
        /* A log does not show which replies stated no length. */
        if (vcl_match(tokens, at, "! " LENGTH, NULL))
            return FOR_REJECTED;
    }
    for (size_t i = at; i < brace; i++)
        if (vcl_is(tokens, i, LENGTH) || vcl_is(tokens, i, "std.random"))
            config_leave_out(parser->reader, tokens->items[i].place,
                             "this condition: it is not a plain rule on the size of every reply");
    return FOR_SOME;
}

static void read_setting(vcl_parser *parser, size_t at, vcl_reach reach)
{
    config_reader *reader = parser->reader;
    const vcl_tokens *tokens = &parser->tokens;
    const config_place place = tokens->items[at].place;
    mine_text value = {0};
    if (reach == FOR_ALL && !parser->returned &&
        vcl_match(tokens, at, "set beresp.grace = % ;", &value) &&
        mine_parse_duration(value, &reader->current->settings.default_grace, reader->error))
        return;
    if (vcl_is(tokens, at + 1, "beresp.ttl"))
        config_ask_for_ttl(reader, place, "beresp.ttl");
    const mine_text name = vcl_text(tokens, at + 1);
    if (config_is_among(
            name,
            " beresp.grace beresp.keep beresp.storage beresp.storage_hint beresp.uncacheable "))
        config_warn(reader, place, "the model leaves out this %.*s", MINE_TEXT_ARGS(name));
}

static void walk(vcl_parser *parser, size_t brace, vcl_reach reach, unsigned depth)
{
    const vcl_tokens *tokens = &parser->tokens;
    if (parser->walked[brace] || reach == FOR_REJECTED)
        return;
    parser->walked[brace] = true;
    if (depth == DEEPEST_BLOCK) {
        config_leave_out(parser->reader, tokens->items[brace].place, "blocks as deep as this");
        return;
    }
    vcl_reach inner = reach;
    for (size_t at = brace + 1; at < vcl_after(tokens, brace); at = vcl_after(tokens, at)) {
        const mine_text word = vcl_text(tokens, at);
        const size_t sub =
            text_is(word, "call") ? find_sub(tokens, 0, vcl_text(tokens, at + 1)) : 0;
        if (config_is_among(word, " if elsif elseif elif ") && vcl_is(tokens, at + 1, "(")) {
            const bool first = text_is(word, "if") && !vcl_is(tokens, at - 1, "else");
            inner = read_condition(parser, at + 1, first ? reach : FOR_SOME);
        } else if (text_is(word, "else")) {
            inner = FOR_SOME;
        } else if (text_is(word, "{")) {
            walk(parser, at, inner, depth + 1);
            inner = reach;
        } else if (text_is(word, "set")) {
            read_setting(parser, at, reach);
        } else if (sub) {
            walk(parser, sub, reach, depth + 1);
        } else if (text_is(word, "return")) {
            parser->returned = true;
            if (vcl_match(tokens, at, "return ( deliver", NULL))
                config_warn(
                    parser->reader, tokens->items[at].place,
                    "a size rule that comes later holds here only after \"call mine_admit;\"");
            parser->ended = reach == FOR_ALL;
        }
        if (parser->ended)
            return;
    }
}

bool config_read_vcl(config_reader *reader, config_file file)
{
    vcl_parser parser = {.reader = reader};
    const vcl_tokens *tokens = &parser.tokens;
    bool ok = vcl_read_tokens(reader, file, &parser.tokens);
    ok = ok && (parser.walked = NEW(bool, tokens->count, reader->error));
    /* Subroutines of this name run one after another. */
    const mine_text name = TEXT("vcl_backend_response");
    for (size_t sub = 0; ok && !parser.ended && (sub = find_sub(tokens, sub, name));)
        walk(&parser, sub, FOR_ALL, 0);
    for (size_t at = 0; ok && at < tokens->count; at++)
        if (vcl_match(tokens, at, "return ( pass )", NULL) ||
            vcl_match(tokens, at, "return ( pipe )", NULL))
            config_leave_out(reader, tokens->items[at].place, "the requests that this VCL passes");
    free(parser.walked);
    free(parser.tokens.items);
    return ok;
}
