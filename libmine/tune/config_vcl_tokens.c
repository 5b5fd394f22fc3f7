#include "tune/config_vcl.h"

#include "base/text.h"

typedef struct {
    config_reader *reader;
    vcl_tokens *tokens;
} vcl_scanner;

mine_text vcl_text(const vcl_tokens *tokens, size_t at)
{
    return at < tokens->count ? tokens->items[at].text : TEXT("");
}

size_t vcl_after(const vcl_tokens *tokens, size_t at)
{
    return at < tokens->count ? tokens->items[at].after : at + 1;
}

bool vcl_is(const vcl_tokens *tokens, size_t at, const char *word)
{
    return text_equal_nocase(vcl_text(tokens, at), mine_text_of(word));
}

bool vcl_match(const vcl_tokens *tokens, size_t at, const char *words, mine_text *found)
{
    for (mine_text rest = mine_text_of(words); rest.length; at++) {
        const mine_text word = text_take(&rest, ' ');
        if (found && text_is(word, "%"))
            *found++ = vcl_text(tokens, at);
        else if (!text_equal_nocase(vcl_text(tokens, at), word))
            return false;
    }
    return true;
}

static bool is_in_word(char byte)
{
    return is_letter(byte) || is_digit(byte) || byte == '_' || byte == '.' || byte == '-';
}

/* The length of the token, comment or blank that starts the text; 0 if it does not end. */
static size_t measure(const char *text, bool *is_token)
{
    static const struct {
        const char *open, *close;
        bool is_token;
    } spans[] = {{"/*", "*/", false},
                 {"C{", "}C", false},
                 {"{\"", "\"}", true},
                 {"\"\"\"", "\"\"\"", true},
                 {"\"", "\"", true}};
    for (size_t i = 0; i < COUNT_OF(spans); i++)
        if (strncmp(text, spans[i].open, strlen(spans[i].open)) == 0) {
            const char *close = strstr(text + strlen(spans[i].open), spans[i].close);
            *is_token = spans[i].is_token;
            return close ? (size_t)(close - text) + strlen(spans[i].close) : 0;
        }
    const bool comment = text[0] == '#' || strncmp(text, "//", 2) == 0;
    *is_token = !comment && !strchr(" \t\r\n", text[0]);
    if (comment)
        return strcspn(text, "\n");
    size_t length = 0;
    while (is_in_word(text[length]))
        length++;
    if (length == 0 && text[1] && strchr("<>=!&|", text[0]))
        return 1 + (size_t)(strchr(text[0] == '!' ? "=~" : "=&|", text[1]) != NULL);
    return MAX(length, 1);
}

static bool scan(void *context, config_file file);

/* Replaces an include at the end of the tokens by what it names. */
static bool follow_include(vcl_scanner *scanner)
{
    vcl_tokens *tokens = scanner->tokens;
    mine_text found[2] = {0};
    for (size_t length = 3; length <= MIN(tokens->count, 5); length++) {
        static const char *const forms[] = {"include % ;", "include -glob % ;",
                                            "include + glob % ;"};
        if (!vcl_match(tokens, tokens->count - length, forms[length - 3], found) ||
            !text_starts(found[0], "\""))
            continue;
        tokens->count -= length;
        const config_place place = tokens->items[tokens->count].place;
        const char *path =
            config_keep(scanner->reader, text_from(text_head(found[0], found[0].length - 1), 1));
        /* Other paths start in vcl_path, where the main VCL usually is. */
        return path &&
               config_include(scanner->reader, place, path,
                              path[0] == '.' || !tokens->count ? place.file
                                                               : tokens->items[0].place.file,
                              scan, scanner);
    }
    return true;
}

static bool scan(void *context, config_file file)
{
    vcl_scanner *scanner = context;
    config_reader *reader = scanner->reader;
    config_place place = {file.name, 1};
    for (const char *at = file.text.data; *at;) {
        bool is_token;
        const vcl_token token = {{at, measure(at, &is_token)}, place, scanner->tokens->count + 1};
        if (token.text.length == 0)
            return config_fail(reader, place, "this string or comment does not end");
        if (is_token &&
            !(ARRAY_PUSH(scanner->tokens, token, reader->error) && follow_include(scanner)))
            return false;
        for (size_t i = 0; i < token.text.length; i++)
            place.line += *at++ == '\n';
    }
    return true;
}

/* While a bracket is open, its `after` holds the one around it. */
static bool pair_brackets(config_reader *reader, vcl_tokens *tokens)
{
    size_t open = SIZE_MAX;
    for (size_t at = 0; at < tokens->count; at++) {
        vcl_token *token = &tokens->items[at];
        if (config_is_among(token->text, " ( { ")) {
            token->after = open;
            open = at;
        } else if (config_is_among(token->text, " ) } ")) {
            if (open == SIZE_MAX || vcl_is(tokens, open, "(") != text_is(token->text, ")"))
                return config_fail(reader, token->place, "this bracket has no partner");
            const size_t outer = tokens->items[open].after;
            tokens->items[open].after = at + 1;
            open = outer;
        }
    }
    return open == SIZE_MAX ||
           config_fail(reader, tokens->items[open].place, "this bracket has no partner");
}

bool vcl_read_tokens(config_reader *reader, config_file file, vcl_tokens *tokens)
{
    return scan(&(vcl_scanner){reader, tokens}, file) && pair_brackets(reader, tokens);
}
