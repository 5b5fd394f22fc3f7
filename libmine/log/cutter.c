#include "log/cutter.h"

#include "log/input/input.h"
#include "log/scan.h"

/* A hole may be far longer than a line may. */
static void shorten_nul_runs(byte_array *text)
{
    if (!memchr(text->items, '\0', text->count))
        return;
    size_t kept = 0;
    size_t run = 0;
    for (size_t i = 0; i < text->count; i++) {
        run = text->items[i] ? 0 : run + 1;
        if (run <= NUL_RUN)
            text->items[kept++] = text->items[i];
    }
    text->count = kept;
}

/* The length of the whole lines. Old Macs end them with a lone CR, which then becomes LF. */
static size_t whole_lines(byte_array *text)
{
    const char *last = text->count ? memrchr(text->items, '\n', text->count) : NULL;
    if (last)
        return (size_t)(last + 1 - text->items);
    size_t length = 0;
    for (size_t i = 0; i + 1 < text->count; i++) {
        if (text->items[i] == '\r') {
            text->items[i] = '\n';
            length = i + 1;
        }
    }
    return length;
}

/* A stray quote must not hold back more than a little. */
static size_t outside_quotes(mine_text lines)
{
    size_t length = 0;
    bool quoted = false;
    for (size_t i = 0; (i += find_either(text_from(lines, i), '"', '\n')) < lines.length; i++) {
        quoted ^= lines.data[i] == '"';
        if (lines.data[i] == '\n' && !quoted)
            length = i + 1;
    }
    return length && lines.length - length < BLOCK_SIZE / 4 ? length : lines.length;
}

static bool read_more(block_cutter *cutter, byte_array *text, mine_error *error)
{
    size_t length = 0;
    const size_t wanted = text->count < BLOCK_SIZE / 2 ? BLOCK_SIZE - text->count : BLOCK_SIZE;
    const bool ok =
        ARRAY_RESERVE(text, text->count + wanted, error) &&
        input_read_text(cutter->input, text->items + text->count, wanted, &length, error);
    text->count += length;
    cutter->ended = length < wanted;
    return ok;
}

static bool carry_from(block_cutter *cutter, byte_array *text, size_t length, mine_error *error)
{
    const mine_text beyond = text_from((mine_text){text->items, text->count}, length);
    text->count = length;
    return bytes_append(&cutter->carried, beyond, error);
}

static bool next_of_long_line(block_cutter *cutter, byte_array *text, mine_error *error)
{
    if (!read_more(cutter, text, error))
        return false;
    const size_t end = text_find((mine_text){text->items, text->count}, '\n');
    cutter->in_long_line = end == text->count && !cutter->ended;
    if (end < text->count)
        return carry_from(cutter, text, end + 1, error);
    return cutter->in_long_line || ARRAY_PUSH(text, '\n', error);
}

bool cutter_next(block_cutter *cutter, byte_array *text, block_kind *kind, mine_error *error)
{
    text->count = 0;
    *kind = cutter->in_long_line ? BLOCK_LONG_LINE_REST : BLOCK_LINES;
    if (cutter->in_long_line)
        return next_of_long_line(cutter, text, error);
    if (!bytes_append(text, (mine_text){cutter->carried.items, cutter->carried.count}, error))
        return false;
    cutter->carried.count = 0;
    for (;;) {
        const bool ok = cutter->ended || read_more(cutter, text, error);
        const size_t length = whole_lines(text);
        if (!ok)
            text->count = length;
        if (!ok || cutter->ended)
            return ok;
        if (length) {
            const mine_text lines = {text->items, length};
            return carry_from(cutter, text,
                              cutter->keeps_quotes_whole ? outside_quotes(lines) : length, error);
        }
        shorten_nul_runs(text);
        if (text->count > MINE_LINE_LIMIT + NUL_RUN + 1) {
            *kind = BLOCK_LONG_LINE;
            cutter->in_long_line = true;
            return true;
        }
    }
}

bool cutter_is_done(const block_cutter *cutter)
{
    return cutter->ended && cutter->carried.count == 0;
}
