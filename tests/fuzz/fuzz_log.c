/* Whatever the bytes, the reader keeps its promises: fields hold no control bytes, the counts add
 * up, both ways of reading agree, and the stream that it writes reads back the same. Lines in an
 * envelope read the same whole and in parts.
 *
 * An input's first byte chooses options. One of them takes the first line for --log-format. */
#include <mine/reader.h>

#include "base/text.h"
#include "fuzz.h"

static const mine_runtime one_thread = {.threads = 1};

typedef struct {
    mine_inputs *inputs;
    mine_reader *reader;
    mine_output *output;
    mine_error error;
    bool ok;
} reading;

static reading start(mine_text bytes, const mine_reader_options *options)
{
    reading run = {0};
    run.output = mine_output_open_memory(&run.error);
    run.inputs = mine_inputs_of(mine_input_open_memory("input", bytes, &run.error), &run.error);
    EXPECT(run.output && run.inputs);
    run.reader = mine_reader_open(run.inputs, options, &one_thread, &run.error);
    return run;
}

static void finish(reading *run)
{
    mine_reader_close(run->reader);
    mine_inputs_free(run->inputs);
    mine_output_close(run->output);
}

static reading read_at_once(mine_text bytes, const mine_reader_options *options)
{
    reading run = start(bytes, options);
    run.ok = run.reader && mine_reader_write(run.reader, run.output, &run.error);
    return run;
}

static void expect_no_controls(const mine_request *request)
{
    const mine_text texts[] = {request->client,   request->method, request->url,      request->host,
                               request->referrer, request->agent,  request->container};
    for (size_t field = 0; field < sizeof texts / sizeof *texts; field++)
        for (size_t i = 0; i < texts[field].length; i++)
            EXPECT(!is_control(texts[field].data[i]));
}

static reading read_by_steps(mine_text bytes, const mine_reader_options *options)
{
    reading run = start(bytes, options);
    if (!run.reader)
        return run;
    mine_write_string(run.output, MINE_REQUEST_COLUMNS MINE_CACHE_COLUMNS "\n");
    mine_request request;
    mine_step step;
    uint64_t count = 0;
    for (; (step = mine_reader_next(run.reader, &request, &run.error)) == MINE_RECORD; count++) {
        expect_no_controls(&request);
        mine_write_request(run.output, &request);
        mine_write_cache_columns(run.output, &request);
        mine_write_char(run.output, '\n');
    }
    run.ok = step == MINE_END;
    const mine_line_counts counts = mine_reader_counts(run.reader);
    EXPECT(!run.ok || count == counts.requests - counts.filtered);
    return run;
}

static mine_reader_options options_of(uint8_t choice)
{
    mine_reader_options options = mine_reader_defaults();
    options.strict = choice & 2;
    options.forwarded_for = choice & 4;
    options.sort_query = choice & 8;
    options.strip_query = choice & 8 ? "b*,!by" : NULL;
    options.zone = choice & 16 ? "+05:30" : NULL;
    options.date_order = choice & 32 ? MINE_DAY_FIRST : MINE_ORDER_UNKNOWN;
    options.urls = choice & 64 ? "/*a*,!*.gif" : NULL;
    options.hosts = choice & 128 ? "!shop.*" : NULL;
    return options;
}

static void expect_round_trip(mine_text stream)
{
    const mine_reader_options plain = mine_reader_defaults();
    if (stream.length == sizeof(MINE_REQUEST_COLUMNS MINE_CACHE_COLUMNS) ||
        stream.length > MINE_LINE_LIMIT)
        return;
    reading again = read_at_once(stream, &plain);
    EXPECT(again.ok && text_equal(mine_output_text(again.output), stream));
    finish(&again);
}

/* Reads the lines inside CRI's envelope, in parts of at most `part_size`. */
static reading read_in_parts(mine_text bytes, size_t part_size, const mine_reader_options *options)
{
    mine_error error;
    mine_output *wrapped = mine_output_open_memory(&error);
    EXPECT(wrapped);
    while (bytes.length) {
        mine_text line = text_take(&bytes, '\n');
        do {
            const mine_text part = text_head(line, part_size);
            line = text_from(line, part.length);
            mine_write_string(wrapped, "2026-03-12T08:15:01Z stdout ");
            mine_write_string(wrapped, line.length ? "P " : "F ");
            mine_write(wrapped, part);
            mine_write_char(wrapped, '\n');
        } while (line.length);
    }
    reading run = read_at_once(mine_output_text(wrapped), options);
    mine_output_close(wrapped);
    return run;
}

/* A few signs are sought in the file's own text, where a split hides them: those of colour, of
 * Heroku's router and of JSON envelopes. */
static void expect_same_in_parts(mine_text bytes, const mine_reader_options *options)
{
    for (size_t i = 0; i < bytes.length; i++)
        if (bytes.data[i] == '{' ||
            (is_control(bytes.data[i]) && bytes.data[i] != '\t' && bytes.data[i] != '\n'))
            return;
    if (text_holds_nocase(bytes, "heroku"))
        return;
    reading whole = read_in_parts(bytes, SIZE_MAX, options);
    reading split = read_in_parts(bytes, 20 + bytes.length % 50, options);
    EXPECT(!whole.ok || !split.ok ||
           text_equal(mine_output_text(whole.output), mine_output_text(split.output)));
    finish(&whole);
    finish(&split);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0)
        return 0;
    mine_text bytes = {(const char *)data + 1, size - 1};
    mine_reader_options options = options_of(data[0]);
    char *format = NULL;
    if (data[0] & 1) {
        const mine_text line = text_take(&bytes, '\n');
        options.log_format = format = strndup(line.data, line.length);
    }
    reading whole = read_at_once(bytes, &options);
    reading stepped = read_by_steps(bytes, &options);
    EXPECT(whole.ok == stepped.ok);
    if (whole.ok) {
        EXPECT(text_equal(mine_output_text(whole.output), mine_output_text(stepped.output)));
        expect_round_trip(mine_output_text(whole.output));
        expect_same_in_parts(bytes, &options);
    } else {
        const mine_text message = mine_text_of(whole.error.message);
        EXPECT(message.length && text_printable_length(message) == message.length);
    }
    finish(&whole);
    finish(&stepped);
    free(format);
    return 0;
}
