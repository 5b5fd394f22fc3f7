#include "model/file_codec.h"

#include <math.h>

#include "base/text.h"

void put_u32(mine_output *output, uint32_t value)
{
    const char bytes[] = {(char)value, (char)(value >> 8), (char)(value >> 16),
                          (char)(value >> 24)};
    mine_write(output, (mine_text){bytes, sizeof bytes});
}

void put_u64(mine_output *output, uint64_t value)
{
    put_u32(output, (uint32_t)value);
    put_u32(output, (uint32_t)(value >> 32));
}

void put_f32(mine_output *output, float value)
{
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    put_u32(output, bits);
}

void put_f64(mine_output *output, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    put_u64(output, bits);
}

void put_text(mine_output *output, mine_text text)
{
    put_u32(output, (uint32_t)text.length);
    mine_write(output, text);
}

void put_list(mine_output *output, const mine_lists *lists, uint32_t list)
{
    put_u32(output, list_length(lists, list));
    for (uint32_t i = lists->start[list]; i < lists->start[list + 1]; i++) {
        put_u32(output, lists->item[i]);
        if (lists->weight)
            put_f32(output, lists->weight[i]);
    }
}

bool cursor_expect(section_cursor *cursor, bool condition, const char *fault)
{
    if (!condition && !cursor->fault)
        cursor->fault = fault;
    return !cursor->fault;
}

uint32_t get_u32(section_cursor *cursor)
{
    if (!cursor_expect(cursor, cursor->rest.length >= 4, "it ends too soon"))
        return 0;
    const unsigned char *bytes = (const unsigned char *)cursor->rest.data;
    cursor->rest = text_from(cursor->rest, 4);
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

uint64_t get_u64(section_cursor *cursor)
{
    const uint64_t low = get_u32(cursor);
    return low | (uint64_t)get_u32(cursor) << 32;
}

double get_f64(section_cursor *cursor)
{
    const uint64_t bits = get_u64(cursor);
    double value;
    memcpy(&value, &bits, sizeof value);
    return cursor_expect(cursor, isfinite(value), "a number is not finite") ? value : 0;
}

float get_f32(section_cursor *cursor, float highest)
{
    const uint32_t bits = get_u32(cursor);
    float value;
    memcpy(&value, &bits, sizeof value);
    return cursor_expect(cursor, value >= 0 && value <= highest, "a number is out of range") ? value
                                                                                             : 0;
}

uint32_t get_count(section_cursor *cursor, size_t item_size)
{
    const uint32_t count = get_u32(cursor);
    return cursor_expect(cursor, count <= cursor->rest.length / item_size, "a count is too large")
               ? count
               : 0;
}

mine_text get_text(section_cursor *cursor)
{
    const uint32_t length = get_count(cursor, 1);
    const mine_text text = text_head(cursor->rest, length);
    cursor->rest = text_from(cursor->rest, length);
    return text;
}

uint32_t get_id(section_cursor *cursor, const id_translation *ids)
{
    const uint32_t number = get_u32(cursor);
    return cursor_expect(cursor, number < ids->count, "an id is out of range") ? ids->id[number]
                                                                               : 0;
}

bool get_list(section_cursor *cursor, const id_translation *ids, float heaviest,
              list_builder *lists, mine_error *error)
{
    for (uint32_t left = get_count(cursor, lists->unweighted ? 4 : 8); left > 0; left--) {
        const uint32_t item = get_id(cursor, ids);
        if (!list_add(lists, item, lists->unweighted ? 0 : get_f32(cursor, heaviest), error))
            return false;
    }
    return list_close(lists, LIST_AS_ADDED, error);
}
