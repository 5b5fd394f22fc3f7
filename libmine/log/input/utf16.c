/* UTF-16 of either byte order, as UTF-8. A broken character becomes U+FFFD. */
#include "base/text.h"
#include "log/input/stream.h"
#include "log/scan.h"

#define UNIT_COUNT ((size_t)1 << 14)
#define SAMPLE_SIZE 32

typedef struct {
    byte_stream stream;
    bool big_endian;
    uint32_t high_surrogate; /* That waits for its other half, or 0. */
    mine_text ready;         /* The part of `decoded` that has not been read. */
    uint8_t units[2 * UNIT_COUNT];
    char decoded[3 * (UNIT_COUNT + 2)];
} utf16_stream;

/* Without a mark, ASCII shows by a NUL in every other byte, starting at `first_nul`. */
static bool alternates(mine_text start, size_t first_nul)
{
    if (start.length < SAMPLE_SIZE)
        return false;
    for (size_t i = 0; i < SAMPLE_SIZE; i++)
        if ((start.data[i] == '\0') != (i % 2 == first_nul))
            return false;
    return true;
}

static bool is_big_endian(mine_text start)
{
    return text_starts(start, "\xfe\xff") || alternates(start, 0);
}

bool utf16_recognises(mine_text start)
{
    return text_starts(start, "\xff\xfe") || alternates(start, 1) || is_big_endian(start);
}

static char *decode_unit(utf16_stream *self, uint32_t unit, char *end)
{
    const uint32_t high = self->high_surrogate;
    self->high_surrogate = is_high_surrogate(unit) ? unit : 0;
    if (high && is_low_surrogate(unit))
        return utf8_put(end, join_surrogates(high, unit));
    if (high)
        end = utf8_put(end, high);
    return self->high_surrogate ? end : utf8_put(end, unit);
}

static bool decode_more(utf16_stream *self, mine_error *error)
{
    size_t length;
    if (!stream_read(self->stream.below, (char *)self->units, sizeof self->units, &length, error))
        return false;
    char *end = self->decoded;
    for (size_t i = 0; i + 1 < length; i += 2) {
        const uint32_t high_byte = self->units[i + !self->big_endian];
        end = decode_unit(self, high_byte << 8 | self->units[i + self->big_endian], end);
    }
    if (length < sizeof self->units && (length % 2 || self->high_surrogate))
        end = decode_unit(self, REPLACEMENT_CHARACTER, end);
    self->ready = (mine_text){self->decoded, (size_t)(end - self->decoded)};
    return true;
}

static bool read_utf16(byte_stream *stream, char *buffer, size_t capacity, size_t *length,
                       mine_error *error)
{
    utf16_stream *self = (utf16_stream *)stream;
    if (self->ready.length == 0 && !decode_more(self, error))
        return false;
    *length = MIN(capacity, self->ready.length);
    memcpy(buffer, self->ready.data, *length);
    self->ready = text_from(self->ready, *length);
    return true;
}

byte_stream *utf16_open(byte_stream *below, mine_error *error)
{
    static const stream_kind kind = {.read = read_utf16};
    mine_text start;
    utf16_stream *self = stream_peek(below, &start, error) ? NEW(utf16_stream, 1, error) : NULL;
    if (!self)
        return NULL;
    self->stream.kind = &kind;
    self->stream.below = below;
    self->big_endian = is_big_endian(start);
    return &self->stream;
}
