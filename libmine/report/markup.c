#include "report/markup.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

#include "base/array.h"
#include "base/text.h"
#include "log/url.h"

#define DASH "–"
#define NAME_LIMIT 160

/* The bytes of the first character, or 0 if it cannot be shown. */
static size_t shown_length(mine_text text)
{
    /* Ranges of characters, by their UTF-8 bytes read as one number. */
    static const struct {
        uint32_t first, last;
    } hidden[] = {
        {0x00, 0x1f},         /* C0 controls. */
        {0x7f, 0xc29f},       /* Delete and C1 controls. */
        {0xe280a8, 0xe280ae}, /* Line separators and bidirectional overrides. */
        {0xe281a6, 0xe281a9}, /* Bidirectional isolates. */
        {0xefbfbe, 0xefbfbf}, /* Not characters in XML. */
    };
    const size_t length = utf8_length(text);
    uint32_t bytes = 0;
    for (size_t i = 0; i < length; i++)
        bytes = bytes << 8 | (unsigned char)text.data[i];
    for (size_t i = 0; i < COUNT_OF(hidden); i++)
        if (bytes >= hidden[i].first && bytes <= hidden[i].last)
            return 0;
    return length;
}

static const char *entity_of(char byte)
{
    switch (byte) {
    case '&':
        return "&amp;";
    case '<':
        return "&lt;";
    case '>':
        return "&gt;";
    case '"':
        return "&quot;";
    case '\'':
        return "&#39;";
    default:
        return NULL;
    }
}

void markup_text(mine_output *output, mine_text text)
{
    while (text.length) {
        const size_t length = shown_length(text);
        const char *entity = entity_of(text.data[0]);
        if (entity)
            mine_write_string(output, entity);
        else if (length)
            mine_write(output, text_head(text, length));
        else
            mine_writef(output, "%%%02X", (unsigned char)text.data[0]);
        text = text_from(text, MAX(length, 1));
    }
}

void markup_string(mine_output *output, const char *string)
{
    markup_text(output, mine_text_of(string));
}

/* Takes characters off the front until `wanted` have been shown, and returns how many were. */
static size_t skip_shown(mine_text *text, size_t wanted)
{
    size_t shown = 0;
    while (text->length && shown < wanted) {
        const size_t length = shown_length(*text);
        shown += length ? 1 : strlen("%HH");
        *text = text_from(*text, MAX(length, 1));
    }
    return shown;
}

size_t markup_length(mine_text text)
{
    return skip_shown(&text, SIZE_MAX);
}

void markup_shortened(mine_output *output, mine_text text, size_t limit)
{
    const size_t length = markup_length(text);
    mine_text rest = text;
    if (length > limit) {
        skip_shown(&rest, limit / 2);
        markup_text(output, text_head(text, text.length - rest.length));
        mine_write_string(output, "…");
        skip_shown(&rest, length - limit + 1);
    }
    markup_text(output, rest);
}

void markup_name(mine_output *output, mine_text name)
{
    const mine_name parts = name_as_shown(name);
    mine_write_string(output, "<code>");
    markup_shortened(output, parts.host, NAME_LIMIT);
    markup_shortened(output, parts.url, NAME_LIMIT);
    mine_write_string(output, "</code>");
}

mine_label label_printf(const char *format, ...)
{
    mine_label label;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(label.text, sizeof label.text, format, arguments);
    va_end(arguments);
    return label;
}

mine_label label_percent(double ratio)
{
    return isfinite(ratio) ? label_printf("%.1f%%", 100 * ratio) : label_printf(DASH);
}

mine_label label_points(double difference)
{
    if (!isfinite(difference))
        return label_printf(DASH);
    const double points = fabs(100 * difference);
    return label_printf("%s%.1f", points < 0.05 ? "" : difference < 0 ? "−" : "+", points);
}

mine_label label_wait(double milliseconds)
{
    if (!isfinite(milliseconds))
        return label_printf(DASH);
    if (milliseconds < 999.5)
        return label_printf("%.3g ms", milliseconds);
    return label_printf(milliseconds < 999500 ? "%.3g s" : "%.0f s", milliseconds / 1000);
}

mine_label label_size(uint64_t bytes)
{
    if (bytes == UINT64_MAX)
        return label_printf("no limit");
    const mine_label size = mine_format_size(bytes);
    const int digits = (int)strlen(size.text) - 1;
    return label_printf("%.*s %s%s", digits, size.text, size.text + digits,
                        bytes < 1024 ? "" : "iB");
}

mine_label label_tally(double count)
{
    return count >= 0 && count < 0x1p63 ? mine_format_count((uint64_t)llround(count))
                                        : label_printf(DASH);
}
