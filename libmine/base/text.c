#include "base/text.h"

#include <stdio.h>

#define XXH_INLINE_ALL
#ifdef __clang_analyzer__
#undef XXH_INLINE_ALL
#endif
#include <xxhash.h>

mine_text mine_text_of(const char *string)
{
    return string ? (mine_text){string, strlen(string)} : TEXT("");
}

bool text_equal_nocase(mine_text a, mine_text b)
{
    if (a.length != b.length)
        return false;
    for (size_t i = 0; i < a.length; i++)
        if (to_lower(a.data[i]) != to_lower(b.data[i]))
            return false;
    return true;
}

bool text_ends_nocase(mine_text text, const char *suffix)
{
    const mine_text end = mine_text_of(suffix);
    return text.length >= end.length &&
           text_equal_nocase(text_from(text, text.length - end.length), end);
}

bool text_holds_nocase(mine_text text, const char *part)
{
    const mine_text wanted = mine_text_of(part);
    for (size_t i = 0; i + wanted.length <= text.length; i++)
        if (text_equal_nocase(text_head(text_from(text, i), wanted.length), wanted))
            return true;
    return false;
}

int text_compare(mine_text a, mine_text b)
{
    const size_t shared = a.length < b.length ? a.length : b.length;
    const int order = shared ? memcmp(a.data, b.data, shared) : 0;
    return order ? order : (a.length > b.length) - (a.length < b.length);
}

static bool is_blank(char byte)
{
    return byte == ' ' || byte == '\t' || byte == '\r';
}

mine_text text_trim(mine_text text)
{
    while (text.length && is_blank(text.data[0]))
        text = text_from(text, 1);
    while (text.length && is_blank(text.data[text.length - 1]))
        text.length--;
    return text;
}

uint64_t text_hash(mine_text text)
{
    return XXH3_64bits(text.data, text.length);
}

int text_hex_pair(mine_text text)
{
    if (text.length < 2 || hex_value(text.data[0]) < 0 || hex_value(text.data[1]) < 0)
        return -1;
    return hex_value(text.data[0]) * 16 + hex_value(text.data[1]);
}

mine_text text_percent_decode(mine_text text, char plus, char *buffer)
{
    size_t length = 0;
    for (size_t i = 0; i < text.length; i++) {
        const char byte = text.data[i];
        const int escaped = byte == '%' ? text_hex_pair(text_from(text, i + 1)) : -1;
        buffer[length++] = (char)(escaped >= 0 ? escaped : byte == '+' ? plus : byte);
        i += escaped >= 0 ? 2 : 0;
    }
    return (mine_text){buffer, length};
}

size_t utf8_length(mine_text text)
{
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text.data;
    if (bytes[0] < 0x80)
        return 1;
    const size_t length = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;
    if (bytes[0] < 0xc0 || bytes[0] > 0xf4 || length > text.length)
        return 0;
    uint32_t code = bytes[0] & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3fU);
    }
    const bool surrogate = code >= 0xd800 && code <= 0xdfff;
    return code < smallest[length] || code > 0x10ffff || surrogate ? 0 : length;
}

size_t text_printable_length(mine_text text)
{
    size_t done = 0;
    while (done < text.length && !is_control(text.data[done])) {
        const size_t length = utf8_length(text_from(text, done));
        const unsigned char *bytes = (const unsigned char *)text.data + done;
        if (length == 0 || (bytes[0] == 0xc2 && bytes[1] < 0xa0))
            break;
        done += length;
    }
    return done;
}

void text_copy_printable(mine_text text, char *buffer, size_t capacity)
{
    size_t used = 0;
    while (text.length && used + 4 < capacity) {
        size_t length = text_printable_length(text_head(text, capacity - 1 - used));
        if (length) {
            memcpy(buffer + used, text.data, length);
            used += length;
        } else {
            used += (size_t)snprintf(buffer + used, 4, "%%%02X", (unsigned char)text.data[0]);
            length = 1;
        }
        text = text_from(text, length);
    }
    buffer[used] = '\0';
}
