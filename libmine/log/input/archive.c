/* Everything but gzip that is packed, on libarchive. Files that were joined end to end are parts of
 * one stream, and each part gets a reader of its own. */
#include <archive.h>
#include <archive_entry.h>
#include <errno.h>

#include "base/text.h"
#include "log/input/packed.h"

#define TAR_MAGIC_PLACE 257
#define TAR_BLOCK 512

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
    {"lz4", "\x02\x21\x4c\x18", 4, archive_read_support_filter_lz4}, /* Legacy frames. */
};
static const packing *const lzw = &compressions[0];
static const packing lzma = {.name = "lzma", .support = archive_read_support_filter_lzma};
static const packing zip = {.name = "zip", .support = archive_read_support_format_zip_streamable};
static const packing tar = {.name = "tar", .support = archive_read_support_format_tar};

typedef struct {
    byte_stream stream;
    packed_bytes packed;
    bool supply_failed;
    mine_error supply_error;

    /* Of the part being read. */
    struct archive *archive; /* NULL after the last. */
    const packing *packing;
    uint64_t start, supplied; /* Positions in the stream below. */
    uint64_t entries;
} archive_stream;

static const packing *compression_of(mine_text start)
{
    for (size_t i = 0; i < COUNT_OF(compressions); i++) {
        const mine_text magic = {compressions[i].magic, compressions[i].magic_length};
        if (text_equal(text_head(start, magic.length), magic))
            return &compressions[i];
    }
    /* It has no magic, and a binary trace may start as it does. So the length must be "unknown", as
     * xz always writes it. */
    const bool is_lzma = start.length > 5 && text_equal(text_head(start, 3), TEXT("\x5d\0\0")) &&
                         text_starts(text_from(start, 5), "\xff\xff\xff\xff\xff\xff\xff\xff");
    return is_lzma ? &lzma : NULL;
}

/* A tar header's link field ends in NUL, which keeps a log that has "ustar" there apart. */
static const packing *bundle_of(mine_text start)
{
    if (text_starts(start, "PK\3\4") || text_starts(start, "PK\5\6"))
        return &zip;
    const bool is_tar = start.length > TAR_MAGIC_PLACE && start.data[TAR_MAGIC_PLACE - 1] == '\0' &&
                        text_starts(text_from(start, TAR_MAGIC_PLACE), "ustar");
    return is_tar ? &tar : NULL;
}

bool compressed_recognises(mine_text start)
{
    return compression_of(start) != NULL;
}

bool bundle_recognises(mine_text start)
{
    return bundle_of(start) != NULL;
}

static bool refuse(const archive_stream *self, const char *detail, mine_error *error)
{
    return MINE_FAIL(error, MINE_BAD_INPUT, "the %s data is cut off or damaged%s%s",
                     self->packing->name, detail ? ": " : "", detail ? detail : "");
}

static bool refuse_rest(const archive_stream *self, mine_error *error)
{
    return MINE_FAIL(error, MINE_BAD_INPUT, "the %s data is damaged: other bytes follow it",
                     self->packing->name);
}

static bool explain(const archive_stream *self, mine_error *error)
{
    if (self->supply_failed) {
        *error = self->supply_error;
        return false;
    }
    if (archive_errno(self->archive) == ENOMEM)
        return MINE_FAIL(error, MINE_NO_MEMORY, "out of memory");
    const char *detail = archive_error_string(self->archive);
    if (detail && strstr(detail, "requires too much memory"))
        return MINE_FAIL(error, MINE_BAD_INPUT,
                         "the zstd data needs a window of over 128M: pipe it in through "
                         "zstd -dc --long=31");
    if (detail && strstr(detail, "Unknown frame descriptor"))
        return refuse_rest(self, error);
    return refuse(self, detail, error);
}

/* Lets go of what libarchive has used. */
static void catch_up(archive_stream *self)
{
    const uint64_t used = self->start + (uint64_t)archive_filter_bytes(self->archive, -1);
    if (used > self->packed.position && used <= self->supplied)
        packed_use(&self->packed, used - self->packed.position);
}

/* The bytes that follow those supplied so far, up to the end of the part if that is known. */
static bool next_supply(archive_stream *self, mine_text *bytes, mine_error *error)
{
    const size_t given = self->supplied - self->packed.position;
    if (!packed_look(&self->packed, given + LZW_LOOKAHEAD + 1, bytes, error))
        return false;
    if (self->packing == lzw) {
        const size_t end = lzw_find_start(*bytes, given + (self->supplied == self->start));
        if (self->packed.ended && end == bytes->length && lzw_ends_in_text(*bytes))
            return refuse_rest(self, error);
        bytes->length = MIN(end, bytes->length - (self->packed.ended ? 0 : LZW_LOOKAHEAD));
    }
    *bytes = text_from(*bytes, given);
    return true;
}

static la_ssize_t supply(struct archive *archive, void *context, const void **data)
{
    (void)archive;
    archive_stream *self = context;
    if (self->supplied > self->start)
        catch_up(self);
    mine_text bytes;
    self->supply_failed = !next_supply(self, &bytes, &self->supply_error);
    if (self->supply_failed)
        return ARCHIVE_FATAL;
    *data = bytes.data;
    self->supplied += bytes.length;
    return (la_ssize_t)bytes.length;
}

static bool is_bundle(const archive_stream *self)
{
    return self->stream.kind->next_member != NULL;
}

static bool open_reader(archive_stream *self, mine_error *error)
{
    self->start = self->supplied = self->packed.position;
    self->entries = 0;
    self->archive = archive_read_new();
    if (!self->archive)
        return MINE_FAIL(error, MINE_NO_MEMORY, "out of memory");
    self->packing->support(self->archive);
    if (!is_bundle(self)) {
        archive_read_support_format_raw(self->archive);
        archive_read_support_format_empty(self->archive);
    }
    if (archive_read_open(self->archive, self, NULL, supply, NULL) != ARCHIVE_OK)
        return explain(self, error);
    if (is_bundle(self))
        return true;
    /* libarchive hands on, as they are, bytes that are too few or too damaged to be recognised. */
    struct archive_entry *entry;
    const int result = archive_filter_count(self->archive) > 1
                           ? archive_read_next_header(self->archive, &entry)
                           : ARCHIVE_FATAL;
    self->entries = result != ARCHIVE_EOF;
    return result >= ARCHIVE_WARN || explain(self, error);
}

static bool start_part(archive_stream *self, mine_error *error)
{
    mine_text start;
    if (!packed_skip_padding(&self->packed, error) ||
        !packed_look(&self->packed, TAR_BLOCK, &start, error))
        return false;
    if (start.length == 0)
        return true;
    const packing *found = is_bundle(self) ? bundle_of(start) : compression_of(start);
    if (!found)
        return refuse_rest(self, error);
    self->packing = found;
    return open_reader(self, error);
}

/* libarchive takes the end of its input for the end of a zip or a tar. */
static bool check_end(archive_stream *self, mine_error *error)
{
    const uint64_t size = self->packed.position - self->start;
    if (self->packing == &tar)
        return size >= (uint64_t)archive_read_header_position(self->archive) + TAR_BLOCK ||
               refuse(self, "it has no end mark", error);
    bool agrees = size > 0;
    if (self->packing == &zip &&
        !zip_pass_directory(&self->packed, self->entries, size, &agrees, error))
        return false;
    return agrees ||
           refuse(self, self->entries ? "its directory does not match its files" : NULL, error);
}

static bool next_part(archive_stream *self, mine_error *error)
{
    catch_up(self);
    if (self->supply_failed)
        return explain(self, error);
    if (!check_end(self, error))
        return false;
    archive_read_free(self->archive);
    self->archive = NULL;
    return start_part(self, error);
}

static bool read_member(byte_stream *stream, char *buffer, size_t capacity, size_t *length,
                        mine_error *error)
{
    const archive_stream *self = (archive_stream *)stream;
    const la_ssize_t got = self->entries ? archive_read_data(self->archive, buffer, capacity) : 0;
    *length = got < 0 ? 0 : (size_t)got;
    return got >= 0 || explain(self, error);
}

static bool read_compressed(byte_stream *stream, char *buffer, size_t capacity, size_t *length,
                            mine_error *error)
{
    archive_stream *self = (archive_stream *)stream;
    for (*length = 0; self->archive && *length == 0;)
        if (!read_member(stream, buffer, capacity, length, error) ||
            (*length == 0 && !next_part(self, error)))
            return false;
    return true;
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
    archive_stream *self = (archive_stream *)stream;
    while (self->archive) {
        struct archive_entry *entry;
        const int result = archive_read_next_header(self->archive, &entry);
        if (result == ARCHIVE_EOF) {
            if (!next_part(self, error))
                return MINE_ERROR;
            continue;
        }
        if (result != ARCHIVE_OK && result != ARCHIVE_WARN) {
            explain(self, error);
            return MINE_ERROR;
        }
        self->entries++;
        const char *path = archive_entry_pathname(entry);
        *name = path ? path : "?";
        if (archive_entry_is_encrypted(entry)) {
            mine_error_set(error, MINE_BAD_INPUT, "%s is encrypted: unpack it first", *name);
            return MINE_ERROR;
        }
        if (archive_entry_filetype(entry) == AE_IFREG && !is_finder_data(*name))
            return MINE_RECORD;
    }
    return MINE_END;
}

static void release_archive(byte_stream *stream)
{
    archive_stream *self = (archive_stream *)stream;
    archive_read_free(self->archive);
    free(self->packed.held.items);
}

static byte_stream *archive_open(const stream_kind *kind, byte_stream *below, mine_error *error)
{
    archive_stream *self = NEW(archive_stream, 1, error);
    if (!self)
        return NULL;
    self->stream.kind = kind;
    self->stream.below = self->packed.below = below;
    self->packing = &tar; /* Only a tar can start with what passes for padding. */
    if (start_part(self, error))
        return &self->stream;
    stream_close(&self->stream);
    return NULL;
}

byte_stream *compressed_open(byte_stream *below, mine_error *error)
{
    static const stream_kind kind = {.read = read_compressed, .release = release_archive};
    return archive_open(&kind, below, error);
}

byte_stream *bundle_open(byte_stream *below, mine_error *error)
{
    static const stream_kind kind = {read_member, release_archive, next_member};
    return archive_open(&kind, below, error);
}
