/* The reader works in rounds, on three batches of blocks. In each round, on as many threads as
 * there are, one batch is filled, the one before it is parsed, and the one before that is handed
 * over. Blocks are parsed on the guess that the layout has not changed since the last round; one
 * for which that was wrong is parsed again, so the result is that of reading line by line. */
#include <mine/reader.h>

#include "base/runtime.h"
#include "log/input/input.h"
#include "log/tally.h"

#define FEWEST_BLOCKS 8
#define MOST_BLOCKS 32

typedef struct {
    log_block blocks[MOST_BLOCKS];
    size_t count;
    bool ends_file;
    bool failed; /* After its blocks. */
    mine_error error;
} block_batch;

struct mine_reader {
    mine_inputs *inputs;
    const mine_runtime *runtime;
    log_rules rules;
    line_tally tally;
    block_cutter cutter; /* Its input is NULL between files. */
    log_layout layout;   /* After the last block of `ready`. */

    size_t batch_size;
    block_batch batches[3];
    block_batch *filling, *parsing, *ready;
    size_t next_block, next_request; /* In `ready`. */

    /* Who takes the ready blocks during a round, if anyone. */
    mine_output *output;
    mine_request_visitor *visit;
    void *context;
    bool header_written, refused;
    mine_error refusal;

    mine_step state; /* What follows `ready`. */
    mine_error error;
};

mine_reader *mine_reader_open(mine_inputs *inputs, const mine_reader_options *options,
                              const mine_runtime *runtime, mine_error *error)
{
    mine_reader *reader = NEW(mine_reader, 1, error);
    if (!reader || !rules_load(&reader->rules, options, error)) {
        mine_reader_close(reader);
        return NULL;
    }
    reader->inputs = inputs;
    reader->runtime = runtime;
    reader->tally.options = &reader->rules.options;
    reader->tally.runtime = runtime;
    const size_t wanted = 2 * (size_t)runtime_threads(runtime);
    reader->batch_size = MIN(MAX(wanted, FEWEST_BLOCKS), MOST_BLOCKS);
    reader->filling = &reader->batches[0];
    reader->parsing = &reader->batches[1];
    reader->ready = &reader->batches[2];
    reader->state = MINE_RECORD;
    return reader;
}

void mine_reader_close(mine_reader *reader)
{
    if (!reader)
        return;
    for (size_t batch = 0; batch < COUNT_OF(reader->batches); batch++)
        for (size_t i = 0; i < MOST_BLOCKS; i++)
            block_free(&reader->batches[batch].blocks[i]);
    free(reader->cutter.carried.items);
    rules_free(&reader->rules);
    free(reader);
}

static void fill(block_cutter *cutter, block_batch *batch, size_t size)
{
    batch->count = 0;
    do {
        log_block *block = &batch->blocks[batch->count++];
        block->parsed = false;
        batch->failed = !cutter_next(cutter, &block->text, &block->kind, &batch->error);
        batch->ends_file = batch->failed || cutter_is_done(cutter);
    } while (batch->count < size && !batch->ends_file);
}

static void parse(const mine_reader *reader, log_block *block)
{
    if (!block->parsed || !layout_equal(&block->first_layout, &reader->layout))
        block_parse(block, &reader->rules, &reader->layout, reader->output != NULL);
}

static void write_header(mine_reader *reader)
{
    if (!reader->header_written)
        mine_write_string(reader->output, MINE_REQUEST_COLUMNS "\n");
    reader->header_written = true;
}

static void hand_over(mine_reader *reader)
{
    for (size_t i = 0; i < reader->ready->count && !reader->refused; i++) {
        const log_block *block = &reader->ready->blocks[i];
        if (reader->output && block->rows.count) {
            write_header(reader);
            mine_write(reader->output, (mine_text){block->rows.items, block->rows.count});
            reader->refused = !mine_output_check(reader->output, &reader->refusal);
        } else if (reader->visit && block->requests.count) {
            reader->refused = !reader->visit(reader->context, block->requests.items,
                                             block->requests.count, &reader->refusal);
        }
    }
    reader->ready->count = 0;
}

/* The two tasks that cannot be divided start first. */
enum {
    TASK_HAND_OVER,
    TASK_FILL,
    TASK_FIRST_BLOCK
};

static void run_task(void *job, size_t task, uint32_t worker)
{
    (void)worker;
    mine_reader *reader = job;
    if (task == TASK_HAND_OVER)
        hand_over(reader);
    else if (task >= TASK_FIRST_BLOCK)
        parse(reader, &reader->parsing->blocks[task - TASK_FIRST_BLOCK]);
    else if (!reader->parsing->ends_file)
        fill(&reader->cutter, reader->filling, reader->batch_size);
}

/* The first block is read alone: it shows the format, which the guesses and the cuts need. */
static mine_step start_file(mine_reader *reader, mine_error *error)
{
    mine_input *input;
    const mine_step step = mine_inputs_next(reader->inputs, &input, error);
    if (step != MINE_RECORD)
        return step == MINE_END && tally_end(&reader->tally, error) ? MINE_END : MINE_ERROR;
    reader->cutter = (block_cutter){.input = input, .carried = reader->cutter.carried};
    reader->layout = (log_layout){.date_order = reader->rules.options.date_order};
    fill(&reader->cutter, reader->parsing, 1);
    log_block *first = &reader->parsing->blocks[0];
    parse(reader, first);
    reader->cutter.keeps_quotes_whole = first->last_layout.format == &table_format;
    return tally_start_file(&reader->tally, mine_input_name(input), first, error) ? MINE_RECORD
                                                                                  : MINE_ERROR;
}

/* Goes through a parsed batch in order. After a failure, it keeps only what came before. */
static bool settle(mine_reader *reader, block_batch *batch, mine_error *error)
{
    for (size_t i = 0; i < batch->count; i++) {
        log_block *block = &batch->blocks[i];
        parse(reader, block);
        reader->layout = block->last_layout;
        if (!tally_block(&reader->tally, block, error)) {
            batch->count = i + !block->out_of_memory;
            return false;
        }
    }
    if (batch->failed) {
        *error = batch->error;
        return false;
    }
    if (!batch->ends_file)
        return true;
    reader->cutter.input = NULL;
    return tally_end_file(&reader->tally, error);
}

static void report_progress(const mine_reader *reader)
{
    uint64_t done;
    uint64_t total;
    input_progress(reader->cutter.input, &done, &total);
    runtime_progress(reader->runtime, "reading", "bytes", done, done <= total ? total : 0);
}

static mine_step run_round(mine_reader *reader, mine_error *error)
{
    if (!reader->cutter.input) {
        hand_over(reader);
        const mine_step step = reader->refused ? MINE_ERROR : start_file(reader, error);
        if (step != MINE_RECORD)
            return step;
    }
    /* A file's first block leaves nothing to share. */
    static const mine_runtime alone = {.threads = 1};
    parallel_for(reader->parsing->blocks[0].parsed ? &alone : reader->runtime,
                 TASK_FIRST_BLOCK + reader->parsing->count, run_task, reader);
    if (reader->refused)
        return MINE_ERROR;
    report_progress(reader);
    block_batch *emptied = reader->ready;
    reader->ready = reader->parsing;
    reader->parsing = reader->filling;
    reader->filling = emptied;
    return settle(reader, reader->ready, error) ? MINE_RECORD : MINE_ERROR;
}

static void advance(mine_reader *reader)
{
    reader->state = run_round(reader, &reader->error);
    reader->next_block = reader->next_request = 0;
    if (reader->state != MINE_RECORD)
        runtime_progress_end(reader->runtime);
}

mine_step mine_reader_next(mine_reader *reader, mine_request *request, mine_error *error)
{
    for (;;) {
        for (; reader->next_block < reader->ready->count; reader->next_block++) {
            const log_block *block = &reader->ready->blocks[reader->next_block];
            if (reader->next_request < block->requests.count) {
                *request = block->requests.items[reader->next_request++];
                return MINE_RECORD;
            }
            reader->next_request = 0;
        }
        if (reader->state == MINE_ERROR)
            *error = reader->error;
        if (reader->state != MINE_RECORD)
            return reader->state;
        advance(reader);
    }
}

static bool drain(mine_reader *reader, mine_error *error)
{
    while (reader->state == MINE_RECORD)
        advance(reader);
    hand_over(reader);
    if (!reader->refused && reader->state == MINE_END)
        return true;
    *error = reader->refused ? reader->refusal : reader->error;
    return false;
}

bool mine_reader_visit(mine_reader *reader, mine_request_visitor *visit, void *context,
                       mine_error *error)
{
    reader->visit = visit;
    reader->context = context;
    return drain(reader, error);
}

bool mine_reader_write(mine_reader *reader, mine_output *output, mine_error *error)
{
    reader->output = output;
    if (!drain(reader, error))
        return false;
    write_header(reader);
    return true;
}

mine_line_counts mine_reader_counts(const mine_reader *reader)
{
    return reader->tally.total;
}
