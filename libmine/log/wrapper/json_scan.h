/* Finds where JSON values end, without reading them. */
#ifndef LOG_WRAPPER_JSON_SCAN_H
#define LOG_WRAPPER_JSON_SCAN_H

#include "log/scan.h"

static inline void json_skip_blanks(mine_text *rest)
{
    while (rest->length && (uint8_t)rest->data[0] <= ' ')
        *rest = text_from(*rest, 1);
}

/* How many bytes surely lie inside a string that the text starts in, going 16 at a time. A log's
 * line has many escaped quotes, which this passes without a branch for each. */
ALWAYS_INLINE size_t json_skim_string(mine_text text)
{
    size_t place = 0;
    int carry = 0; /* The byte before `place` is a backslash. */
#ifdef __SSE2__
    for (; place + 16 <= text.length; place += 16) {
        const __m128i bytes = _mm_loadu_si128((const __m128i *)(text.data + place));
        const int quotes = _mm_movemask_epi8(_mm_cmpeq_epi8(bytes, _mm_set1_epi8('"')));
        const int slashes = _mm_movemask_epi8(_mm_cmpeq_epi8(bytes, _mm_set1_epi8('\\')));
        const int ends = _mm_movemask_epi8(_mm_cmpeq_epi8(bytes, _mm_set1_epi8('\n')));
        const int escaped = slashes << 1 | carry;
        const int stops = (quotes & ~escaped) | (slashes & escaped) | ends;
        if (stops) {
            const int first = __builtin_ctz((unsigned)stops);
            return place + (size_t)first - (size_t)(escaped >> first & 1);
        }
        carry = slashes >> 15;
    }
#else
    (void)text;
#endif
    return place - (size_t)carry;
}

/* Moves from a string's opening quote past its closing one. If there is none, it gives false and
 * stops at the end of the line or of the text. */
ALWAYS_INLINE bool json_pass_string(mine_text *rest)
{
    mine_text inside = text_from(*rest, 1);
    for (;;) {
        inside = text_from(inside, json_skim_string(inside));
        if (inside.length == 0 || inside.data[0] == '"' || inside.data[0] == '\n')
            break;
        const bool escapes = inside.data[0] == '\\' && inside.length > 1 && inside.data[1] != '\n';
        inside = text_from(inside, escapes ? 2 : 1);
    }
    *rest = inside;
    return take_char(rest, '"');
}

/* Of a value that is no string. */
size_t json_unquoted_length(mine_text text, bool *is_whole);

/* Takes a value as it is spelled, from a text that is not empty. A broken one gives false, and ends
 * where the text does or where the next record seems to start. */
ALWAYS_INLINE bool json_take_value(mine_text *rest, mine_text *value)
{
    const char *start = rest->data;
    bool is_whole;
    if (*start == '"')
        is_whole = json_pass_string(rest);
    else
        *rest = text_from(*rest, json_unquoted_length(*rest, &is_whole));
    *value = text_between(start, rest->data);
    return is_whole;
}

/* Takes a key without its quotes, the colon, and the blanks around them. */
ALWAYS_INLINE bool json_take_key(mine_text *rest, mine_text *key)
{
    json_skip_blanks(rest);
    const char *start = rest->data;
    if (!text_starts(*rest, "\"") || !json_pass_string(rest))
        return false;
    *key = text_between(start + 1, rest->data - 1);
    json_skip_blanks(rest);
    if (!take_char(rest, ':'))
        return false;
    json_skip_blanks(rest);
    return rest->length > 0;
}

/* How many more brackets the line opens than it closes. */
int64_t json_balance(mine_text line);

#endif
