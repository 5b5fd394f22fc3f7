/* The small steps that the parsers are made of. A `take` function moves `rest` only on success. */
#ifndef LOG_SCAN_H
#define LOG_SCAN_H

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "base/text.h"

/* For the steps that every line takes several times, where a call costs as much as the work. */
#define ALWAYS_INLINE static inline __attribute__((always_inline))

#define REPLACEMENT_CHARACTER 0xfffdU

static inline mine_text text_between(const char *start, const char *end)
{
    return (mine_text){start, (size_t)(end - start)};
}

static inline bool text_ends_with(mine_text text, char byte)
{
    return text.length && text.data[text.length - 1] == byte;
}

static inline bool text_holds(mine_text text, char byte)
{
    return text_find(text, byte) < text.length;
}

/* Logs write "-" for no value. */
static inline bool is_absent(mine_text text)
{
    return text.length == 0 || (text.length == 1 && text.data[0] == '-');
}

static inline bool take_char(mine_text *rest, char byte)
{
    if (rest->length == 0 || rest->data[0] != byte)
        return false;
    *rest = text_from(*rest, 1);
    return true;
}

static inline bool take_prefix(mine_text *rest, const char *prefix)
{
    if (!text_starts(*rest, prefix))
        return false;
    *rest = text_from(*rest, strlen(prefix));
    return true;
}

static inline bool is_space(char byte)
{
    return byte == ' ' || byte == '\t';
}

static inline void skip_spaces(mine_text *rest)
{
    while (rest->length && is_space(rest->data[0]))
        *rest = text_from(*rest, 1);
}

static inline size_t count_digits(mine_text text)
{
    size_t count = 0;
    while (count < text.length && is_digit(text.data[count]))
        count++;
    return count;
}

/* Takes a run of digits whose value fits in 64 bits. */
static inline bool take_number(mine_text *rest, uint64_t *value)
{
    uint64_t sum = 0;
    size_t count = 0;
    for (; count < rest->length && is_digit(rest->data[count]); count++)
        if (__builtin_mul_overflow(sum, 10, &sum) ||
            __builtin_add_overflow(sum, (uint64_t)(rest->data[count] - '0'), &sum))
            return false;
    *value = sum;
    *rest = text_from(*rest, count);
    return count > 0;
}

static inline bool read_number(mine_text text, uint64_t *value)
{
    return take_number(&text, value) && text.length == 0;
}

/* The place of the first control byte, or the text's length. */
static inline size_t find_control_plain(mine_text text)
{
    size_t place = 0;
    while (place < text.length && !is_control(text.data[place]))
        place++;
    return place;
}

/* The place of the first `a` or `b`, or the text's length. */
static inline size_t find_either_plain(mine_text text, char a, char b)
{
    size_t place = 0;
    while (place < text.length && text.data[place] != a && text.data[place] != b)
        place++;
    return place;
}

/* The same two, 16 bytes at a time. Every x86-64 processor has SSE2. */
ALWAYS_INLINE size_t find_control(mine_text text)
{
    size_t place = 0;
#ifdef __SSE2__
    for (; place + 16 <= text.length; place += 16) {
        const __m128i bytes = _mm_loadu_si128((const __m128i *)(text.data + place));
        const __m128i low = _mm_cmpeq_epi8(_mm_min_epu8(bytes, _mm_set1_epi8(0x1f)), bytes);
        const int found =
            _mm_movemask_epi8(_mm_or_si128(low, _mm_cmpeq_epi8(bytes, _mm_set1_epi8(0x7f))));
        if (found)
            return place + (size_t)__builtin_ctz((unsigned)found);
    }
#endif
    return place + find_control_plain(text_from(text, place));
}

ALWAYS_INLINE size_t find_either(mine_text text, char a, char b)
{
    size_t place = 0;
#ifdef __SSE2__
    for (; place + 16 <= text.length; place += 16) {
        const __m128i bytes = _mm_loadu_si128((const __m128i *)(text.data + place));
        const int found = _mm_movemask_epi8(_mm_or_si128(_mm_cmpeq_epi8(bytes, _mm_set1_epi8(a)),
                                                         _mm_cmpeq_epi8(bytes, _mm_set1_epi8(b))));
        if (found)
            return place + (size_t)__builtin_ctz((unsigned)found);
    }
#endif
    return place + find_either_plain(text_from(text, place), a, b);
}

/* Takes what precedes the next space or tab, and the run of them that follows. */
ALWAYS_INLINE mine_text take_word(mine_text *rest)
{
    const mine_text word = text_head(*rest, find_either(*rest, ' ', '\t'));
    *rest = text_from(*rest, word.length);
    skip_spaces(rest);
    return word;
}

/* The place of the first quote that no backslash escapes, or the text's length. Sets `*escaped` if
 * a backslash comes before it. */
ALWAYS_INLINE size_t find_closing_quote(mine_text text, bool *escaped)
{
    size_t place = find_either(text, '"', '\\');
    while (place < text.length && text.data[place] == '\\') {
        *escaped = true;
        place += place + 1 < text.length ? 2 : 1;
        place += find_either(text_from(text, place), '"', '\\');
    }
    return place;
}

static inline bool is_high_surrogate(uint32_t code)
{
    return code >= 0xd800 && code < 0xdc00;
}

static inline bool is_low_surrogate(uint32_t code)
{
    return code >= 0xdc00 && code < 0xe000;
}

static inline uint32_t join_surrogates(uint32_t high, uint32_t low)
{
    return 0x10000 + ((high - 0xd800) << 10) + (low - 0xdc00);
}

/* Writes up to 4 bytes and returns their end. A lone surrogate becomes U+FFFD. */
static inline char *utf8_put(char *end, uint32_t code)
{
    static const uint32_t lead[] = {0, 0xc0, 0xe0, 0xf0};
    if (is_high_surrogate(code) || is_low_surrogate(code))
        code = REPLACEMENT_CHARACTER;
    int following = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *end++ = (char)(lead[following] | code >> 6 * following);
    while (following--)
        *end++ = (char)(0x80 | (code >> 6 * following & 0x3f));
    return end;
}

#endif
