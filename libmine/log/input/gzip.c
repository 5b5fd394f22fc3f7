/* gzip, with any number of members, on ISA-L where it is present and on zlib elsewhere. */
#ifdef HAVE_ISAL
#include <isa-l/igzip_lib.h>
#else
#include <zlib.h>
#endif

#include "base/text.h"
#include "log/input/stream.h"

#define PACKED_SIZE ((size_t)1 << 17)
#define STEP_LIMIT ((size_t)1 << 30) /* Both libraries count in 32 bits. */

typedef enum {
    INFLATE_GOES_ON,
    INFLATE_MEMBER_ENDED,
    INFLATE_DAMAGED,
    INFLATE_NO_MEMORY
} inflate_result;

/* The two states give the same names to their buffers. */
#ifdef HAVE_ISAL

typedef struct inflate_state inflater;

static bool inflater_start(inflater *state)
{
    isal_inflate_init(state);
    return true;
}

static void inflater_begin_member(inflater *state)
{
    isal_inflate_reset(state);
    state->crc_flag = ISAL_GZIP;
}

static inflate_result inflater_step(inflater *state)
{
    if (isal_inflate(state) < 0)
        return INFLATE_DAMAGED;
    return state->block_state == ISAL_BLOCK_FINISH ? INFLATE_MEMBER_ENDED : INFLATE_GOES_ON;
}

static void inflater_end(inflater *state)
{
    (void)state;
}

#else

typedef z_stream inflater;

static bool inflater_start(inflater *state)
{
    const int gzip_wrapper = 16;
    return inflateInit2(state, MAX_WBITS + gzip_wrapper) == Z_OK;
}

static void inflater_begin_member(inflater *state)
{
    inflateReset(state);
}

static inflate_result inflater_step(inflater *state)
{
    const int result = inflate(state, Z_NO_FLUSH);
    if (result == Z_OK || result == Z_BUF_ERROR)
        return INFLATE_GOES_ON;
    if (result == Z_MEM_ERROR)
        return INFLATE_NO_MEMORY;
    return result == Z_STREAM_END ? INFLATE_MEMBER_ENDED : INFLATE_DAMAGED;
}

static void inflater_end(inflater *state)
{
    inflateEnd(state);
}

#endif

typedef struct {
    byte_stream stream;
    inflater state;
    bool in_member;
    uint8_t packed[PACKED_SIZE];
} gzip_stream;

/* Tops up early, since ISA-L cannot resume in the middle of every part of a member's header. */
static bool refill(gzip_stream *gzip, mine_error *error)
{
    inflater *state = &gzip->state;
    if (state->avail_in >= (gzip->in_member ? 1 : STREAM_PEEK_SIZE))
        return true;
    const size_t kept = state->avail_in;
    if (kept)
        memmove(gzip->packed, state->next_in, kept);
    size_t length;
    const bool ok = stream_read(gzip->stream.below, (char *)gzip->packed + kept, PACKED_SIZE - kept,
                                &length, error);
    state->next_in = gzip->packed;
    state->avail_in = (uint32_t)(kept + length);
    return ok;
}

/* Leaves `in_member` false at the end. NUL padding may follow a member, as on a tape. */
static bool find_member(gzip_stream *gzip, mine_error *error)
{
    inflater *state = &gzip->state;
    for (;; state->next_in++, state->avail_in--) {
        if (!refill(gzip, error))
            return false;
        if (state->avail_in == 0)
            return true;
        if (*state->next_in)
            break;
    }
    if (!gzip_recognises((mine_text){(const char *)state->next_in, state->avail_in}))
        return MINE_FAIL(error, MINE_BAD_INPUT, "the gzip data is damaged: other bytes follow it");
    inflater_begin_member(state);
    gzip->in_member = true;
    return true;
}

static bool read_gzip(byte_stream *stream, char *buffer, size_t capacity, size_t *length,
                      mine_error *error)
{
    gzip_stream *gzip = (gzip_stream *)stream;
    inflater *state = &gzip->state;
    const uint32_t room = (uint32_t)MIN(capacity, STEP_LIMIT);
    for (*length = 0; *length == 0;) {
        if (!(gzip->in_member ? refill(gzip, error) : find_member(gzip, error)))
            return false;
        if (!gzip->in_member)
            return true;
        const bool starved = state->avail_in == 0;
        state->next_out = (uint8_t *)buffer;
        state->avail_out = room;
        const inflate_result result = inflater_step(state);
        if (result == INFLATE_NO_MEMORY)
            return MINE_FAIL(error, MINE_NO_MEMORY, "out of memory");
        if (result == INFLATE_DAMAGED)
            return MINE_FAIL(error, MINE_BAD_INPUT, "the gzip data is damaged");
        *length = room - state->avail_out;
        gzip->in_member = result == INFLATE_GOES_ON;
        if (gzip->in_member && starved && *length == 0)
            return MINE_FAIL(error, MINE_BAD_INPUT, "the gzip data is cut off (truncated)");
    }
    return true;
}

static void release_gzip(byte_stream *stream)
{
    inflater_end(&((gzip_stream *)stream)->state);
}

bool gzip_recognises(mine_text start)
{
    return text_starts(start, "\x1f\x8b");
}

byte_stream *gzip_open(byte_stream *below, mine_error *error)
{
    static const stream_kind kind = {.read = read_gzip, .release = release_gzip};
    gzip_stream *gzip = NEW(gzip_stream, 1, error);
    if (!gzip)
        return NULL;
    if (!inflater_start(&gzip->state)) {
        mine_error_set(error, MINE_NO_MEMORY, "out of memory");
        free(gzip);
        return NULL;
    }
    gzip->stream.kind = &kind;
    gzip->stream.below = below;
    return &gzip->stream;
}
