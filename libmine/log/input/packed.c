#include "log/input/packed.h"

#include "log/scan.h"

#define READ_SIZE ((size_t)1 << 16)
#define LZW_HEADER 3
#define LZW_FIRST_WIDTH 9

bool packed_look(packed_bytes *packed, size_t wanted, mine_text *bytes, mine_error *error)
{
    byte_array *held = &packed->held;
    if (held->count - packed->used < wanted && !packed->ended) {
        held->count -= packed->used;
        if (held->count)
            memmove(held->items, held->items + packed->used, held->count);
        packed->used = 0;
        const size_t more = MAX(wanted - held->count, READ_SIZE);
        size_t length;
        if (!ARRAY_RESERVE(held, held->count + more, error) ||
            !stream_read(packed->below, held->items + held->count, more, &length, error))
            return false;
        held->count += length;
        packed->ended = length < more;
    }
    *bytes = text_from((mine_text){held->items, held->count}, packed->used);
    return true;
}

void packed_use(packed_bytes *packed, size_t count)
{
    packed->used += count;
    packed->position += count;
}

bool packed_skip_padding(packed_bytes *packed, mine_error *error)
{
    for (mine_text bytes; packed_look(packed, 1, &bytes, error);) {
        size_t count = 0;
        while (count < bytes.length && bytes.data[count] == '\0')
            count++;
        if (count == 0)
            return true;
        packed_use(packed, count);
    }
    return false;
}

static uint32_t little_endian(mine_text bytes, size_t place, size_t width)
{
    uint32_t value = 0;
    for (size_t i = 0; i < width && place + i < bytes.length; i++)
        value |= (uint32_t)(uint8_t)bytes.data[place + i] << 8 * i;
    return value;
}

/* The length of a record of the directory, or 0. See PKWARE's APPNOTE, 4.3.12 to 4.3.16. */
static size_t zip_record_length(mine_text record)
{
    if (text_starts(record, "PK\1\2"))
        return (size_t)46 + little_endian(record, 28, 2) + little_endian(record, 30, 2) +
               little_endian(record, 32, 2);
    if (text_starts(record, "PK\5\5"))
        return (size_t)6 + little_endian(record, 4, 2);
    if (text_starts(record, "PK\6\6"))
        return (size_t)12 + little_endian(record, 4, 2);
    if (text_starts(record, "PK\6\7"))
        return 20;
    return text_starts(record, "PK\5\6") ? (size_t)22 + little_endian(record, 20, 2) : 0;
}

bool zip_pass_directory(packed_bytes *packed, uint64_t entries, uint64_t size, bool *agrees,
                        mine_error *error)
{
    const size_t longest_head = 46;
    *agrees = false;
    for (uint64_t listed = 0;;) {
        mine_text record;
        if (!packed_look(packed, longest_head, &record, error))
            return false;
        const size_t length = zip_record_length(record);
        if (!packed_look(packed, length, &record, error))
            return false;
        if (length == 0 || record.length < length)
            return true;
        packed_use(packed, length);
        listed += text_starts(record, "PK\1\2");
        if (text_starts(record, "PK\5\6")) {
            const uint32_t start = little_endian(record, 16, 4); /* All ones in Zip64. */
            *agrees = listed == entries && (start == UINT32_MAX || start == (uint32_t)size);
            return true;
        }
    }
}

/* A file's first codes are 9 bits wide, and each can only name what those before it defined.
 * Other bytes pass a code's test about half the time, and there are 54 tests. */
static bool starts_lzw(mine_text bytes)
{
    const uint32_t header = little_endian(bytes, 0, LZW_HEADER);
    const uint32_t widest = header >> 16 & 0x7f;
    if ((header & 0xffff) != 0x9d1f || widest < LZW_FIRST_WIDTH || widest > 16)
        return false;
    const mine_text codes = text_from(text_head(bytes, LZW_LOOKAHEAD), LZW_HEADER);
    for (size_t i = 0, bit = 0; bit + LZW_FIRST_WIDTH <= 8 * codes.length; i++) {
        if ((little_endian(codes, bit / 8, 2) >> bit % 8 & 0x1ff) > 256 + i)
            return false;
        bit += LZW_FIRST_WIDTH;
    }
    return true;
}

size_t lzw_find_start(mine_text bytes, size_t from)
{
    for (size_t place = from; place < bytes.length; place++) {
        place += text_find(text_from(bytes, place), '\x1f');
        if (starts_lzw(text_from(bytes, place)))
            return place;
    }
    return bytes.length;
}

bool lzw_ends_in_text(mine_text bytes)
{
    const size_t enough = 40;
    size_t count = 0;
    for (; count < MIN(enough, bytes.length); count++) {
        const char byte = bytes.data[bytes.length - 1 - count];
        if ((uint8_t)byte >= 0x7f ||
            (is_control(byte) && !is_space(byte) && byte != '\n' && byte != '\r'))
            break;
    }
    return count == enough;
}
