#include "query/form.h"

#include <mine/url.h>

#include "base/text.h"

bool form_is_query(mine_text name, bool assets)
{
    const mine_text url = mine_name_split(name).url;
    return mine_url_split(url).has_query && (assets || mine_url_is_dynamic(url));
}

/* The buffer has room. */
static mine_text decode(mine_text text, char plus, byte_array *buffer)
{
    const mine_text decoded = text_percent_decode(text, plus, buffer->items + buffer->count);
    buffer->count += decoded.length;
    return decoded;
}

bool form_parse(query_form *form, mine_text name, mine_error *error)
{
    const mine_name parts = mine_name_split(name);
    const mine_url url = mine_url_split(parts.url);
    const mine_text host = url.host.length ? url.host : parts.host;
    byte_array *bytes = &form->bytes;
    form->fields.count = bytes->count = 0;
    form->path = url.path.length ? url.path : TEXT("/");
    if (!ARRAY_RESERVE(bytes, name.length + 1, error))
        return false;
    for (size_t i = 0; i < host.length; i++)
        bytes->items[bytes->count++] = to_lower(host.data[i]);
    if (!bytes_append(bytes, form->path, error))
        return false;
    form->origin = (mine_text){bytes->items, bytes->count};

    for (mine_text rest = url.query; rest.length;) {
        mine_text piece = text_take(&rest, '&');
        if (piece.length == 0)
            continue;
        form_field field = {.nameless = text_find(piece, '=') == piece.length};
        field.name = decode(field.nameless ? TEXT("") : text_take(&piece, '='), ' ', bytes);
        field.value = decode(piece, ' ', bytes);
        if (!ARRAY_PUSH(&form->fields, field, error))
            return false;
    }
    return true;
}

void form_clear(query_form *form)
{
    free(form->fields.items);
    free(form->bytes.items);
    *form = (query_form){0};
}

bool form_decode_word(mine_text text, byte_array *buffer, mine_text *word, mine_error *error)
{
    buffer->count = 0;
    if (!ARRAY_RESERVE(buffer, text.length + 1, error))
        return false;
    *word = decode(text_trim(text), '+', buffer);
    return true;
}

void form_write_word(mine_output *output, mine_text word)
{
    for (size_t i = 0; i < word.length; i++) {
        const char byte = word.data[i];
        const bool at_edge = i == 0 || i + 1 == word.length;
        if (is_control(byte) || (unsigned char)byte >= 0x80 || strchr("%&<=>,:;#*", byte) ||
            (at_edge && byte == ' ') || (i == 0 && byte == '['))
            mine_writef(output, "%%%02X", (unsigned char)byte);
        else
            mine_write_char(output, byte);
    }
}
