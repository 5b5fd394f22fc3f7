/* The codes that colour and erase text on a terminal, as Compose, grep and journalctl write them.
 */
#include "log/wrapper/wrapper.h"

/* The length of "ESC [ numbers letter" at the start of the text, or 0. */
static size_t code_length(mine_text text)
{
    if (!text_starts(text, "\x1b["))
        return 0;
    size_t length = 2;
    while (length < text.length && text.data[length] >= '0' && text.data[length] <= '?')
        length++;
    return length < text.length && is_letter(text.data[length]) ? length + 1 : 0;
}

/* A code elsewhere is what a client sent, and stays part of its request. */
static bool is_for_terminal(mine_text text)
{
    take_char(&text, '\r');
    return code_length(text) || (text_holds(text, '\x1b') && (text_ends_nocase(text, "\x1b[0m") ||
                                                              text_holds_string(text, "m\x1b[K")));
}

void strip_colour(peeling *state, wrapped_line *line)
{
    mine_text rest = line->text;
    /* A code that was split between two parts is whole only now. */
    const bool strips = line->found >> WRAPPER_COLOUR & 1 || is_for_terminal(rest);
    char *start = strips ? scratch_take(state->parser->scratch, rest.length) : NULL;
    if (!start)
        return;
    char *end = start;
    while (rest.length) {
        const size_t code = end == start && rest.data[0] == '\r' ? 1 : code_length(rest);
        const size_t kept = code ? 0 : 1 + find_either(text_from(rest, 1), '\x1b', '\x1b');
        memcpy(end, rest.data, kept);
        end += kept;
        rest = text_from(rest, code + kept);
    }
    line->text = text_between(start, end);
    line->found |= 1U << WRAPPER_COLOUR;
    line->has_controls = find_control(line->text) < line->text.length;
}
