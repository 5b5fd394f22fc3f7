#include "log/format/notices.h"

#include "log/format/values.h"

#define HEAD_LIMIT 80

static bool is_level(mine_text word)
{
    return value_is_one_of(word, TEXT("trace debug info notice warn warning error crit critical "
                                      "alert emerg"));
}

/* As in "[notice]", Apache's "[core:error]", Envoy's "[1][info]" and Istio's "\tinfo\t". */
static bool has_level(mine_text head)
{
    for (mine_text rest = head; text_holds(rest, '[');) {
        text_take(&rest, '[');
        mine_text level = text_head(rest, text_find(rest, ']'));
        if (text_holds(level, ':'))
            text_take(&level, ':');
        if (is_level(level))
            return true;
    }
    for (int i = 0; i < 2 && text_holds(head, '\t'); i++)
        if (is_level(text_take(&head, '\t')))
            return true;
    return false;
}

/* Kubernetes' controllers start with a level and a date, as in "I0312 08:15:01.250114". */
static bool is_klog(mine_text line)
{
    return line.length > 14 && text_holds(TEXT("IWEF"), line.data[0]) &&
           count_digits(text_from(line, 1)) == 4 && line.data[5] == ' ' && line.data[8] == ':';
}

bool is_notice(mine_text line)
{
    static const char *const starts[] = {"/docker-entrypoint.sh: ",
                                         "Attaching to ",
                                         "AH00",
                                         "Proxy ",
                                         "Server ",
                                         "Stopping ",
                                         "backend "};
    for (size_t i = 0; i < COUNT_OF(starts); i++)
        if (text_starts(line, starts[i]))
            return true;
    mine_text rest = line;
    return text_ends_nocase(take_word(&rest), ".sh:") || is_klog(line) ||
           has_level(text_head(line, MIN(HEAD_LIMIT, text_find(line, '"'))));
}
