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

static uint32_t flatten(char *text, size_t length)
{
    uint32_t line_ends = 0;
    if (length == 0 || !memchr(text, '\n', length))
        return 0;
    for (size_t i = 0;
         (i += find_either((mine_text){text + i, length - i}, '\n', '\r')) < length;) {
        line_ends += text[i] == '\n';
        text[i++] = ' ';
    }
    return line_ends;
}

/* Sets `*length` to that of the whole records. */
static bool find_records(block_cutter *cutter, byte_array *text, bool at_end, block_cut *cut,
                         size_t *length, mine_error *error)
{
    mine_text rest = {text->items, text->count};
    mine_text record;
    array_step step;
    for (*length = 0; (step = array_next(&cutter->walk, &rest, at_end, &record)) == ARRAY_RECORD;) {
        const size_t start = (size_t)(record.data - text->items);
        cut->line_ends += flatten(text->items + *length, start - *length);
        const uint32_t inside = flatten(text->items + start, record.length);
        const record_place place = {(uint32_t)start, (uint32_t)record.length, cut->line_ends + 1,
                                    cutter->walk.in_array, inside > 0};
        cut->line_ends += inside;
        *length = start + record.length;
        if (!ARRAY_PUSH(&cut->records, place, error))
            return false;
    }
    cut->line_ends += flatten(text->items + *length, text->count - rest.length - *length);
    *length = text->count - rest.length;
    if (step == ARRAY_CUT_OFF)
        cut->fault = RECORDS_CUT_OFF;
    else if (rest.length > MINE_LINE_LIMIT)
        cut->fault = RECORDS_TOO_LONG;
    return true;
}

/* A block may hold no record, while a long one is being gathered. */
static bool cut_records(block_cutter *cutter, byte_array *text, bool was_read, block_cut *cut,
                        mine_error *error)
{
    cut->kind = BLOCK_RECORDS;
    size_t length;
    if (!find_records(cutter, text, was_read && cutter->ended, cut, &length, error) || !was_read)
        return false;
    cutter->ended |= cut->fault == RECORDS_TOO_LONG;
    return cut->fault == RECORDS_TOO_LONG || carry_from(cutter, text, length, error);
}

static bool cut_block(block_cutter *cutter, byte_array *text, block_cut *cut, mine_error *error)
{
    if (cutter->in_long_line)
        return next_of_long_line(cutter, text, error);
    if (!bytes_append(text, (mine_text){cutter->carried.items, cutter->carried.count}, error))
        return false;
    cutter->carried.count = 0;
    for (;;) {
        const bool ok = cutter->ended || read_more(cutter, text, error);
        if (cutter->may_be_json) {
            const mine_text start = {text->items, text->count};
            cutter->by_records = array_starts(start) || indented_starts(start);
            cutter->may_be_json = false;
        }
        if (cutter->by_records)
            return cut_records(cutter, text, ok, cut, error);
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
            cut->kind = BLOCK_LONG_LINE;
            cutter->in_long_line = true;
            return true;
        }
    }
}

bool cutter_next(block_cutter *cutter, byte_array *text, block_cut *cut, mine_error *error)
{
    text->count = cut->records.count = 0;
    *cut = (block_cut){.kind = cutter->in_long_line ? BLOCK_LONG_LINE_REST : BLOCK_LINES,
                       .records = cut->records};
    const bool ok = cut_block(cutter, text, cut, error);
    cut->is_last = ok && cutter->ended && cutter->carried.count == 0;
    return ok;
}
