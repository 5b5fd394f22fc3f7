/* Finds where JSON values end, without reading them. */
#ifndef LOG_WRAPPER_JSON_SCAN_H
#define LOG_WRAPPER_JSON_SCAN_H

#include "log/scan.h"

static inline void json_skip_blanks(mine_text *rest)
{
    while (rest->length && (uint8_t)rest->data[0] <= ' ')
        *rest = text_from(*rest, 1);
}

/* The place of the first quote, backslash or line end, or the text's length. */
ALWAYS_INLINE size_t json_find_in_string(mine_text text)
{
    size_t place = 0;
#ifdef __SSE2__
    for (; place + 16 <= text.length; place += 16) {
        const __m128i bytes = _mm_loadu_si128((const __m128i *)(text.data + place));
        const __m128i marks = _mm_or_si128(_mm_cmpeq_epi8(bytes, _mm_set1_epi8('"')),
                                           _mm_cmpeq_epi8(bytes, _mm_set1_epi8('\\')));
        const int found =
            _mm_movemask_epi8(_mm_or_si128(marks, _mm_cmpeq_epi8(bytes, _mm_set1_epi8('\n'))));
        if (found)
            return place + (size_t)__builtin_ctz((unsigned)found);
    }
#endif
    while (place < text.length && text.data[place] != '"' && text.data[place] != '\\' &&
           text.data[place] != '\n')
        place++;
    return place;
}

/* Moves from a string's opening quote past its closing one. If there is none, it gives false and
 * stops at the end of the line or of the text. */
ALWAYS_INLINE bool json_pass_string(mine_text *rest)
{
    for (size_t skip = 1;; skip = rest->length > 1 && rest->data[1] != '\n' ? 2 : 1) {
        *rest = text_from(*rest, skip);
        *rest = text_from(*rest, json_find_in_string(*rest));
        if (rest->length == 0 || rest->data[0] != '\\')
            return take_char(rest, '"');
    }
}

/* Takes a value as it is spelled, from a text that is not empty. A broken one gives false, and ends
 * where the text does or where the next record seems to start. */
bool json_take_value(mine_text *rest, mine_text *value);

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
