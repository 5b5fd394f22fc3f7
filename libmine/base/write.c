/* Numbers and untrusted text, as they are spelled in output. */
#include <mine/output.h>

#include <stdio.h>

#include "base/text.h"

void mine_write_count(mine_output *output, uint64_t count)
{
    char digits[20];
    size_t start = sizeof digits;
    do
        digits[--start] = (char)('0' + count % 10);
    while (count /= 10);
    mine_write(output, (mine_text){digits + start, sizeof digits - start});
}

void mine_write_time(mine_output *output, mine_time time)
{
    const uint64_t magnitude = time < 0 ? -(uint64_t)time : (uint64_t)time;
    if (time < 0)
        mine_write_char(output, '-');
    mine_write_count(output, magnitude / MINE_SECOND);
    uint64_t fraction = magnitude % MINE_SECOND;
    if (fraction)
        mine_write_char(output, '.');
    for (uint64_t scale = MINE_SECOND / 10; fraction; fraction %= scale, scale /= 10)
        mine_write_char(output, (char)('0' + fraction / scale));
}

void mine_write_printable(mine_output *output, mine_text text)
{
    size_t start = 0;
    for (size_t i = 0; i < text.length; i++) {
        if (!is_control(text.data[i]))
            continue;
        mine_write(output, text_from(text_head(text, i), start));
        mine_writef(output, "%%%02X", (unsigned char)text.data[i]);
        start = i + 1;
    }
    mine_write(output, text_from(text, start));
}

void mine_write_json(mine_output *output, mine_text text)
{
    mine_write_char(output, '"');
    while (text.length) {
        const char byte = text.data[0];
        const size_t length = utf8_length(text);
        if (length == 0)
            mine_writef(output, "%%%02X", (unsigned char)byte);
        else if (byte == '"' || byte == '\\')
            mine_writef(output, "\\%c", byte);
        else if (is_control(byte) || byte == '<' || byte == '>')
            mine_writef(output, "\\u%04x", (unsigned char)byte);
        else
            mine_write(output, text_head(text, length));
        text = text_from(text, length ? length : 1);
    }
    mine_write_char(output, '"');
}
