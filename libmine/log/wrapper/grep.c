/* "FILE:", "FILE:LINE:" or "LINE:" from grep, and the lines that grep and tail put between files.
 * An IPv6 address, "host:port" and a time of day have colons too. */
#include "log/format/values.h"
#include "log/wrapper/wrapper.h"

#define PATH_LIMIT 1024
#define PATH_MARKS "/\\~+@=%()"

static bool is_divider(mine_text text)
{
    return text_is(text, "--") || (text_starts(text, "==> ") && text_ends_nocase(text, " <=="));
}

/* Perhaps with a port after it, or as the first of a list. */
static bool starts_with_ipv6(mine_text text)
{
    size_t length = 0;
    size_t colons = 0;
    for (; length < text.length; length++) {
        const char byte = text.data[length];
        if (hex_value(byte) < 0 && byte != ':' && byte != '.')
            break;
        colons += byte == ':';
    }
    mine_text word = text_head(text, length);
    if (colons < 2 || value_is_address(word))
        return colons >= 2;
    while (!text_ends_with(word, ':'))
        word.length--;
    word.length--;
    return value_is_address(word);
}

static bool starts_with_port(mine_text text)
{
    const size_t digits = count_digits(text);
    mine_text rest = text_from(text, digits);
    take_char(&rest, ',');
    return digits > 0 && digits <= 5 && (digits == text.length || text_starts(rest, " "));
}

/* What follows an hour and its colon. */
static bool starts_with_minutes(mine_text text)
{
    return text.length > 5 && count_digits(text) == 2 && text.data[2] == ':' &&
           count_digits(text_from(text, 3)) == 2 && text.data[5] != ':' &&
           !value_first_address(text_head(text_from(text, 3), text_find(text_from(text, 3), ' ')))
                .length;
}

/* In "2001:db8::1" the digits may be either, so there the lines before decide. Failing that, an
 * address on the Internet starts with 2 and three more digits, or with NAT64's 64:ff9b. */
static bool take_line_number(mine_text *rest, bool is_expected)
{
    const size_t digits = count_digits(*rest);
    mine_text after = text_from(*rest, digits);
    if (digits == 0 || rest->data[0] == '0' || !take_char(&after, ':') ||
        (digits <= 2 && starts_with_minutes(after)))
        return false;
    if (digits <= 4 && starts_with_ipv6(*rest) &&
        !(starts_with_ipv6(after) && (is_expected || (digits < 4 && !text_starts(after, "ff9b:")))))
        return false;
    *rest = after;
    return true;
}

/* A name may hold spaces if it starts as a path does or has "log" in it, and a drive's letter. */
static size_t file_name_length(mine_text text)
{
    const size_t drive = text.length > 2 && text_starts(text_from(text, 1), ":\\") ? 2 : 0;
    const size_t first = drive + name_length(text_from(text, drive), PATH_MARKS);
    size_t length = first;
    for (int spaces = 0; spaces < 4 && length < text.length && text.data[length] == ' '; spaces++)
        length += 1 + name_length(text_from(text, length + 1), PATH_MARKS);
    const bool is_path = drive || text.data[0] == '/' || text_starts(text, "./");
    return is_path || text_holds_nocase(text_from(text_head(text, length), first), "log") ? length
                                                                                          : first;
}

static bool take_file_name(mine_text *rest, mine_text *name)
{
    if (take_prefix(rest, "(standard input):"))
        return true;
    const size_t length = file_name_length(*rest);
    *name = text_head(*rest, length);
    mine_text after = text_from(*rest, length);
    if (!take_char(&after, ':') || count_digits(*name) == length || starts_with_port(after) ||
        text_starts(after, "//") || text_is(*name, "unix") ||
        (length <= 4 && starts_with_ipv6(*rest)))
        return false;
    const bool has_hour = length > 3 && name->data[length - 3] == 'T' && starts_with_minutes(after);
    if (has_hour || (is_digit(name->data[0]) && value_is_address(*name)))
        return false;
    *rest = after;
    return true;
}

/* A rotation's ".1", "-20260312" or ".gz", or a line's number. Not the year of a date. */
static bool take_file_suffix(mine_text *rest)
{
    mine_text after = text_from(*rest, MIN(1, rest->length));
    const size_t digits = count_digits(after);
    const bool is_dashed = text_starts(*rest, "-");
    after = text_from(after, digits);
    if (is_dashed ? digits == 8 || (digits && text_starts(after, "-") &&
                                    !take_iso_stamp(&(mine_text){rest->data + 1, rest->length - 1},
                                                    &(mine_text){0}))
                  : text_starts(*rest, ".") && (digits || take_prefix(&after, "gz"))) {
        *rest = after;
        return true;
    }
    return false;
}

/* With -A, -B or -C, the lines around a match have "FILE-" or "FILE-LINE-". A host's name may hold
 * a dash too, so the file's must show that it is a log. */
static bool take_context_name(mine_text *rest)
{
    const mine_text word = text_head(*rest, name_length(text_head(*rest, PATH_LIMIT), PATH_MARKS));
    for (size_t i = 0; i < word.length; i++) {
        mine_text after = text_from(*rest, i);
        if (!take_prefix(&after, ".log") && !take_prefix(&after, "_log"))
            continue;
        while (take_file_suffix(&after))
            continue;
        const mine_text file = text_between(rest->data, after.data);
        if (!take_char(&after, '-') ||
            (after.length && is_letter(after.data[0]) && !text_holds(file, '/') &&
             !text_holds_string(file, "access")))
            continue;
        *rest = after;
        return true;
    }
    return false;
}

peel_result peel_grep(peeling *state, wrapped_line *line)
{
    mine_text rest = line->text;
    if (is_divider(rest))
        return PEELED_DIRECTIVE;
    mine_text name = TEXT("");
    mine_text after_context = rest;
    const bool is_context = take_context_name(&after_context);
    const bool named =
        !(is_context && starts_with_ipv6(after_context)) && take_file_name(&rest, &name);
    if (is_context && !named) {
        peel_to(line, WRAPPER_GREP, after_context);
        return PEELED_PREFIX;
    }
    const bool numbered = take_line_number(&rest, state->memory.numbered[line->depth]);
    if (!named && !numbered)
        return PEELED_NOTHING;
    state->memory.numbered[line->depth] = numbered;
    peel_to(line, WRAPPER_GREP, rest);
    name_source(line, name);
    return PEELED_PREFIX;
}
