#include "log/scratch.h"

#include "log/scan.h"

#define CHUNK_SIZE ((size_t)1 << 15)

char *scratch_take(text_scratch *scratch, size_t size)
{
    if (size >= scratch->room) {
        mine_error ignored;
        const size_t room = MAX(size + 1, CHUNK_SIZE);
        char *chunk = NULL;
        if (!RESIZE(chunk, room, &ignored) || !ARRAY_PUSH(&scratch->chunks, chunk, &ignored)) {
            free(chunk);
            scratch->failed = true;
            return NULL;
        }
        scratch->next = chunk;
        scratch->room = room;
    }
    scratch->next += size;
    scratch->room -= size;
    return scratch->next - size;
}

void scratch_clear(text_scratch *scratch)
{
    for (size_t i = 0; i < scratch->chunks.count; i++)
        free(scratch->chunks.items[i]);
    free(scratch->chunks.items);
    *scratch = (text_scratch){0};
}

mine_text scratch_join(text_scratch *scratch, mine_text first, char between, mine_text second)
{
    const size_t length = first.length + 1 + second.length;
    char *joined = scratch_take(scratch, length);
    if (!joined)
        return TEXT("");
    if (first.length)
        memcpy(joined, first.data, first.length);
    joined[first.length] = between;
    if (second.length)
        memcpy(joined + first.length + 1, second.data, second.length);
    return (mine_text){joined, length};
}

/* Copies the start of the text, 16 bytes at a time, without each `escape` that precedes a quote.
 * It stops at any other `escape`, or near the end. A wrapped line has many escaped quotes. */
ALWAYS_INLINE void copy_quickly(char escape, mine_text *text, char **end)
{
    size_t place = 0;
    size_t dropped = 0;
#ifdef __SSE2__
    uint32_t copied = 0; /* 1 if the byte at `place` is an escaped quote, and so is done. */
    for (; place + 32 <= text->length; place += 16) {
        const __m128i bytes = _mm_loadu_si128((const __m128i *)(text->data + place));
        uint32_t escapes =
            (uint32_t)_mm_movemask_epi8(_mm_cmpeq_epi8(bytes, _mm_set1_epi8(escape)));
        memcpy(*end + (place - dropped), &bytes, 16);
        for (escapes &= ~copied, copied = 0; escapes;) {
            const uint32_t bit = (uint32_t)__builtin_ctz(escapes);
            if (text->data[place + bit + 1] != '"') {
                *end += place + bit - dropped;
                *text = text_from(*text, place + bit);
                return;
            }
            memcpy(*end + (place + bit - dropped++), text->data + place + bit + 1, 16);
            escapes &= ~(3U << bit);
            copied = bit == 15;
        }
    }
    place += copied;
#endif
    *end += place - dropped;
    *text = text_from(*text, place);
}

/* Copies up to the next `escape` that is left to the caller. False if the text ends first. */
ALWAYS_INLINE bool copy_up_to(char escape, mine_text *text, char **end)
{
    copy_quickly(escape, text, end);
    for (; text->length && text->data[0] != escape; *text = text_from(*text, 1))
        *(*end)++ = text->data[0];
    return text->length > 0;
}

/* Drops each `escape` that comes before a quote or before itself. */
static mine_text drop_escapes(text_scratch *scratch, mine_text text, char escape)
{
    if (!text_holds(text, escape))
        return text;
    char *start = scratch_take(scratch, text.length);
    if (!start)
        return TEXT("");
    char *end = start;
    while (copy_up_to(escape, &text, &end)) {
        const bool drops = text.length > 1 && (text.data[1] == '"' || text.data[1] == escape);
        *end++ = text.data[drops];
        text = text_from(text, drops ? 2 : 1);
    }
    return text_between(start, end);
}

mine_text scratch_unescape(text_scratch *scratch, mine_text text)
{
    return drop_escapes(scratch, text, '\\');
}

mine_text scratch_undouble(text_scratch *scratch, mine_text text)
{
    return drop_escapes(scratch, text, '"');
}

static bool take_code_unit(mine_text *rest, uint32_t *unit)
{
    const size_t length = strlen("\\u0000");
    if (rest->length < length || !text_starts(*rest, "\\u"))
        return false;
    *unit = 0;
    for (size_t i = 2; i < length; i++) {
        if (hex_value(rest->data[i]) < 0)
            return false;
        *unit = *unit * 16 + (uint32_t)hex_value(rest->data[i]);
    }
    *rest = text_from(*rest, length);
    return true;
}

mine_text scratch_unescape_json(text_scratch *scratch, mine_text text)
{
    static const char letters[] = "\"\\/bfnrt";
    static const char meanings[] = "\"\\/\b\f\n\r\t";
    char *start = scratch_take(scratch, text.length);
    if (!start)
        return TEXT("");
    char *end = start;
    while (copy_up_to('\\', &text, &end)) {
        uint32_t code;
        if (take_code_unit(&text, &code)) {
            mine_text after = text;
            uint32_t low;
            if (is_high_surrogate(code) && take_code_unit(&after, &low) && is_low_surrogate(low)) {
                code = join_surrogates(code, low);
                text = after;
            }
            end = utf8_put(end, code);
            continue;
        }
        const char *letter =
            text.length > 1 ? memchr(letters, text.data[1], sizeof letters - 1) : NULL;
        *end++ = *(letter ? meanings + (letter - letters) : text.data);
        text = text_from(text, letter ? 2 : 1);
    }
    return text_between(start, end);
}

mine_text scratch_printable(text_scratch *scratch, mine_text text)
{
    static const char digits[] = "0123456789ABCDEF";
    const bool formula = starts_formula(text);
    if (!formula && find_control(text) == text.length)
        return text;
    char *start = scratch_take(scratch, 3 * text.length);
    if (!start)
        return TEXT("");
    char *end = start;
    for (size_t i = 0; i < text.length; i++) {
        const char byte = text.data[i];
        if (is_control(byte) || (i == 0 && formula)) {
            *end++ = '%';
            *end++ = digits[byte / 16];
            /* Clients do send %7F, and a raw DEL names another object. */
            *end++ = (char)(byte == 0x7f ? 'f' : digits[byte % 16]);
        } else {
            *end++ = byte;
        }
    }
    return text_between(start, end);
}
