/* Whatever the bytes, the reader keeps its promises: fields hold no control bytes, the counts add
 * up, both ways of reading agree, and the stream that it writes reads back the same.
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
    } else {
        const mine_text message = mine_text_of(whole.error.message);
        EXPECT(message.length && text_printable_length(message) == message.length);
    }
    finish(&whole);
    finish(&stepped);
    free(format);
    return 0;
}
