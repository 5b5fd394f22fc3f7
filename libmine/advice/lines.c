#include "advice/lines.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/text.h"

#define WEEK (604800 * MINE_SECOND)
#define MEBIBYTE (UINT64_C(1) << 20)
/* nginx's manual: a zone of one megabyte holds about 8,000 keys. */
#define KEYS_IN_A_MEBIBYTE 8000

bool lines_for(const advice_study *study, mine_server server)
{
    return study->options.has_server && study->options.server == server;
}

void lines_add(advice_study *study, const char *format, ...)
{
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    byte_array *lines = &study->lines;
    for (int i = 0; i < MIN(length, (int)sizeof text - 1) && !study->lines_failed; i++) {
        const bool starts_line = lines->count == 0 || lines->items[lines->count - 1] == '\n';
        study->lines_failed = (starts_line && study->lines_are_off && text[i] != '#' &&
                               !bytes_append(lines, TEXT("#> "), study->error)) ||
                              !ARRAY_PUSH(lines, text[i], study->error);
    }
}

void lines_switch_off(advice_study *study, const char *check)
{
    if (!study->options.has_server)
        return;
    lines_add(study, "# Switched off. %s\n# Then remove each \"#> \".\n", check);
    study->lines_are_off = true;
}

void lines_literal(advice_study *study, mine_text text)
{
    for (size_t i = 0; i < text.length; i++) {
        const char byte = text.data[i];
        if (is_letter(byte) || is_digit(byte) || byte == '_' || byte == '-' || byte == '/')
            lines_add(study, "%c", byte);
        else if (byte == '.')
            lines_add(study, "\\.");
        else
            lines_add(study, "\\x%02x", (unsigned char)byte);
    }
}

static void add_pattern(advice_study *study, mine_text pattern)
{
    for (size_t star; (star = text_find(pattern, '*')) < pattern.length;) {
        lines_literal(study, text_head(pattern, star));
        pattern = text_from(pattern, star + 1);
        if (pattern.length == 0)
            return;
        lines_add(study, "[^?]*");
    }
    lines_literal(study, pattern);
    lines_add(study, "(?:\\?|$)");
}

/* False only if no path can match both. */
static bool may_overlap(mine_text a, mine_text b)
{
    for (size_t i = 0; i < MIN(a.length, b.length) && a.data[i] != '*' && b.data[i] != '*'; i++)
        if (a.data[i] != b.data[i])
            return false;
    for (size_t i = 1; i <= MIN(a.length, b.length); i++) {
        if (a.data[a.length - i] == '*' || b.data[b.length - i] == '*')
            break;
        if (a.data[a.length - i] != b.data[b.length - i])
            return false;
    }
    /* A pattern with no star is one path, which must be long enough for the other. */
    return text_find(a, '*') < a.length || a.length >= text_find(b, '*');
}

void lines_groups(advice_study *study, const group_set *groups)
{
    const mine_strings *patterns = study->survey.groups;
    const char *separator = "(?:";
    if (groups_are_all(study, groups)) {
        lines_add(study, "/");
        return;
    }
    for (uint32_t group = 0; group < study->survey.group_count; group++) {
        if (!groups->has[group])
            continue;
        lines_add(study, "%s", separator);
        separator = "|";
        /* A URL belongs to the first pattern that it matches. */
        const mine_text pattern = mine_strings_get(patterns, group);
        for (uint32_t earlier = 0; earlier < group; earlier++)
            if (!groups->has[earlier] &&
                may_overlap(mine_strings_get(patterns, earlier), pattern)) {
                lines_add(study, "(?!");
                add_pattern(study, mine_strings_get(patterns, earlier));
                lines_add(study, ")");
            }
        add_pattern(study, pattern);
    }
    lines_add(study, ")");
}

void lines_own_location(advice_study *study, const group_set *groups)
{
    if (groups_are_all(study, groups)) {
        lines_add(study, IN_LOCATION);
        return;
    }
    lines_add(
        study,
        "# In a new location, after a copy of every line that applies now, auth_basic and deny\n"
        "# too. Mark any narrower location of yours with ^~, or this one takes its place:\n"
        "#   location ~ \"^");
    lines_groups(study, groups);
    lines_add(study, "\" { ... }\n");
}

void lines_vcl(advice_study *study, const char *subroutine, const char *condition,
               const group_set *groups, const char *statement)
{
    lines_add(study, "sub vcl_%s {\n    if (%s%s.url ~ \"^", subroutine, condition,
              strcmp(subroutine, "recv") == 0 ? "req" : "bereq");
    lines_groups(study, groups);
    lines_add(study, "\") {\n        %s;\n    }\n}\n", statement);
}

mine_time long_inactive(const advice_study *study)
{
    const mine_time inactive = study->inferred.inactive;
    return inactive == MINE_FOREVER ? WEEK : MAX(WEEK, 4 * MIN(inactive, 100 * WEEK));
}

void lines_cache_path(advice_study *study, uint64_t bytes)
{
    if (bytes == UINT64_MAX) {
        bytes = 0;
        for (uint32_t key = 0; key < study->now.keys.count; key++)
            bytes += 2 * eviction_charge(EVICTS_LRU_BLOCKS, study->now.keys.size[key]);
        lines_add(study, "# If your max_size is larger than this one, keep it.\n");
    }
    lines_add(study,
              "# In http {}, in place of your proxy_cache_path; keep your own folder and zone "
              "name:\nproxy_cache_path /var/cache/nginx/mine levels=1:2 keys_zone=mine:%um "
              "max_size=%llum inactive=%s;\n",
              study->now.keys.count / KEYS_IN_A_MEBIBYTE * 2 + 10,
              (unsigned long long)((bytes + MEBIBYTE - 1) / MEBIBYTE),
              lines_duration(long_inactive(study)).text);
}

mine_label lines_duration(mine_time duration)
{
    static const struct {
        long long seconds;
        char letter;
    } units[] = {{86400, 'd'}, {3600, 'h'}, {60, 'm'}, {1, 's'}};
    const long long seconds = MAX(duration / MINE_SECOND, 1);
    size_t unit = 0;
    while (seconds % units[unit].seconds)
        unit++;
    return label_printf("%lld%c", seconds / units[unit].seconds, units[unit].letter);
}

mine_time duration_after(mine_time duration)
{
    static const mine_time seconds[] = {10, 60, 600, 3600, 21600, 86400, 604800, 2592000, 31536000};
    for (size_t i = 0; i < COUNT_OF(seconds); i++)
        if (seconds[i] * MINE_SECOND / 2 >= duration)
            return seconds[i] * MINE_SECOND;
    return MINE_FOREVER;
}
