#include "plot/markup.h"

#include "base/array.h"
#include "base/text.h"
#include "log/url.h"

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
