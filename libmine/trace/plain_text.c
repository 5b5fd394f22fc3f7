#include "trace/plain_text.h"

#include "base/blame.h"
#include "base/runtime.h"
#include "log/cutter.h"
#include "trace/rows.h"
#include "trace/survey.h"

#define REJECTS_SHOWN 5
#define DETECTION_BYTES 16384

typedef struct {
    log_rules rules;
    text_scratch scratch;
    line_parser parser;
    table_survey survey;

    plain_builder *builder;
    const char *name;
    uint64_t line_number;
} text_reading;

/* Fills a zeroed reading. End it even after a failure. */
static bool start_reading(text_reading *reading, const mine_reader_options *options,
                          mine_error *error)
{
    mine_reader_options for_times = *options;
    for_times.log_format = NULL;
    reading->survey.choice = columns_choose(options->log_format);
    reading->parser = (line_parser){.rules = &reading->rules,
                                    .scratch = &reading->scratch,
                                    .layout.date_order = options->date_order};
    return rules_load(&reading->rules, &for_times, error);
}

static void end_reading(text_reading *reading)
{
    rules_free(&reading->rules);
    scratch_clear(&reading->scratch);
}

/* The whole lines of an input's first bytes, which no one has decoded yet. For their shape it is
 * enough to drop UTF-16's zeros. */
static mine_text sample_of(mine_text start, char buffer[DETECTION_BYTES])
{
    const bool is_cut = start.length >= 4096;
    if (!take_prefix(&start, "\xef\xbb\xbf") && !take_prefix(&start, "\xff\xfe"))
        take_prefix(&start, "\xfe\xff");
    size_t length = 0;
    for (size_t i = 0; i < start.length && length < DETECTION_BYTES; i++)
        if (start.data[i])
            buffer[length++] = (char)(start.data[i] == '\r' ? '\n' : start.data[i]);
    const char *last = is_cut ? memrchr(buffer, '\n', length) : NULL;
    return (mine_text){buffer, last ? (size_t)(last - buffer) : length};
}

static bool has_request(mine_text sample, const mine_reader_options *options)
{
    mine_error error;
    mine_request request;
    mine_reader_options plain = mine_reader_defaults();
    plain.log_format = options->log_format;
    plain.date_order = options->date_order;
    const mine_runtime silent = {.threads = 1};
    mine_inputs *inputs = mine_inputs_of(mine_input_open_memory("sample", sample, &error), &error);
    mine_reader *reader = inputs ? mine_reader_open(inputs, &plain, &silent, &error) : NULL;
    const bool found = reader && mine_reader_next(reader, &request, &error) == MINE_RECORD;
    mine_reader_close(reader);
    mine_inputs_free(inputs);
    return found;
}

mine_trace_format plain_detect_text(mine_text start, const mine_reader_options *options,
                                    mine_error *error)
{
    const column_choice choice = columns_choose(options->log_format);
    if (choice.is_for_log || choice.is_for_trace)
        return choice.is_for_log ? MINE_TRACE_LOG : MINE_TRACE_TEXT;
    char buffer[DETECTION_BYTES];
    const mine_text sample = sample_of(start, buffer);
    text_reading reading = {0};
    mine_trace_format format = MINE_TRACE_UNKNOWN;
    if (start_reading(&reading, options, error)) {
        survey_table(&reading.parser, sample, &reading.survey);
        format = reading.survey.resembles_trace && !has_request(sample, options) ? MINE_TRACE_TEXT
                                                                                 : MINE_TRACE_LOG;
    }
    end_reading(&reading);
    return format;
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
static bool reject(text_reading *reading, mine_text line, mine_error *error)
{
    plain_builder *builder = reading->builder;
    const mine_reader_options *options = &builder->options->reader;
    blame_line(reading->name, reading->line_number, error);
    if (options->rejects) {
        mine_write(options->rejects, line);
        mine_write_char(options->rejects, '\n');
    }
    if (!options->strict && builder->unreadable++ < REJECTS_SHOWN)
        mine_note(builder->runtime, MINE_WARNING, "%s", error->message);
    return !options->strict;
}

static bool add_line(text_reading *reading, mine_text line, mine_error *error)
{
    plain_builder *builder = reading->builder;
    table_survey *survey = &reading->survey;
    trace_row row;
    /* Files may have been joined, headers and all. */
    if (!rows_read(&reading->parser, &survey->columns, line, &row, error))
        return columns_read_header(&reading->parser, &survey->choice, line, &survey->columns) >=
                   HEADER_OF_EITHER ||
               reject(reading, line, error);
    if (!survey->columns.place[ROLE_TIME])
        row.time = builder->trace->count ? builder->last_time + MINE_SECOND : 0;
    if (!plain_wants(builder, row.time, row.size))
        return true;
    const uint32_t object =
        plain_reserve(builder, 1, error) ? object_of(builder, row.id, error) : MINE_NONE;
    if (object == MINE_NONE || !plain_add(builder, row.time, object, row.size, error))
        return false;
    plain_note_size(builder, object, row.size);
    outer_lines_add(&builder->lines, row.time, reading->line_number);
    return true;
}

static bool settle_columns(text_reading *reading, mine_text lines, mine_error *error)
{
    table_survey *survey = &reading->survey;
    survey_table(&reading->parser, lines, survey);
    if (!survey->is_settled)
        return MINE_FAIL(error, MINE_BAD_INPUT, "%s: %s", reading->name, survey->remark);
    if (survey->remark[0])
        mine_note(reading->builder->runtime, survey->is_doubtful ? MINE_WARNING : MINE_SUMMARY,
                  "%s: %s", reading->name, survey->remark);
    return true;
}

static bool add_lines(text_reading *reading, mine_text lines, mine_error *error)
{
    const char *first = lines.data;
    const char *first_row = first;
    while (lines.length) {
        mine_text line = text_take(&lines, '\n');
        reading->line_number++;
        take_prefix(&line, "\xef\xbb\xbf");
        while (text_ends_with(line, '\r'))
            line.length--;
        if (row_says_nothing(line))
            continue;
        if (!reading->survey.is_settled) {
            if (!settle_columns(reading, text_between(first, lines.data + lines.length), error))
                return false;
            first_row = first + reading->survey.header_length;
        }
        if (line.data >= first_row && !add_line(reading, line, error))
            return false;
    }
    if (reading->scratch.failed)
        return MINE_FAIL(error, MINE_NO_MEMORY, "%s: out of memory", reading->name);
    scratch_clear(&reading->scratch);
    runtime_progress(reading->builder->runtime, "reading", "requests",
                     reading->builder->trace->count, 0);
    return true;
}

bool plain_read_text(plain_builder *builder, mine_input *input, mine_error *error)
{
    text_reading reading = {.builder = builder, .name = mine_input_name(input)};
    block_cutter cutter = {.input = input};
    byte_array text = {0};
    bool ok = start_reading(&reading, &builder->options->reader, error);
    for (block_cut cut = {0}; ok && !cut.is_last;) {
        ok = cutter_next(&cutter, &text, &cut, error);
        if (ok && cut.kind != BLOCK_LINES) {
            ok = MINE_FAIL(error, MINE_BAD_INPUT, "the line is longer than 1M");
            blame_line(reading.name, reading.line_number + 1, error);
        }
        mine_error cause;
        if (ok && !add_lines(&reading, (mine_text){text.items, text.count}, &cause)) {
            *error = cause;
            ok = false;
        }
    }
    free(text.items);
    free(cutter.carried.items);
    end_reading(&reading);
    return ok;
}
