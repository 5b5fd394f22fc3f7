/* Tells in a few steps that a line has no wrapper, for the usual lines of the commonest format.
 * Any other line takes the long way, past each peeler, to the same end. */
#ifndef LOG_WRAPPER_BARE_H
#define LOG_WRAPPER_BARE_H

#include "log/scan.h"

/* "client - ", where the client has no colon. */
ALWAYS_INLINE bool starts_with_plain_client(mine_text text)
{
    const size_t end = find_either(text, ' ', ':');
    return text.length > end + 2 && memcmp(text.data + end, " - ", 3) == 0 &&
           (is_digit(text.data[0]) || is_letter(text.data[0]));
}

/* "2001:db8::1 - " */
static inline bool starts_with_global_ipv6(mine_text text)
{
    const mine_text word = text_head(text, find_either(text, ' ', '.'));
    return word.length > 8 && word.data[0] == '2' && word.data[4] == ':' &&
           text_starts(text_from(text, word.length), " - ") && hex_value(word.data[1]) >= 0 &&
           hex_value(word.data[2]) >= 0 && hex_value(word.data[3]) >= 0 &&
           text_holds(text_from(word, 5), ':');
}

/* "www.example.org:443 192.0.2.1 - " */
static inline bool starts_with_virtual_host(mine_text text)
{
    mine_text rest = text_from(text, find_either(text, ' ', ':'));
    uint64_t port;
    if (take_char(&rest, ':') && (!take_number(&rest, &port) || port > UINT16_MAX))
        return false;
    return is_letter(text.data[0]) && take_char(&rest, ' ') && starts_with_plain_client(rest);
}

/* "client [29:", as the EPA trace has it. */
static inline bool starts_with_epa_client(mine_text text)
{
    const size_t end = find_either(text, ' ', ':');
    return end > 0 && text.length > end + 4 && memcmp(text.data + end, " [", 2) == 0 &&
           is_digit(text.data[end + 2]) && text.data[end + 4] == ':' &&
           (is_digit(text.data[0]) || is_letter(text.data[0]));
}

/* As "access.log-192.0.2.1" is, which grep writes around a match. */
static inline bool may_be_grep_context(mine_text text)
{
    const mine_text word = text_head(text, find_either(text, ' ', ' '));
    return text_holds(word, '-') && memmem(word.data, word.length, "log", strlen("log"));
}

/* `numbered` is whether grep's line numbers have been seen, which an address may look like. */
ALWAYS_INLINE bool is_plainly_bare(mine_text text, bool numbered)
{
    return ((starts_with_plain_client(text) || starts_with_virtual_host(text) ||
             starts_with_epa_client(text)) &&
            (is_digit(text.data[0]) || !may_be_grep_context(text))) ||
           (!numbered && starts_with_global_ipv6(text));
}

#endif
