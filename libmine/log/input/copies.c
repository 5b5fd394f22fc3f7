#include "log/input/copies.h"

#include <mine/units.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "base/map.h"
#include "base/text.h"

#define PIECE_LIMIT 4096 /* A longer line, or binary data, is hashed in pieces. */
#define WINDOW 16        /* Lines that a mark stands for. */
#define MARK_LIMIT ((size_t)1 << 16)
#define LONG_RUN 50
#define LONG_OWN_RUN 200
#define SHORTEST_LOG_LINE 32
#define PROBE_SIZE ((size_t)1 << 16)

/* Hashes an input a line at a time, wherever its reads end. */
typedef struct {
    uint64_t whole;  /* Of all the lines. */
    uint64_t window; /* Of the last WINDOW: each is shifted out in that many steps. */
    uint64_t pieces, lines;
    uint64_t lengths, changes; /* The last four lengths, and how often a line had another. */
    size_t held;
    char piece[PIECE_LIMIT];
} line_hasher;

typedef struct {
    char *name;
    uint64_t start, pieces; /* The hash of its first bytes, and its length. */
} input_record;

/* A window of lines that is remembered. Its hash alone chooses it, so every input that holds
 * these lines chooses it too. */
typedef struct {
    uint64_t key, line;
    size_t input;
} line_mark;

/* Marks in a row that one earlier input holds, or the same input a fixed number of lines before. */
typedef struct {
    size_t input;
    uint64_t its_line, first_line, last_line, first_piece, first_changes;
    uint64_t length; /* 0 for no run. */
    bool varied;
} shared_run;

struct copy_index {
    ARRAY(input_record) inputs;
    id_map starts, wholes; /* To the first input with that hash. */
    ARRAY(line_mark) marks;
    id_map marked;
    uint64_t rarity; /* A mark's key has none of these bits. */

    line_hasher hasher; /* These are of the last input. */
    shared_run run, longest;
};

copy_index *copies_new(mine_error *error)
{
    return NEW(copy_index, 1, error);
}

void copies_free(copy_index *index)
{
    if (!index)
        return;
    for (size_t i = 0; i < index->inputs.count; i++)
        free(index->inputs.items[i].name);
    free(index->inputs.items);
    free(index->marks.items);
    id_map_clear(&index->starts);
    id_map_clear(&index->wholes);
    id_map_clear(&index->marked);
    free(index);
}

static inline void hash_piece(line_hasher *hasher, mine_text piece)
{
    piece.length -= piece.length && piece.data[piece.length - 1] == '\r';
    const uint64_t hash = XXH3_64bits(piece.data, piece.length);
    hasher->whole = mix_bits(hasher->whole + hash);
    hasher->window = (hasher->window << 64 / WINDOW) + hash;
    hasher->pieces++;
    bool seen = false;
    for (uint32_t shift = 0; shift < 64; shift += 16)
        seen |= (uint16_t)(hasher->lengths >> shift) == piece.length;
    hasher->changes += !seen;
    hasher->lengths = hasher->lengths << 16 | piece.length;
}

/* False once `bytes` holds no further whole piece. */
static inline bool hash_next(line_hasher *hasher, mine_text *bytes, bool at_end)
{
    const mine_text room = text_head(*bytes, PIECE_LIMIT - hasher->held);
    mine_text piece = text_head(room, text_find(room, '\n'));
    const bool ends_line = piece.length < room.length;
    *bytes = text_from(*bytes, piece.length + ends_line);
    if (hasher->held || !ends_line) {
        memcpy(hasher->piece + hasher->held, piece.data, piece.length);
        hasher->held += piece.length;
        piece = (mine_text){hasher->piece, hasher->held};
    }
    if (!ends_line && hasher->held < (at_end ? 1 : PIECE_LIMIT))
        return false;
    hasher->held = 0;
    hasher->lines += ends_line || at_end;
    hash_piece(hasher, piece);
    return true;
}

bool copies_know_start(const copy_index *index, mine_text start)
{
    return start.length && id_map_find(&index->starts, text_hash(start)) != MINE_NONE;
}

static uint64_t longest_with_start(const copy_index *index, mine_text start)
{
    const uint64_t hash = text_hash(start);
    uint64_t pieces = 0;
    for (size_t i = 0; i < index->inputs.count; i++)
        if (index->inputs.items[i].start == hash)
            pieces = MAX(pieces, index->inputs.items[i].pieces);
    return pieces;
}

bool copies_find(const copy_index *index, byte_stream *stream, int kept, const char **original,
                 mine_error *error)
{
    mine_text start;
    if (!stream_peek(stream, &start, error))
        return false;
    const uint64_t longest = longest_with_start(index, start);
    char *buffer = NEW(char, PROBE_SIZE, error);
    line_hasher hasher = {0};
    bool ok = buffer != NULL;
    for (bool at_end = false; ok && !at_end && hasher.pieces <= longest;) {
        mine_text bytes = {buffer, 0};
        ok = stream_read(stream, buffer, PROBE_SIZE, &bytes.length, error) &&
             (kept < 0 || spool_write(kept, bytes, error));
        at_end = bytes.length == 0;
        while (hash_next(&hasher, &bytes, at_end))
            continue;
    }
    free(buffer);
    const uint32_t same =
        hasher.pieces <= longest ? id_map_find(&index->wholes, hasher.whole) : MINE_NONE;
    *original = same == MINE_NONE ? NULL : index->inputs.items[same].name;
    return ok;
}

/* Keeps half of the marks, and takes half as many from now on. */
static bool thin_marks(copy_index *index, mine_error *error)
{
    index->rarity = index->rarity << 1 | 1;
    id_map_clear(&index->marked);
    uint32_t kept = 0;
    for (size_t i = 0; i < index->marks.count; i++) {
        const line_mark mark = index->marks.items[i];
        if (mark.key & index->rarity)
            continue;
        if (id_map_add(&index->marked, mark.key, kept, error) == MINE_NONE)
            return false;
        index->marks.items[kept++] = mark;
    }
    index->marks.count = kept;
    return true;
}

/* Two idle servers log the same health checks, in lines whose lengths do not vary. */
static bool is_telling(const copy_index *index, const shared_run *run)
{
    const uint64_t shorter = MIN(index->inputs.items[run->input].pieces, index->hasher.pieces);
    if (run->input == index->inputs.count - 1)
        return true;
    return run->varied || run->length >= shorter / 4;
}

static void end_run(copy_index *index)
{
    const shared_run *run = &index->run;
    const shared_run *longest = &index->longest;
    const uint64_t least = run->input == index->inputs.count - 1 ? LONG_OWN_RUN : LONG_RUN;
    if (run->length >= least &&
        (run->varied == longest->varied ? run->length > longest->length : run->varied))
        index->longest = *run;
    index->run.length = 0;
}

static uint64_t window_start(uint64_t line)
{
    return line > WINDOW ? line - WINDOW + 1 : 1;
}

static void extend_run(copy_index *index, const line_mark *mark)
{
    const line_hasher *hasher = &index->hasher;
    shared_run *run = &index->run;
    const bool in_step =
        window_start(hasher->lines) - window_start(mark->line) == run->first_line - run->its_line;
    if (run->length &&
        (run->input != mark->input || (mark->input == index->inputs.count - 1 && !in_step)))
        end_run(index);
    if (run->length == 0)
        *run = (shared_run){.input = mark->input,
                            .its_line = window_start(mark->line),
                            .first_line = window_start(hasher->lines),
                            .first_piece = hasher->pieces,
                            .first_changes = hasher->changes};
    run->last_line = MAX(hasher->lines, 1);
    run->length = hasher->pieces - run->first_piece + WINDOW;
    run->varied = (hasher->changes - run->first_changes) * 8 > run->length;
}

/* A trace of ids may well loop, and a client may send one request many times in a second. */
static bool may_be_copied(const line_mark *earlier, const line_mark *mark,
                          const line_hasher *hasher)
{
    return earlier->input != mark->input || (mark->line - earlier->line >= LONG_OWN_RUN &&
                                             (uint16_t)hasher->lengths >= SHORTEST_LOG_LINE);
}

static bool note_mark(copy_index *index, uint64_t key, mine_error *error)
{
    const line_mark mark = {key, index->hasher.lines, index->inputs.count - 1};
    const uint32_t id = id_map_add(&index->marked, key, (uint32_t)index->marks.count, error);
    if (id == MINE_NONE)
        return false;
    if (id < index->marks.count && may_be_copied(&index->marks.items[id], &mark, &index->hasher))
        extend_run(index, &index->marks.items[id]);
    else
        end_run(index);
    return id < index->marks.count ||
           (ARRAY_PUSH(&index->marks, mark, error) &&
            (index->marks.count < MARK_LIMIT || thin_marks(index, error)));
}

typedef struct {
    byte_stream stream;
    copy_index *index;
} watched_stream;

static bool read_watched(byte_stream *stream, char *buffer, size_t capacity, size_t *length,
                         mine_error *error)
{
    copy_index *index = ((watched_stream *)stream)->index;
    line_hasher *hasher = &index->hasher;
    if (!stream_read(stream->below, buffer, capacity, length, error))
        return false;
    for (mine_text bytes = {buffer, *length}; hash_next(hasher, &bytes, *length == 0);) {
        const uint64_t key = mix_bits(hasher->window);
        if (!(key & index->rarity) && hasher->pieces >= WINDOW && !note_mark(index, key, error))
            return false;
    }
    const uint32_t input = (uint32_t)index->inputs.count - 1;
    index->inputs.items[input].pieces = hasher->pieces;
    return *length || id_map_add(&index->wholes, hasher->whole, input, error) != MINE_NONE;
}

byte_stream *copies_watch(copy_index *index, const char *name, byte_stream *below,
                          mine_error *error)
{
    static const stream_kind kind = {.read = read_watched};
    mine_text start;
    if (!stream_peek(below, &start, error) ||
        !ARRAY_PUSH(&index->inputs, (input_record){.start = text_hash(start)}, error))
        return NULL;
    const uint32_t input = (uint32_t)index->inputs.count - 1;
    input_record *record = &index->inputs.items[input];
    record->name = NEW(char, strlen(name) + 1, error);
    if (!record->name || id_map_add(&index->starts, record->start, input, error) == MINE_NONE)
        return NULL;
    memcpy(record->name, name, strlen(name));
    index->hasher = (line_hasher){0};
    index->run = index->longest = (shared_run){0};
    watched_stream *self = NEW(watched_stream, 1, error);
    if (!self)
        return NULL;
    self->stream.kind = &kind;
    self->stream.below = below;
    self->index = index;
    return &self->stream;
}

void copies_report_run(copy_index *index, const mine_runtime *runtime)
{
    end_run(index);
    const shared_run *run = &index->longest;
    if (run->length && is_telling(index, run))
        mine_note(runtime, MINE_WARNING,
                  "%s: %slines %s to %s repeat %s from its line %s, so their requests count twice",
                  index->inputs.items[index->inputs.count - 1].name,
                  index->rarity ? "at least " : "", mine_format_count(run->first_line).text,
                  mine_format_count(run->last_line).text, index->inputs.items[run->input].name,
                  mine_format_count(run->its_line).text);
    index->longest = (shared_run){0};
}
