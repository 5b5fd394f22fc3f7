/* A temporary file that keeps what was read ahead from a source that cannot be read twice. */
#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#include "base/text.h"
#include "log/input/stream.h"

static bool fail(mine_error *error)
{
    return MINE_FAIL(error, MINE_SYSTEM,
                     "it may be a copy of an earlier input, but no temporary file can hold it for "
                     "the comparison: %s; set TMPDIR, or give --keep-copies",
                     strerror(errno));
}

typedef struct {
    byte_stream stream;
    int file;
    off_t place;
} spool_stream;

static bool read_spool(byte_stream *stream, char *buffer, size_t capacity, size_t *length,
                       mine_error *error)
{
    spool_stream *self = (spool_stream *)stream;
    const ssize_t got = pread(self->file, buffer, capacity, self->place);
    if (got < 0)
        return fail(error);
    self->place += got;
    *length = (size_t)got;
    return got > 0 || stream_read(stream->below, buffer, capacity, length, error);
}

static void release_spool(byte_stream *stream)
{
    close(((spool_stream *)stream)->file);
}

byte_stream *spool_open(byte_stream *below, int *file, mine_error *error)
{
    static const stream_kind kind = {.read = read_spool, .release = release_spool};
    const char *folder = getenv("TMPDIR");
    char path[4096];
    snprintf(path, sizeof path, "%s/libmine.XXXXXX", folder && *folder ? folder : "/tmp");
    spool_stream *self = NEW(spool_stream, 1, error);
    if (!self)
        return NULL;
    *file = self->file = mkstemp(path);
    if (self->file < 0) {
        fail(error);
        free(self);
        return NULL;
    }
    unlink(path);
    self->stream.kind = &kind;
    self->stream.below = below;
    return &self->stream;
}

bool spool_write(int file, mine_text bytes, mine_error *error)
{
    while (bytes.length) {
        const ssize_t written = write(file, bytes.data, bytes.length);
        if (written < 0 && errno != EINTR)
            return fail(error);
        bytes = text_from(bytes, written < 0 ? 0 : (size_t)written);
    }
    return true;
}
