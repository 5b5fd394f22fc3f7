/* Plain traces as text: "time id size", separated by blanks or commas. Times are in seconds, an id
 * is any word, and the first line may name the columns. */

#include "base/blame.h"
#include "base/runtime.h"
#include "base/text.h"
#include "trace/plain.h"

#define FIELDS 3
#define LINES_TO_DETECT_BY 4
#define REJECTS_SHOWN 5
#define PROGRESS_STRIDE 65536

typedef struct {
    mine_text time, id, size;
} text_fields;

static bool is_separator(char byte)
{
    return byte == ' ' || byte == '\t' || byte == ',' || byte == '\r';
}

/* False unless there are exactly three. */
static bool split(mine_text line, text_fields *fields)
{
    mine_text *const targets[FIELDS] = {&fields->time, &fields->id, &fields->size};
    size_t count = 0;
    for (size_t end = 0; end < line.length; end++) {
        const size_t start = end;
        while (end < line.length && !is_separator(line.data[end]))
            end++;
        if (end == start)
            continue;
        if (count == FIELDS)
            return false;
        *targets[count++] = (mine_text){line.data + start, end - start};
    }
    return count == FIELDS;
}

static bool says_nothing(mine_text line)
{
    line = text_trim(line);
    return line.length == 0 || line.data[0] == '#';
}

static bool is_header(const text_fields *fields)
{
    return text_holds_nocase(fields->time, "time") && text_ends_nocase(fields->id, "id") &&
           text_ends_nocase(fields->size, "size");
}

static bool parse_numbers(const text_fields *fields, mine_time *time, uint64_t *size,
                          mine_error *error)
{
    if (!is_digit(fields->time.data[fields->time.length - 1]) ||
        !mine_parse_duration(fields->time, time, error))
        return MINE_FAIL(error, MINE_BAD_INPUT, "the time '%.*s' is not a number of seconds",
                         MINE_TEXT_ARGS(text_head(fields->time, 40)));
    if (!mine_parse_count(fields->size, size, error))
        return MINE_FAIL(error, MINE_BAD_INPUT, "the size '%.*s' is not a number of bytes",
                         MINE_TEXT_ARGS(text_head(fields->size, 40)));
    return true;
}

bool plain_is_text(mine_text start)
{
    for (size_t tried = 0; start.length && tried < LINES_TO_DETECT_BY;) {
        const mine_text line = text_take(&start, '\n');
        text_fields fields;
        mine_time time;
        uint64_t size;
        mine_error ignored;
        if (says_nothing(line))
            continue;
        if (split(line, &fields))
            return is_header(&fields) || parse_numbers(&fields, &time, &size, &ignored);
        tried++;
    }
    return false;
}

/* "7" is a number, and "07" a name: ids that differ as text are different objects. */
static bool is_number(mine_text id, uint64_t *number)
{
    const size_t digits_that_fit = 19;
    *number = 0;
    for (size_t i = 0; i < id.length; i++) {
        if (!is_digit(id.data[i]))
            return false;
        *number = *number * 10 + (uint64_t)(id.data[i] - '0');
    }
    return id.length <= digits_that_fit && (id.data[0] != '0' || id.length == 1);
}

static uint32_t object_of(plain_builder *builder, mine_text id, mine_error *error)
{
    uint64_t number;
    if (is_number(id, &number))
        return id_map_add(&builder->numbers, number, builder->trace->object_count, error);
    const uint32_t name = mine_strings_add(builder->names, id, error);
    if (name == MINE_NONE || (name == builder->named.count &&
                              !ARRAY_PUSH(&builder->named, builder->trace->object_count, error)))
        return MINE_NONE;
    return builder->named.items[name];
}

/* `error` holds the cause. False if that ends the reading. */
static bool reject(plain_builder *builder, const mine_input *input, mine_text line,
                   mine_error *error)
{
    const mine_reader_options *options = &builder->options->reader;
    blame_line(mine_input_name(input), mine_input_line_number(input), error);
    if (options->rejects) {
        mine_write(options->rejects, line);
        mine_write_char(options->rejects, '\n');
    }
    if (!options->strict && builder->unreadable++ < REJECTS_SHOWN)
        mine_note(builder->runtime, MINE_WARNING, "%s", error->message);
    return !options->strict;
}

static bool add_line(plain_builder *builder, const mine_input *input, mine_text line,
                     mine_error *error)
{
    text_fields fields;
    mine_time time;
    uint64_t size;
    if (!split(line, &fields)) {
        mine_error_set(error, MINE_BAD_INPUT, "expected three fields: time, id and size");
        return reject(builder, input, line, error);
    }
    if (!parse_numbers(&fields, &time, &size, error))
        return is_header(&fields) || reject(builder, input, line, error);
    if (!plain_wants(builder, time, size))
        return true;
    const uint32_t object =
        plain_reserve(builder, 1, error) ? object_of(builder, fields.id, error) : MINE_NONE;
    if (object == MINE_NONE || !plain_add(builder, time, object, size, error))
        return false;
    plain_note_size(builder, object, size);
    outer_lines_add(&builder->lines, time, mine_input_line_number(input));
    if (builder->trace->count % PROGRESS_STRIDE == 0)
        runtime_progress(builder->runtime, "reading", "requests", builder->trace->count, 0);
    return true;
}

bool plain_read_text(plain_builder *builder, mine_input *input, mine_error *error)
{
    mine_text line;
    mine_step step;
    while ((step = mine_input_line(input, &line, error)) == MINE_RECORD) {
        mine_error cause;
        if (!says_nothing(line) && !add_line(builder, input, line, &cause)) {
            *error = cause;
            return false;
        }
    }
    return step == MINE_END;
}
