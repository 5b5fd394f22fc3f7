#include "log/input/input.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/text.h"
#include "log/input/stream.h"

#define LAYER_LIMIT 6
#define LINE_CHUNK ((size_t)1 << 16)

struct mine_input {
    char *file_name;
    char *member_name; /* "FILE(MEMBER)", inside an archive. */
    byte_stream *top;  /* Reaches the file through `below`. */
    bool reopens;      /* It is a regular file, and `file_name` is its path. */
    bool unwrapped, is_text, expects_members;

    byte_array lines;
    size_t line_start;
    uint64_t line_number;
    bool lines_ended;
};

static const struct {
    bool (*recognises)(mine_text start);
    byte_stream *(*open)(byte_stream *below, mine_error *error);
} decoders[] = {
    {gzip_recognises, gzip_open},
    {compressed_recognises, compressed_open},
    {bundle_recognises, bundle_open},
};

static mine_input *input_of(const char *name, byte_stream *source, mine_error *error)
{
    mine_input *input = source ? NEW(mine_input, 1, error) : NULL;
    char *copy = input ? NEW(char, strlen(name) + 1, error) : NULL;
    if (!copy) {
        mine_error_prefix(error, "%s: ", name);
        stream_close(source);
        free(input);
        return NULL;
    }
    input->file_name = memcpy(copy, name, strlen(name) + 1);
    input->top = source;
    return input;
}

mine_input *mine_input_open(const char *path, mine_error *error)
{
    if (!path || strcmp(path, "-") == 0)
        return input_of("standard input", stream_open_file(NULL, error), error);
    mine_input *input = input_of(path, stream_open_file(path, error), error);
    /* On some systems, /dev/stdin and /dev/fd/N share their place in the file when opened again. */
    if (input)
        input->reopens = input->top->size > 0 && !text_starts(mine_text_of(path), "/dev/");
    return input;
}

mine_input *mine_input_open_memory(const char *name, mine_text bytes, mine_error *error)
{
    return input_of(name, stream_open_memory(bytes, error), error);
}

static void drop_layer(mine_input *input)
{
    byte_stream *below = input->top->below;
    stream_close(input->top);
    input->top = below;
}

void mine_input_close(mine_input *input)
{
    if (!input)
        return;
    while (input->top)
        drop_layer(input);
    free(input->lines.items);
    free(input->file_name);
    free(input->member_name);
    free(input);
}

const char *mine_input_name(const mine_input *input)
{
    return input->member_name ? input->member_name : input->file_name;
}

static bool blame(const mine_input *input, mine_error *error)
{
    mine_error_prefix(error, "%s: ", mine_input_name(input));
    return false;
}

static bool add_layer(mine_input *input, byte_stream *layer)
{
    if (layer)
        input->top = layer;
    return layer != NULL;
}

static mine_step enter_member(mine_input *input, mine_error *error)
{
    const char *member;
    const mine_step step = stream_next_member(input->top, &member, error);
    if (step != MINE_RECORD)
        return step;
    const size_t size = strlen(input->file_name) + strlen(member) + sizeof "()";
    if (!RESIZE(input->member_name, size, error))
        return MINE_ERROR;
    snprintf(input->member_name, size, "%s(%s)", input->file_name, member);
    return MINE_RECORD;
}

static size_t layer_count(const mine_input *input)
{
    size_t count = 0;
    for (const byte_stream *layer = input->top; layer; layer = layer->below)
        count++;
    return count;
}

/* Stacks decoders until the bytes are no longer packed. Opening alone reads nothing. */
static bool unwrap(mine_input *input, mine_error *error)
{
    while (!input->unwrapped) {
        mine_text start;
        if (!stream_peek(input->top, &start, error))
            return false;
        size_t i = 0;
        while (i < COUNT_OF(decoders) && !decoders[i].recognises(start))
            i++;
        input->unwrapped = i == COUNT_OF(decoders);
        if (input->unwrapped)
            break;
        if (layer_count(input) > LAYER_LIMIT)
            return MINE_FAIL(error, MINE_BAD_INPUT, "archives are nested over %d deep",
                             LAYER_LIMIT);
        if (!add_layer(input, decoders[i].open(input->top, error)) ||
            (input->top->kind->next_member && enter_member(input, error) == MINE_ERROR))
            return false;
    }
    return true;
}

mine_step input_next_member(mine_input *input, mine_error *error)
{
    while (input->member_name && input->top->below) {
        const bool archive = input->top->kind->next_member != NULL;
        const mine_step step = archive ? enter_member(input, error) : MINE_END;
        if (step == MINE_RECORD) {
            input->unwrapped = input->is_text = input->lines_ended = false;
            input->lines.count = input->line_start = 0;
            input->line_number = 0;
            return step;
        }
        drop_layer(input);
        if (step == MINE_ERROR) {
            mine_error_prefix(error, "%s: ", input->file_name);
            return MINE_ERROR;
        }
    }
    return MINE_END;
}

void input_expect_members(mine_input *input)
{
    input->expects_members = true;
}

/* A file is opened a second time for this. What is read of a pipe, or of a file in an archive, has
 * to be kept. */
static bool find_original(mine_input *input, const copy_index *index, const char **original,
                          mine_error *error)
{
    if (input->reopens && !input->member_name) {
        mine_input *again = mine_input_open(input->file_name, error);
        const bool ok =
            again && unwrap(again, error) && copies_find(index, again->top, -1, original, error);
        mine_input_close(again);
        return ok;
    }
    byte_stream *source = input->top;
    int kept;
    return add_layer(input, spool_open(source, &kept, error)) &&
           copies_find(index, source, kept, original, error);
}

bool input_check_copy(mine_input *input, copy_index *index, bool alone, const char **original,
                      mine_error *error)
{
    *original = NULL;
    mine_text start;
    if (!mine_input_peek(input, &start, error))
        return false;
    uint64_t done;
    uint64_t size;
    input_progress(input, &done, &size);
    if (alone && !input->member_name && size > 0)
        return true;
    if (copies_know_start(index, start) && !find_original(input, index, original, error))
        return blame(input, error);
    return *original ||
           add_layer(input, copies_watch(index, mine_input_name(input), input->top, error)) ||
           blame(input, error);
}

bool input_is_packed(mine_text start)
{
    const mine_text signature = text_head(start, 32);
    return (gzip_recognises(start) || compressed_recognises(start) ||
            text_starts(start, "PK\3\4")) &&
           text_printable_length(signature) < signature.length;
}

bool mine_input_peek(mine_input *input, mine_text *start, mine_error *error)
{
    return (unwrap(input, error) && stream_peek(input->top, start, error)) || blame(input, error);
}

bool mine_input_read(mine_input *input, char *buffer, size_t capacity, size_t *length,
                     mine_error *error)
{
    *length = 0;
    if (!unwrap(input, error) || !stream_read(input->top, buffer, capacity, length, error))
        return blame(input, error);
    if (*length == capacity || input->expects_members)
        return true;
    const mine_step step = input_next_member(input, error);
    return step == MINE_END ||
           (step == MINE_RECORD &&
            MINE_FAIL(error, MINE_BAD_INPUT, "%s: the archive holds several files, not one",
                      input->file_name));
}

static bool become_text(mine_input *input, mine_error *error)
{
    input->is_text = true;
    mine_text start;
    if (!unwrap(input, error) || !stream_peek(input->top, &start, error))
        return false;
    if (utf16_recognises(start) && (!add_layer(input, utf16_open(input->top, error)) ||
                                    !stream_peek(input->top, &start, error)))
        return false;
    if (text_starts(start, UTF8_MARK))
        input->top->ahead_start += strlen(UTF8_MARK);
    return true;
}

bool input_read_text(mine_input *input, char *buffer, size_t capacity, size_t *length,
                     mine_error *error)
{
    *length = 0;
    if (!input->is_text && !become_text(input, error))
        return blame(input, error);
    return mine_input_read(input, buffer, capacity, length, error);
}

void input_progress(const mine_input *input, uint64_t *done, uint64_t *total)
{
    const byte_stream *file = input->top;
    while (file->below)
        file = file->below;
    *done = file->position;
    *total = file->size;
}

static bool read_more_lines(mine_input *input, mine_error *error)
{
    byte_array *lines = &input->lines;
    lines->count -= input->line_start;
    if (lines->count)
        memmove(lines->items, lines->items + input->line_start, lines->count);
    input->line_start = 0;
    size_t length;
    if (!ARRAY_RESERVE(lines, lines->count + LINE_CHUNK, error) ||
        !input_read_text(input, lines->items + lines->count, LINE_CHUNK, &length, error))
        return false;
    lines->count += length;
    input->lines_ended = length < LINE_CHUNK;
    return true;
}

mine_step mine_input_line(mine_input *input, mine_text *line, mine_error *error)
{
    for (;;) {
        mine_text rest =
            text_from((mine_text){input->lines.items, input->lines.count}, input->line_start);
        const size_t available = rest.length;
        *line = text_take(&rest, '\n');
        const bool whole = line->length < available || input->lines_ended;
        if (line->length && line->data[line->length - 1] == '\r')
            line->length--;
        if (line->length > MINE_LINE_LIMIT) {
            mine_error_set(error, MINE_BAD_INPUT, "%s:%" PRIu64 ": the line is longer than 1M",
                           mine_input_name(input), input->line_number + 1);
            return MINE_ERROR;
        }
        if (whole) {
            input->line_start += available - rest.length;
            input->line_number += available > 0;
            return available ? MINE_RECORD : MINE_END;
        }
        if (!read_more_lines(input, error))
            return MINE_ERROR;
    }
}

uint64_t mine_input_line_number(const mine_input *input)
{
    return input->line_number;
}
