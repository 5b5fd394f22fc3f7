/* Runs nginx's maps on made-up replies, to learn which of them are stored. */
#include "tune/config_nginx.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/text.h"
#include "base/wording.h"

#define LENGTH_VARIABLE "upstream_http_content_length"
#define DEEPEST_MAP 4
/* A draw is the first four hexadecimal digits of the request's id. */
#define WORST_DRAW 0xffffU

typedef struct {
    regex_t compiled;
    enum {
        PATTERN_UNSEEN,
        PATTERN_READY,
        PATTERN_FOREIGN
    } state;
} map_pattern;

typedef struct {
    const nginx_tree *tree;
    const char *const *texts;
    size_t count;
    map_pattern *patterns; /* By directive. */
    uint64_t length;
    unsigned draw;
    bool unknown; /* A result hung on something else. */
} map_run;

/* Takes the variable off the front of a text that starts with "$", and gives its name. */
static mine_text take_variable(mine_text *rest)
{
    *rest = text_from(*rest, 1);
    if (text_starts(*rest, "{"))
        return text_from(text_take(rest, '}'), 1);
    size_t length = 0;
    while (length < rest->length && (is_letter(rest->data[length]) ||
                                     is_digit(rest->data[length]) || rest->data[length] == '_'))
        length++;
    const mine_text name = text_head(*rest, length);
    *rest = text_from(*rest, length);
    return name;
}

/* The map that sets a variable, or 0. Maps lie in the http block, or at the top of a fragment. */
static uint32_t find_map(const nginx_tree *tree, uint32_t block, mine_text variable)
{
    for (uint32_t child = nginx_first(tree, block); child; child = nginx_next(tree, child)) {
        const char *name = nginx_word(tree, child, 0), *target = nginx_word(tree, child, 2);
        if (strcmp(name, "map") == 0 && target[0] == '$' &&
            text_equal_nocase(variable, mine_text_of(target + 1)))
            return child;
        if (block == 0 && strcmp(name, "http") == 0)
            return find_map(tree, child, variable);
    }
    return 0;
}

static bool reads_length(const nginx_tree *tree, const char *text, unsigned depth)
{
    mine_text rest = mine_text_of(text);
    while (depth < DEEPEST_MAP && (rest = text_from(rest, text_find(rest, '$'))).length) {
        const mine_text variable = take_variable(&rest);
        if (text_equal_nocase(variable, TEXT(LENGTH_VARIABLE)))
            return true;
        const uint32_t map = find_map(tree, 0, variable);
        if (map == 0)
            continue;
        if (reads_length(tree, nginx_word(tree, map, 1), depth + 1))
            return true;
        for (uint32_t entry = nginx_first(tree, map); entry; entry = nginx_next(tree, entry))
            if (reads_length(tree, nginx_word(tree, entry, 1), depth + 1))
                return true;
    }
    return false;
}

bool nginx_reads_length(const nginx_tree *tree, const char *text)
{
    return reads_length(tree, text, 0);
}

static bool pattern_matches(map_run *run, uint32_t entry, const char *subject)
{
    map_pattern *pattern = &run->patterns[entry];
    if (pattern->state == PATTERN_UNSEEN) {
        const char *text = nginx_word(run->tree, entry, 0) + 1;
        const bool any_case = text[0] == '*';
        pattern->state = config_compile(text + any_case, any_case, &pattern->compiled)
                             ? PATTERN_READY
                             : PATTERN_FOREIGN;
    }
    run->unknown |= pattern->state == PATTERN_FOREIGN;
    return pattern->state == PATTERN_READY && regexec(&pattern->compiled, subject, 0, NULL, 0) == 0;
}

/* An equal string wins, then the first pattern that matches, then the default. */
static const char *look_up(map_run *run, uint32_t map, const char *subject)
{
    const char *fallback = "";
    for (uint32_t entry = nginx_first(run->tree, map); entry;
         entry = nginx_next(run->tree, entry)) {
        const char *key = nginx_word(run->tree, entry, 0);
        if (strcmp(key, "default") == 0)
            fallback = nginx_word(run->tree, entry, 1);
        else if (strcmp(key, subject) == 0)
            return nginx_word(run->tree, entry, 1);
    }
    for (uint32_t entry = nginx_first(run->tree, map); entry; entry = nginx_next(run->tree, entry))
        if (nginx_word(run->tree, entry, 0)[0] == '~' && pattern_matches(run, entry, subject))
            return nginx_word(run->tree, entry, 1);
    return fallback;
}

static void expand(map_run *run, const char *text, unsigned depth, prose *value)
{
    for (mine_text rest = mine_text_of(text); !run->unknown;) {
        const mine_text plain = text_head(rest, text_find(rest, '$'));
        prose_add(value, "%.*s", MINE_TEXT_ARGS(plain));
        rest = text_from(rest, plain.length);
        if (rest.length == 0)
            return;
        const mine_text variable = take_variable(&rest);
        const uint32_t map = depth < DEEPEST_MAP ? find_map(run->tree, 0, variable) : 0;
        if (text_equal_nocase(variable, TEXT(LENGTH_VARIABLE))) {
            prose_add(value, "%" PRIu64, run->length);
        } else if (text_equal_nocase(variable, TEXT("request_id"))) {
            prose_add(value, "%04x%.28s", run->draw,
                      run->draw ? "ffffffffffffffffffffffffffff" : "0000000000000000000000000000");
        } else if (map) {
            prose subject = {0};
            expand(run, nginx_word(run->tree, map, 1), depth + 1, &subject);
            expand(run, look_up(run, map, subject.text), depth + 1, value);
        } else {
            run->unknown = true;
        }
    }
}

static bool is_stored(void *rule, uint64_t size)
{
    map_run *run = rule;
    run->length = size;
    for (size_t i = 0; i < run->count; i++) {
        prose value = {0};
        expand(run, run->texts[i], 0, &value);
        if (value.text[0] && strcmp(value.text, "0") != 0)
            return false;
    }
    return true;
}

/* Are sizes from `lowest` to `highest` stored on exactly the first `wins` draws? */
static bool has_chance(map_run *run, uint64_t lowest, uint64_t highest, unsigned wins)
{
    run->draw = wins - 1;
    const bool last_wins = is_stored(run, lowest) && is_stored(run, highest);
    run->draw = wins;
    return last_wins && !is_stored(run, lowest) && !is_stored(run, highest);
}

static bool is_ladder(map_run *run, uint64_t ladder, uint64_t limit)
{
    for (unsigned rung = 1; rung <= MINE_LADDER_RUNGS && ladder << (rung - 1) < limit; rung++) {
        const uint64_t top = rung == MINE_LADDER_RUNGS ? limit : MIN(ladder << rung, limit);
        if (!has_chance(run, (ladder << (rung - 1)) + 1, top, (WORST_DRAW + 1) >> 2 * rung))
            return false;
    }
    return true;
}

bool nginx_size_rule(const nginx_tree *tree, const char *const *texts, size_t count,
                     config_place place, mine_server_settings *settings)
{
    map_run run = {tree, texts, count,
                   .patterns = NEW(map_pattern, tree->directives.count, tree->reader->error)};
    if (!run.patterns)
        return false;
    uint64_t limit, sure = 0;
    bool understood = config_find_limit(is_stored, &run, &limit);
    run.draw = WORST_DRAW;
    understood = understood && config_find_limit(is_stored, &run, &sure) && sure <= limit &&
                 is_ladder(&run, sure, limit);
    if (understood && !run.unknown) {
        settings->max_object = limit == UINT64_MAX ? 0 : limit;
        settings->ladder = sure == limit ? 0 : sure;
    } else {
        config_leave_out(tree->reader, place,
                         "this rule on sizes: it is neither a largest size nor a ladder");
    }
    for (size_t i = 0; i < tree->directives.count; i++)
        if (run.patterns[i].state == PATTERN_READY)
            regfree(&run.patterns[i].compiled);
    free(run.patterns);
    return true;
}
