/* The syntax of nginx's configuration: words, semicolons, blocks and includes. */
#include "tune/config_nginx.h"

#include "base/text.h"

typedef struct {
    nginx_tree *tree;
    const char *at;
    config_place place;
    byte_array word;
} nginx_scanner;

static bool read_file(void *parser, config_file file);

const char *nginx_word(const nginx_tree *tree, uint32_t directive, size_t word)
{
    const nginx_directive *found = &tree->directives.items[directive];
    return word < found->word_count ? tree->words.items[found->first_word + word] : "";
}

uint32_t nginx_first(const nginx_tree *tree, uint32_t block)
{
    return block + 1 < tree->directives.items[block].end ? block + 1 : 0;
}

uint32_t nginx_next(const nginx_tree *tree, uint32_t directive)
{
    const nginx_directive *found = &tree->directives.items[directive];
    return found->end < tree->directives.items[found->parent].end ? found->end : 0;
}

static char advance(nginx_scanner *scanner)
{
    scanner->place.line += *scanner->at == '\n';
    return *scanner->at++;
}

static void skip_blanks(nginx_scanner *scanner)
{
    while (*scanner->at && strchr(" \t\r\n#", *scanner->at))
        if (advance(scanner) == '#')
            scanner->at += strcspn(scanner->at, "\n");
}

static bool read_word(nginx_scanner *scanner)
{
    nginx_tree *tree = scanner->tree;
    const config_place start = scanner->place;
    const char quote = (char)(strchr("\"'", *scanner->at) ? advance(scanner) : 0);
    scanner->word.count = 0;
    for (char last = 0;;) {
        const char next = *scanner->at;
        if (quote && !next)
            return config_fail(tree->reader, start, "this quotation does not end");
        if (quote ? next == quote : strchr(" \t\r\n;", next) || (next == '{' && last != '$'))
            break;
        last = advance(scanner);
        if (last == '\\' && *scanner->at) {
            if (!strchr("\"'\\", *scanner->at) &&
                !ARRAY_PUSH(&scanner->word, last, tree->reader->error))
                return false;
            last = advance(scanner);
        }
        if (!ARRAY_PUSH(&scanner->word, last, tree->reader->error))
            return false;
    }
    scanner->at += quote != 0;
    const char *word =
        config_keep(tree->reader, (mine_text){scanner->word.items, scanner->word.count});
    return word && ARRAY_PUSH(&tree->words, word, tree->reader->error);
}

/* Lua has a syntax of its own. Braces in its comments and quotations do not count. */
static void skip_lua(nginx_scanner *scanner)
{
    for (size_t depth = 1; depth > 0 && *scanner->at;) {
        const char *rest = scanner->at;
        const bool is_comment = strncmp(rest, "--", 2) == 0;
        const char *end = NULL;
        if (strncmp(rest + (is_comment ? 2 : 0), "[[", 2) == 0)
            end = strstr(rest, "]]");
        else if (is_comment)
            end = strchr(rest, '\n');
        else if (*rest == '"' || *rest == '\'')
            for (end = rest + 1; *end && *end != *rest;)
                end += *end == '\\' && end[1] ? 2 : 1;
        depth = depth + (*rest == '{') - (*rest == '}');
        do
            advance(scanner);
        while (end && scanner->at <= end && *scanner->at);
    }
}

static bool read_directive(nginx_scanner *scanner)
{
    nginx_tree *tree = scanner->tree;
    config_reader *reader = tree->reader;
    const uint32_t number = (uint32_t)tree->directives.count;
    nginx_directive directive = {scanner->place, tree->open, number + 1, tree->words.count, 0};
    for (; *scanner->at != ';' && *scanner->at != '{'; skip_blanks(scanner)) {
        if (!*scanner->at || *scanner->at == '}')
            return config_fail(reader, directive.place, "this directive lacks its semicolon");
        if (!read_word(scanner))
            return false;
        directive.word_count++;
    }
    if (directive.word_count == 0)
        return config_fail(reader, directive.place, "a directive is missing here");
    if (!ARRAY_PUSH(&tree->directives, directive, reader->error))
        return false;
    const mine_text name = mine_text_of(nginx_word(tree, number, 0));
    if (advance(scanner) == ';')
        return !text_is(name, "include") ||
               config_include(reader, directive.place, nginx_word(tree, number, 1),
                              reader->first.name, read_file, tree);
    if (text_ends_nocase(name, "_by_lua_block"))
        skip_lua(scanner);
    else
        tree->open = number;
    return true;
}

static bool read_directives(nginx_scanner *scanner)
{
    nginx_tree *tree = scanner->tree;
    const uint32_t outer = tree->open;
    for (skip_blanks(scanner); *scanner->at; skip_blanks(scanner)) {
        if (*scanner->at != '}') {
            if (!read_directive(scanner))
                return false;
            continue;
        }
        if (tree->open == outer)
            return config_fail(tree->reader, scanner->place, "this brace closes no block");
        advance(scanner);
        nginx_directive *block = &tree->directives.items[tree->open];
        block->end = (uint32_t)tree->directives.count;
        tree->open = block->parent;
    }
    return tree->open == outer ||
           config_fail(tree->reader, tree->directives.items[tree->open].place,
                       "this block does not end");
}

static bool read_file(void *parser, config_file file)
{
    nginx_scanner scanner = {parser, file.text.data, {file.name, 1}, {0}};
    const bool ok = read_directives(&scanner);
    free(scanner.word.items);
    return ok;
}

bool nginx_tree_read(nginx_tree *tree, config_file file)
{
    config_reader *reader = tree->reader;
    mine_text rest = file.text;
    config_file dumped;
    const mine_step step = config_next_dumped(reader, &rest, &dumped);
    if (step == MINE_RECORD) {
        reader->dump = file.text;
        reader->first = file = dumped;
    }
    const nginx_directive whole = {.place = {file.name, 0}};
    if (step == MINE_ERROR || !ARRAY_PUSH(&tree->directives, whole, reader->error) ||
        !read_file(tree, file))
        return false;
    tree->directives.items[0].end = (uint32_t)tree->directives.count;
    return true;
}

void nginx_tree_free(nginx_tree *tree)
{
    free(tree->directives.items);
    free(tree->words.items);
}
