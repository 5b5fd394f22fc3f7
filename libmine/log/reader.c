#include <mine/reader.h>

#include "base/runtime.h"
#include "log/input/input.h"
#include "log/pipeline.h"
#include "log/tally.h"

struct mine_reader {
    mine_inputs *inputs;
    const mine_runtime *runtime;
    log_rules rules;
    line_tally tally;
    block_pipeline *pipeline;

    /* For mine_reader_next. */
    bool in_file;
    const log_block *block;
    size_t next_request;
    mine_step state; /* What follows the block's requests. */
    mine_error error;
};

/* Where mine_reader_visit and mine_reader_write send the blocks. */
typedef struct {
    line_tally *tally;
    mine_request_visitor *visit;
    void *context;
    mine_output *output;
    bool header_written;
} block_sink;

mine_reader *mine_reader_open(mine_inputs *inputs, const mine_reader_options *options,
                              const mine_runtime *runtime, mine_error *error)
{
    mine_reader *reader = NEW(mine_reader, 1, error);
    if (reader && rules_load(&reader->rules, options, error) &&
        (options->keep_copies || inputs_skip_copies(inputs, runtime, error)))
        reader->pipeline = pipeline_new(&reader->rules, runtime, error);
    if (!reader || !reader->pipeline) {
        mine_reader_close(reader);
        return NULL;
    }
    reader->inputs = inputs;
    reader->runtime = runtime;
    reader->tally.options = &reader->rules.options;
    reader->tally.runtime = runtime;
    reader->state = MINE_RECORD;
    return reader;
}

void mine_reader_close(mine_reader *reader)
{
    if (!reader)
        return;
    pipeline_free(reader->pipeline);
    rules_free(&reader->rules);
    free(reader);
}

static mine_step start_file(mine_reader *reader, bool as_rows, mine_error *error)
{
    mine_input *input;
    const mine_step step = mine_inputs_next(reader->inputs, &input, error);
    if (step != MINE_RECORD)
        return step == MINE_END && tally_end(&reader->tally, error) ? MINE_END : MINE_ERROR;
    const log_block *first = pipeline_start(reader->pipeline, input, as_rows);
    const bool is_log = tally_start_file(&reader->tally, mine_input_name(input), first, error);
    return is_log ? MINE_RECORD : MINE_ERROR;
}

/* A block that holds the line at fault still gives the requests before it. */
static mine_step advance(mine_reader *reader, mine_error *error)
{
    reader->block = NULL;
    reader->next_request = 0;
    if (!reader->in_file) {
        reader->in_file = true;
        return start_file(reader, false, error);
    }
    const mine_step step = pipeline_next(reader->pipeline, &reader->block, error);
    reader->in_file = step != MINE_END;
    const bool ok = reader->in_file
                        ? step == MINE_RECORD && tally_block(&reader->tally, reader->block, error)
                        : tally_end_file(&reader->tally, error);
    return ok ? MINE_RECORD : MINE_ERROR;
}

mine_step mine_reader_next(mine_reader *reader, mine_request *request, mine_error *error)
{
    while (!reader->block || reader->next_request == reader->block->requests.count) {
        if (reader->state != MINE_RECORD) {
            runtime_progress_end(reader->runtime);
            if (reader->state == MINE_ERROR)
                *error = reader->error;
            return reader->state;
        }
        reader->state = advance(reader, &reader->error);
    }
    *request = reader->block->requests.items[reader->next_request++];
    return MINE_RECORD;
}

static void write_header(block_sink *sink)
{
    if (!sink->header_written)
        mine_write_string(sink->output, MINE_REQUEST_COLUMNS MINE_CACHE_COLUMNS "\n");
    sink->header_written = true;
}

static bool take_block(void *context, const log_block *block, mine_error *error)
{
    block_sink *sink = context;
    if (block->rows.count) {
        write_header(sink);
        mine_write(sink->output, (mine_text){block->rows.items, block->rows.count});
        if (!mine_output_check(sink->output, error))
            return false;
    }
    return (block->requests.count == 0 ||
            sink->visit(sink->context, block->requests.items, block->requests.count, error)) &&
           tally_block(sink->tally, block, error);
}

static bool drain(mine_reader *reader, block_sink *sink, mine_error *error)
{
    sink->tally = &reader->tally;
    mine_step step;
    do
        step = start_file(reader, sink->output != NULL, error);
    while (step == MINE_RECORD && pipeline_run(reader->pipeline, take_block, sink, error) &&
           tally_end_file(&reader->tally, error));
    runtime_progress_end(reader->runtime);
    return step == MINE_END;
}

bool mine_reader_visit(mine_reader *reader, mine_request_visitor *visit, void *context,
                       mine_error *error)
{
    block_sink sink = {.visit = visit, .context = context};
    return drain(reader, &sink, error);
}

bool mine_reader_write(mine_reader *reader, mine_output *output, mine_error *error)
{
    block_sink sink = {.output = output};
    if (!drain(reader, &sink, error))
        return false;
    write_header(&sink);
    return true;
}

const outer_places *reader_outer_places(const mine_reader *reader)
{
    return &reader->tally.outer;
}

mine_line_counts mine_reader_counts(const mine_reader *reader)
{
    return reader->tally.total;
}
