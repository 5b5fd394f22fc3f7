/* Command-line options as data: one row gives an option its parsing, its checks and its help. */
#ifndef TOOLS_OPTIONS_H
#define TOOLS_OPTIONS_H

#include <mine/units.h>

#define OPTION_LIST_LIMIT 64

/* The values of an option that may be repeated. */
typedef struct {
    const char *items[OPTION_LIST_LIMIT];
    size_t count;
} option_list;

typedef struct {
    const char *name;
    char letter;       /* 0 for none. */
    const char *value; /* Its name in the help; for a choice, "first|second|third". */
    const char *help;
    enum {
        OPTION_IS_FLAG,
        OPTION_IS_STRING,
        OPTION_IS_LIST,
        OPTION_IS_CHOICE,
        OPTION_IS_COUNT,
        OPTION_IS_BIG_COUNT,
        OPTION_IS_REAL,
        OPTION_IS_SIZE,
        OPTION_IS_DURATION,
        OPTION_IS_TIME,
        OPTION_IS_CUT
    } type;
    union {
        bool *flag;
        const char **string;
        option_list *list;
        uint32_t *count; /* Also a choice's place in `value`, so an enum will do. */
        uint64_t *big_count;
        double *real;
        mine_time *time;
        mine_cut *cut;
    } target;
    double lowest, highest; /* For counts and reals. */
    const char *alias;      /* Another word for a choice's first value. */
    const char *heading;    /* Set by the tool: the group that it is listed under. */
    bool given;
} tool_option;

/* clang-format off */
#define OPTION_(name_, letter_, value_, help_, type_, ...)                                         \
    {.name = (name_), .letter = (letter_), .value = (value_), .help = (help_),                     \
     .type = OPTION_IS_##type_, __VA_ARGS__}
/* clang-format on */

#define OPTION_FLAG(name, letter, to, help)                                                        \
    OPTION_(name, letter, NULL, help, FLAG, .target.flag = (to))
#define OPTION_STRING(name, letter, value, to, help)                                               \
    OPTION_(name, letter, value, help, STRING, .target.string = (to))
#define OPTION_LIST(name, letter, value, to, help)                                                 \
    OPTION_(name, letter, value, help, LIST, .target.list = (to))
#define OPTION_CHOICE(name, letter, choices, to, help)                                             \
    OPTION_(name, letter, choices, help, CHOICE, .target.count = (to))
#define OPTION_COUNT(name, letter, to, low, high, help)                                            \
    OPTION_(name, letter, "N", help, COUNT, .target.count = (to), .lowest = (low),                 \
            .highest = (high))
#define OPTION_BIG_COUNT(name, letter, to, low, high, help)                                        \
    OPTION_(name, letter, "N", help, BIG_COUNT, .target.big_count = (to), .lowest = (low),         \
            .highest = (high))
#define OPTION_REAL(name, letter, value, to, low, high, help)                                      \
    OPTION_(name, letter, value, help, REAL, .target.real = (to), .lowest = (low),                 \
            .highest = (high))
#define OPTION_SIZE(name, letter, to, help)                                                        \
    OPTION_(name, letter, "SIZE", help, SIZE, .target.big_count = (to))
#define OPTION_DURATION(name, letter, to, help)                                                    \
    OPTION_(name, letter, "DURATION", help, DURATION, .target.time = (to))
#define OPTION_TIME(name, letter, to, help)                                                        \
    OPTION_(name, letter, "TIME", help, TIME, .target.time = (to))
#define OPTION_CUT(name, letter, to, help)                                                         \
    OPTION_(name, letter, "PERCENT|TIME", help, CUT, .target.cut = (to))

#define OPTION_LIMIT 128
/* The heading that the help lists last. */
#define GENERAL_OPTIONS "General"

/* Stores the options in `argv` through their targets. Returns the index of the first operand, or
 * -1 for wrong usage. */
int options_parse(tool_option *options, size_t count, int argc, char **argv, mine_error *error);
/* Lists the options on standard output, group by group. */
void options_print_help(const tool_option *options, size_t count);

#endif
