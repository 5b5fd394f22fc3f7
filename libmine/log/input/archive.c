/* Everything but gzip that is packed, on libarchive. */
#include <archive.h>
#include <archive_entry.h>
#include <errno.h>

#include "base/text.h"
#include "log/input/stream.h"

#define PACKED_SIZE ((size_t)1 << 16)
#define TAR_MAGIC_PLACE 257

typedef struct {
    byte_stream stream;
    struct archive *archive;
    const char *packing; /* Its name, for messages. */
    bool below_failed;
    mine_error below_error;
    char packed[PACKED_SIZE];
} archive_stream;

typedef struct {
    const char *name, *magic;
    size_t magic_length;
    int (*support)(struct archive *archive);
} packing;

static const packing compressions[] = {
    {".Z", "\x1f\x9d", 2, archive_read_support_filter_compress},
    {"bzip2", "BZh", 3, archive_read_support_filter_bzip2},
    {"xz", "\xfd\x37zXZ\0", 6, archive_read_support_filter_xz},
    {"zstd", "\x28\xb5\x2f\xfd", 4, archive_read_support_filter_zstd},
    {"zstd", "\x50\x2a\x4d\x18", 4, archive_read_support_filter_zstd}, /* As pzstd starts. */
    {"lz4", "\x04\x22\x4d\x18", 4, archive_read_support_filter_lz4},
};

static const packing *compression_of(mine_text start)
{
    for (size_t i = 0; i < COUNT_OF(compressions); i++) {
        const mine_text magic = {compressions[i].magic, compressions[i].magic_length};
        if (text_equal(text_head(start, magic.length), magic))
            return &compressions[i];
    }
    return NULL;
}

bool compressed_recognises(mine_text start)
{
    return compression_of(start) != NULL;
}

static bool is_zip(mine_text start)
{
    return text_starts(start, "PK\3\4") || text_starts(start, "PK\5\6");
}

/* A header's name field ends in NUL, which keeps a log that has "ustar" there apart. */
static bool is_tar(mine_text start)
{
    return start.length > TAR_MAGIC_PLACE && start.data[TAR_MAGIC_PLACE - 1] == '\0' &&
           text_starts(text_from(start, TAR_MAGIC_PLACE), "ustar");
}

bool bundle_recognises(mine_text start)
{
    return is_zip(start) || is_tar(start);
}

static la_ssize_t supply(struct archive *archive, void *context, const void **bytes)
{
    (void)archive;
    archive_stream *self = context;
    size_t length;
    *bytes = self->packed;
    self->below_failed =
        !stream_read(self->stream.below, self->packed, PACKED_SIZE, &length, &self->below_error);
    return self->below_failed ? ARCHIVE_FATAL : (la_ssize_t)length;
}

static bool explain(const archive_stream *self, mine_error *error)
{
    if (self->below_failed) {
        *error = self->below_error;
        return false;
    }
    if (archive_errno(self->archive) == ENOMEM)
        return MINE_FAIL(error, MINE_NO_MEMORY, "out of memory");
    const char *detail = archive_error_string(self->archive);
    return MINE_FAIL(error, MINE_BAD_INPUT, "the %s data is cut off or damaged%s%s", self->packing,
                     detail ? ": " : "", detail ? detail : "");
}

static bool read_archive(byte_stream *stream, char *buffer, size_t capacity, size_t *length,
                         mine_error *error)
{
    const archive_stream *self = (archive_stream *)stream;
    const la_ssize_t got = archive_read_data(self->archive, buffer, capacity);
    *length = got < 0 ? 0 : (size_t)got;
    return got >= 0 || explain(self, error);
}

/* What macOS adds to an archive, beside the files that were asked for. */
static bool is_finder_data(const char *path)
{
    const char *slash = strrchr(path, '/');
    const mine_text name = mine_text_of(slash ? slash + 1 : path);
    return text_starts(name, "._") || text_is(name, ".DS_Store");
}

static mine_step next_member(byte_stream *stream, const char **name, mine_error *error)
{
    const archive_stream *self = (archive_stream *)stream;
    for (;;) {
        struct archive_entry *entry;
        const int result = archive_read_next_header(self->archive, &entry);
        if (result == ARCHIVE_EOF)
            return MINE_END;
        if (result != ARCHIVE_OK && result != ARCHIVE_WARN) {
            explain(self, error);
            return MINE_ERROR;
        }
        const char *path = archive_entry_pathname(entry);
        *name = path ? path : "?";
        if (archive_entry_is_encrypted(entry)) {
            mine_error_set(error, MINE_BAD_INPUT, "%s is encrypted: unpack it first", *name);
            return MINE_ERROR;
        }
        if (archive_entry_filetype(entry) == AE_IFREG && !is_finder_data(*name))
            return MINE_RECORD;
    }
}

static void release_archive(byte_stream *stream)
{
    archive_read_free(((archive_stream *)stream)->archive);
}

static archive_stream *archive_new(const stream_kind *kind, byte_stream *below, mine_text *start,
                                   mine_error *error)
{
    archive_stream *self = stream_peek(below, start, error) ? NEW(archive_stream, 1, error) : NULL;
    if (!self)
        return NULL;
    self->stream.kind = kind;
    self->stream.below = below;
    self->archive = archive_read_new();
    if (self->archive)
        return self;
    mine_error_set(error, MINE_NO_MEMORY, "out of memory");
    free(self);
    return NULL;
}

static byte_stream *opened(archive_stream *self, bool ok)
{
    if (ok)
        return &self->stream;
    stream_close(&self->stream);
    return NULL;
}

static bool start_reading(archive_stream *self, mine_error *error)
{
    return archive_read_open(self->archive, self, NULL, supply, NULL) == ARCHIVE_OK ||
           explain(self, error);
}

/* libarchive hands on, as they are, bytes that are too few or too damaged to be recognised. */
static bool check_filtered(const archive_stream *self, mine_error *error)
{
    return archive_filter_count(self->archive) > 1 || explain(self, error);
}

byte_stream *compressed_open(byte_stream *below, mine_error *error)
{
    static const stream_kind kind = {.read = read_archive, .release = release_archive};
    mine_text start;
    archive_stream *self = archive_new(&kind, below, &start, error);
    if (!self)
        return NULL;
    const packing *compression = compression_of(start);
    self->packing = compression->name;
    compression->support(self->archive);
    archive_read_support_format_raw(self->archive);
    archive_read_support_format_empty(self->archive);
    const char *name;
    const mine_step step = start_reading(self, error) && check_filtered(self, error)
                               ? next_member(&self->stream, &name, error)
                               : MINE_ERROR;
    self->stream.ended = step == MINE_END;
    return opened(self, step != MINE_ERROR);
}

byte_stream *bundle_open(byte_stream *below, mine_error *error)
{
    static const stream_kind kind = {read_archive, release_archive, next_member};
    mine_text start;
    archive_stream *self = archive_new(&kind, below, &start, error);
    if (!self)
        return NULL;
    self->packing = is_zip(start) ? "zip" : "tar";
    archive_read_support_format_zip_streamable(self->archive);
    archive_read_support_format_tar(self->archive);
    return opened(self, start_reading(self, error));
}
