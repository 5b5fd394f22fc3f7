/* A source of bytes that can be peeked at. Decoders are streams that read from another. */
#ifndef LOG_INPUT_STREAM_H
#define LOG_INPUT_STREAM_H

#include "base/array.h"

#define STREAM_PEEK_SIZE 4096

typedef struct byte_stream byte_stream;

typedef struct {
    /* Gives some bytes, or none at the end. `*length` counts what came before a failure, too. */
    bool (*read)(byte_stream *stream, char *buffer, size_t capacity, size_t *length,
                 mine_error *error);
    /* Releases what the stream holds, but not the stream. May be NULL. */
    void (*release)(byte_stream *stream);
    /* For archives only: moves to the next file. Its name lasts until the next move. */
    mine_step (*next_member)(byte_stream *stream, const char **name, mine_error *error);
} stream_kind;

/* The first member of each kind's own struct. Errors do not name the file. */
struct byte_stream {
    const stream_kind *kind;
    byte_stream *below; /* What a decoder reads from; borrowed. */
    char ahead[STREAM_PEEK_SIZE];
    size_t ahead_start, ahead_end;
    uint64_t position; /* Bytes taken from the source so far. */
    uint64_t size;     /* 0 where it is unknown. */
    bool ended;
};

/* NULL is standard input. */
byte_stream *stream_open_file(const char *path, mine_error *error);
byte_stream *stream_open_memory(mine_text bytes, mine_error *error);
void stream_close(byte_stream *stream);

/* Shows the first STREAM_PEEK_SIZE bytes of a stream that has not been read from. */
bool stream_peek(byte_stream *stream, mine_text *start, mine_error *error);
/* Fills the buffer; `*length` is below `capacity` only at the end or after a failure. */
bool stream_read(byte_stream *stream, char *buffer, size_t capacity, size_t *length,
                 mine_error *error);
/* Moves an archive to its next file, which can then be peeked at and read. */
mine_step stream_next_member(byte_stream *stream, const char **name, mine_error *error);

/* Gives what spool_write has put in the temporary `*file`, and then the rest of `below`. */
byte_stream *spool_open(byte_stream *below, int *file, mine_error *error);
bool spool_write(int file, mine_text bytes, mine_error *error);

/* Each decoder comes with a test of a stream's first bytes. */
bool gzip_recognises(mine_text start);
byte_stream *gzip_open(byte_stream *below, mine_error *error);
/* .Z, bzip2, xz, zstd and lz4. */
bool compressed_recognises(mine_text start);
byte_stream *compressed_open(byte_stream *below, mine_error *error);
/* zip and tar. Move to the first member before reading. */
bool bundle_recognises(mine_text start);
byte_stream *bundle_open(byte_stream *below, mine_error *error);
/* Gives UTF-8. */
bool utf16_recognises(mine_text start);
byte_stream *utf16_open(byte_stream *below, mine_error *error);

#endif
