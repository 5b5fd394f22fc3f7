#include "options.h"

#include <getopt.h>
#include <stdio.h>
#include <string.h>

#define FIRST_LONG_CODE 256
#define HELP_COLUMN 30
#define HELP_WIDTH 80

static bool in_range(const tool_option *option, const char *text, double value, mine_error *error)
{
    return (value >= option->lowest && value <= option->highest) ||
           MINE_FAIL(error, MINE_BAD_USAGE, "%s is not from %.15g to %.15g", text, option->lowest,
                     option->highest);
}

static bool store_choice(const tool_option *option, const char *text, mine_error *error)
{
    if (option->alias && strcmp(text, option->alias) == 0) {
        *option->target.count = 0;
        return true;
    }
    const char *choice = mine_text_of(option->value).data;
    for (uint32_t place = 0; *choice; place++) {
        const size_t length = strcspn(choice, "|");
        if (length == strlen(text) && strncmp(choice, text, length) == 0) {
            *option->target.count = place;
            return true;
        }
        choice += length + (choice[length] == '|');
    }
    return MINE_FAIL(error, MINE_BAD_USAGE, "'%s' is not one of %s", text, option->value);
}

static bool store_string(const tool_option *option, const char *value, mine_error *error)
{
    /* The last of a repeated option wins, but with a list that would drop items unasked. */
    const char *kind = mine_text_of(option->value).data;
    if (option->given && (strcmp(kind, "LIST") == 0 || strcmp(kind, "PATTERNS") == 0))
        return MINE_FAIL(error, MINE_BAD_USAGE, "given twice; write one list, as in %s,%s",
                         *option->target.string, value);
    *option->target.string = value;
    return mine_text_of(value).length > 0 || MINE_FAIL(error, MINE_BAD_USAGE, "the value is empty");
}

/* A number that is at most 1 may also be a percentage. */
static bool store_real(const tool_option *option, mine_text text, mine_error *error)
{
    mine_share share;
    if (option->highest == 1 && mine_parse_share(text, &share, error))
        *option->target.real = (double)share / MINE_WHOLE;
    else if (!mine_parse_real(text, option->target.real, error))
        return false;
    return in_range(option, text.data, *option->target.real, error);
}

static bool store(const tool_option *option, const char *value, mine_error *error)
{
    const mine_text text = mine_text_of(value);
    uint64_t count = 0;
    switch (option->type) {
    case OPTION_IS_FLAG:
        *option->target.flag = true;
        return true;
    case OPTION_IS_STRING:
        return store_string(option, value, error);
    case OPTION_IS_LIST:
        if (option->target.list->count == OPTION_LIST_LIMIT)
            return MINE_FAIL(error, MINE_BAD_USAGE, "given over %d times", OPTION_LIST_LIMIT);
        option->target.list->items[option->target.list->count++] = value;
        return true;
    case OPTION_IS_CHOICE:
        return store_choice(option, text.data, error);
    case OPTION_IS_COUNT:
    case OPTION_IS_BIG_COUNT:
        if (!mine_parse_count(text, &count, error) ||
            !in_range(option, value, (double)count, error))
            return false;
        if (option->type == OPTION_IS_COUNT)
            *option->target.count = (uint32_t)count;
        else
            *option->target.big_count = count;
        return true;
    case OPTION_IS_REAL:
        return store_real(option, text, error);
    case OPTION_IS_SIZE:
        return mine_parse_size(text, option->target.big_count, error);
    case OPTION_IS_DURATION:
        return mine_parse_duration(text, option->target.time, error);
    case OPTION_IS_TIME:
        return mine_parse_time(text, option->target.time, error);
    case OPTION_IS_CUT:
        return mine_parse_cut(text, option->target.cut, error);
    }
    return false;
}

static tool_option *option_of(tool_option *options, size_t count, int code)
{
    if (code >= FIRST_LONG_CODE)
        return &options[code - FIRST_LONG_CODE];
    for (size_t i = 0; code && i < count; i++)
        if (options[i].letter == code)
            return &options[i];
    return NULL;
}

static void explain_refusal(const tool_option *option, const char *argument, mine_error *error)
{
    if (option)
        mine_error_set(error, MINE_BAD_USAGE, "--%s %s", option->name,
                       option->value ? "needs a value" : "takes no value");
    else if (optopt)
        mine_error_set(error, MINE_BAD_USAGE, "unknown option '-%c'", optopt);
    else
        mine_error_set(error, MINE_BAD_USAGE, "unknown option '%s'", argument);
}

int options_parse(tool_option *options, size_t count, int argc, char **argv, mine_error *error)
{
    struct option longs[OPTION_LIMIT + 1] = {{0}};
    char letters[2 * OPTION_LIMIT + 2] = ":";
    for (size_t i = 0, used = 1; i < count; i++) {
        longs[i] = (struct option){options[i].name, options[i].value ? required_argument : 0, NULL,
                                   FIRST_LONG_CODE + (int)i};
        if (options[i].letter)
            letters[used++] = options[i].letter;
        if (options[i].letter && options[i].value)
            letters[used++] = ':';
    }
    for (int code; (code = getopt_long(argc, argv, letters, longs, NULL)) != -1;) {
        tool_option *option = option_of(options, count, code);
        if (!option) {
            explain_refusal(option_of(options, count, optopt), argv[optind - 1], error);
            return -1;
        }
        if (!store(option, optarg, error)) {
            mine_error_prefix(error, "--%s: ", option->name);
            return -1;
        }
        option->given = true;
    }
    return optind;
}

static void print_option(const tool_option *option)
{
    int column = option->letter ? printf("  -%c, ", option->letter) : printf("      ");
    column += printf("--%s%s%s", option->name, option->value ? " " : "",
                     option->value ? option->value : "");
    bool fresh_line = column > HELP_COLUMN - 2;
    for (const char *word = option->help; *word; word += strspn(word, " ")) {
        const int length = (int)strcspn(word, " ");
        if (fresh_line || column + 1 + length > HELP_WIDTH) {
            putchar('\n');
            column = 0;
            fresh_line = false;
        }
        column +=
            printf("%*s%.*s", column < HELP_COLUMN ? HELP_COLUMN - column : 1, "", length, word);
        word += length;
    }
    putchar('\n');
}

static void print_group(const tool_option *options, size_t count, const char *heading)
{
    printf("\n%s:\n", heading);
    for (size_t i = 0; i < count; i++)
        if (strcmp(options[i].heading, heading) == 0)
            print_option(&options[i]);
}

void options_print_help(const tool_option *options, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        size_t first = 0;
        while (strcmp(options[first].heading, options[i].heading) != 0)
            first++;
        if (first == i && strcmp(options[i].heading, GENERAL_OPTIONS) != 0)
            print_group(options, count, options[i].heading);
    }
    print_group(options, count, GENERAL_OPTIONS);
}
