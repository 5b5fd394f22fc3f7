#include "log/input/stream.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"

typedef struct {
    byte_stream stream;
    int descriptor;
    bool owns_descriptor;
} file_stream;

static bool read_file(byte_stream *stream, char *buffer, size_t capacity, size_t *length,
                      mine_error *error)
{
    ssize_t got;
    do
        got = read(((file_stream *)stream)->descriptor, buffer, capacity);
    while (got < 0 && errno == EINTR);
    *length = got < 0 ? 0 : (size_t)got;
    return got >= 0 || MINE_FAIL(error, MINE_SYSTEM, "cannot read: %s", strerror(errno));
}

static void release_file(byte_stream *stream)
{
    const file_stream *file = (file_stream *)stream;
    if (file->owns_descriptor)
        close(file->descriptor);
}

byte_stream *stream_open_file(const char *path, mine_error *error)
{
    static const stream_kind kind = {.read = read_file, .release = release_file};
    file_stream *file = NEW(file_stream, 1, error);
    if (!file)
        return NULL;
    file->stream.kind = &kind;
    file->owns_descriptor = path != NULL;
    file->descriptor = path ? open(path, O_RDONLY | O_CLOEXEC) : STDIN_FILENO;
    if (file->descriptor < 0) {
        mine_error_set(error, MINE_SYSTEM, "cannot open: %s", strerror(errno));
        free(file);
        return NULL;
    }
    struct stat facts;
    if (fstat(file->descriptor, &facts) == 0 && S_ISREG(facts.st_mode))
        file->stream.size = (uint64_t)facts.st_size;
    return &file->stream;
}

typedef struct {
    byte_stream stream;
    mine_text rest;
} memory_stream;

static bool read_memory(byte_stream *stream, char *buffer, size_t capacity, size_t *length,
                        mine_error *error)
{
    (void)error;
    mine_text *rest = &((memory_stream *)stream)->rest;
    *length = MIN(capacity, rest->length);
    if (*length)
        memcpy(buffer, rest->data, *length);
    *rest = text_from(*rest, *length);
    return true;
}

byte_stream *stream_open_memory(mine_text bytes, mine_error *error)
{
    static const stream_kind kind = {.read = read_memory};
    memory_stream *memory = NEW(memory_stream, 1, error);
    if (!memory)
        return NULL;
    memory->stream.kind = &kind;
    memory->stream.size = bytes.length;
    memory->rest = bytes;
    return &memory->stream;
}

void stream_close(byte_stream *stream)
{
    if (stream && stream->kind->release)
        stream->kind->release(stream);
    free(stream);
}

/* Adds to the `*length` bytes that the buffer holds. */
static bool fill(byte_stream *stream, char *buffer, size_t capacity, size_t *length,
                 mine_error *error)
{
    while (*length < capacity && !stream->ended) {
        size_t got = 0;
        const bool ok =
            stream->kind->read(stream, buffer + *length, capacity - *length, &got, error);
        *length += got;
        stream->position += got;
        if (!ok)
            return false;
        stream->ended = got == 0;
    }
    return true;
}

bool stream_peek(byte_stream *stream, mine_text *start, mine_error *error)
{
    const bool ok = fill(stream, stream->ahead, sizeof stream->ahead, &stream->ahead_end, error);
    *start = text_from((mine_text){stream->ahead, stream->ahead_end}, stream->ahead_start);
    return ok;
}

bool stream_read(byte_stream *stream, char *buffer, size_t capacity, size_t *length,
                 mine_error *error)
{
    *length = MIN(capacity, stream->ahead_end - stream->ahead_start);
    if (*length)
        memcpy(buffer, stream->ahead + stream->ahead_start, *length);
    stream->ahead_start += *length;
    return fill(stream, buffer, capacity, length, error);
}

mine_step stream_next_member(byte_stream *stream, const char **name, mine_error *error)
{
    const mine_step step = stream->kind->next_member(stream, name, error);
    stream->ahead_start = stream->ahead_end = 0;
    stream->ended = step != MINE_RECORD;
    return step;
}
