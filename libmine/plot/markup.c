#include "plot/markup.h"

#include "base/array.h"
#include "base/text.h"
#include "log/private_url.h"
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

/* The characters of a text that is being masked. */
typedef struct {
    private_masker masker;
    mine_text piece;
} shown_text;

/* Takes characters off the front until `wanted` have been shown, and returns how many were. They
 * are written unless `output` is NULL. */
static size_t take_shown(shown_text *text, size_t wanted, mine_output *output)
{
    size_t shown = 0;
    while (shown < wanted &&
           (text->piece.length || (text->piece = private_mask_next(&text->masker)).length)) {
        const size_t length = shown_length(text->piece);
        const char *entity = entity_of(text->piece.data[0]);
        if (output && entity)
            mine_write_string(output, entity);
        else if (output && length)
            mine_write(output, text_head(text->piece, length));
        else if (output)
            mine_writef(output, "%%%02X", (unsigned char)text->piece.data[0]);
        shown += length ? 1 : strlen("%HH");
        text->piece = text_from(text->piece, MAX(length, 1));
    }
    return shown;
}

void markup_text(mine_output *output, mine_text text)
{
    take_shown(&(shown_text){.masker = private_mask_prose(text)}, SIZE_MAX, output);
}

void markup_string(mine_output *output, const char *string)
{
    markup_text(output, mine_text_of(string));
}

void markup_lines(mine_output *output, mine_text lines)
{
    while (lines.length) {
        take_shown(&(shown_text){private_mask_prose(TEXT("")), text_take(&lines, '\n')}, SIZE_MAX,
                   output);
        mine_write_char(output, '\n');
    }
}

size_t markup_length(mine_text text)
{
    return take_shown(&(shown_text){.masker = private_mask_prose(text)}, SIZE_MAX, NULL);
}

static void write_shortened(mine_output *output, private_masker masker, size_t limit)
{
    const size_t length = take_shown(&(shown_text){.masker = masker}, SIZE_MAX, NULL);
    shown_text text = {.masker = masker};
    if (length > limit) {
        take_shown(&text, limit / 2, output);
        mine_write_string(output, "…");
        take_shown(&text, length - limit + 1, NULL);
    }
    take_shown(&text, SIZE_MAX, output);
}

void markup_shortened(mine_output *output, mine_text text, size_t limit)
{
    write_shortened(output, private_mask_prose(text), limit);
}

void markup_name(mine_output *output, mine_text name)
{
    const mine_name parts = name_as_shown(name);
    mine_write_string(output, "<code>");
    markup_shortened(output, parts.host, NAME_LIMIT);
    write_shortened(output, private_mask_url(parts.url), NAME_LIMIT);
    mine_write_string(output, "</code>");
}
