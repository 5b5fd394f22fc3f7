#include "log/pipeline.h"

#include <pthread.h>

#include "base/runtime.h"
#include "log/input/input.h"

/* Beyond this, cutting or delivering is the slow step. */
#define WORKER_LIMIT 16
#define SPARE_BLOCKS 4
#define RING_LIMIT (2 * WORKER_LIMIT + SPARE_BLOCKS)

typedef struct {
    log_block block;
    bool parsed;
    uint64_t read, size; /* Of the file, once this block had been cut. */
} ring_slot;

struct block_pipeline {
    const log_rules *rules;
    const mine_runtime *runtime;
    size_t workers, ring_size;
    ring_slot ring[RING_LIMIT];
    bool as_rows;

    /* These belong to the thread that is cutting. */
    block_cutter cutter;
    bool input_failed; /* After the last block. */
    mine_error input_error;

    /* These belong to the calling thread. */
    block_taker *take;
    void *context;
    mine_error *error;
    bool lent;

    /* The lock guards the rest, and each slot's `parsed`. */
    pthread_mutex_t lock;
    pthread_cond_t changed;
    uint64_t cut, claimed, delivered; /* How many blocks have reached each stage. */
    bool cutting, all_cut, refused;
    block_context before; /* After the last block delivered, as are the parts. */
    pending_lines parts;
};

block_pipeline *pipeline_new(const log_rules *rules, const mine_runtime *runtime, mine_error *error)
{
    block_pipeline *pipeline = NEW(block_pipeline, 1, error);
    if (!pipeline)
        return NULL;
    pipeline->rules = rules;
    pipeline->runtime = runtime;
    pipeline->workers = MIN(runtime_threads(runtime), WORKER_LIMIT);
    pipeline->ring_size = pipeline->workers == 1 ? 1 : 2 * pipeline->workers + SPARE_BLOCKS;
    pipeline->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    pipeline->changed = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    return pipeline;
}

void pipeline_free(block_pipeline *pipeline)
{
    if (!pipeline)
        return;
    for (size_t i = 0; i < pipeline->ring_size; i++)
        block_free(&pipeline->ring[i].block);
    free(pipeline->cutter.carried.items);
    parts_free(&pipeline->parts);
    pthread_mutex_destroy(&pipeline->lock);
    pthread_cond_destroy(&pipeline->changed);
    free(pipeline);
}

static ring_slot *slot_of(block_pipeline *pipeline, uint64_t number)
{
    return &pipeline->ring[number % pipeline->ring_size];
}

/* The three stages are entered and left with the lock held, and do their work without it. */
static void cut_block(block_pipeline *pipeline)
{
    ring_slot *slot = slot_of(pipeline, pipeline->cut);
    pipeline->cutting = true;
    pthread_mutex_unlock(&pipeline->lock);
    pipeline->input_failed = !cutter_next(&pipeline->cutter, &slot->block.text, &slot->block.cut,
                                          &pipeline->input_error);
    input_progress(pipeline->cutter.input, &slot->read, &slot->size);
    pthread_mutex_lock(&pipeline->lock);
    slot->parsed = pipeline->cutting = false;
    pipeline->all_cut = pipeline->input_failed || slot->block.cut.is_last;
    pipeline->cut++;
}

static void parse_block(block_pipeline *pipeline)
{
    /* The parts stay as they are only for the block that is the next to be delivered. */
    const pending_lines *parts = pipeline->claimed == pipeline->delivered ? &pipeline->parts : NULL;
    ring_slot *slot = slot_of(pipeline, pipeline->claimed++);
    const block_context guess = pipeline->before;
    pthread_mutex_unlock(&pipeline->lock);
    block_parse(&slot->block, pipeline->rules, &guess, parts, pipeline->as_rows);
    pthread_mutex_lock(&pipeline->lock);
    slot->parsed = true;
}

/* Only the calling thread changes the context, so it may read it without the lock. */
static const log_block *settle_next(block_pipeline *pipeline)
{
    ring_slot *slot = slot_of(pipeline, pipeline->delivered);
    if (!block_is_settled(&slot->block, &pipeline->before, &pipeline->parts))
        block_parse(&slot->block, pipeline->rules, &pipeline->before, &pipeline->parts,
                    pipeline->as_rows);
    runtime_progress(pipeline->runtime, "reading", "bytes", slot->read,
                     slot->read <= slot->size ? slot->size : 0);
    return &slot->block;
}

static void release_block(block_pipeline *pipeline)
{
    log_block *block = &slot_of(pipeline, pipeline->delivered++)->block;
    pipeline->before = block->last;
    parts_hand_on(&block->pending, &pipeline->parts, block->line_ends);
}

static void deliver_block(block_pipeline *pipeline)
{
    pthread_mutex_unlock(&pipeline->lock);
    const bool taken = pipeline->take(pipeline->context, settle_next(pipeline), pipeline->error);
    pthread_mutex_lock(&pipeline->lock);
    pipeline->refused = !taken;
    release_block(pipeline);
}

static bool is_finished(const block_pipeline *pipeline)
{
    return pipeline->all_cut && pipeline->delivered == pipeline->cut;
}

/* Cutting and delivering cannot be shared out, so they come before parsing. With no taker, the
 * work ends when the ring is full. */
static void work(void *job, size_t task, uint32_t worker)
{
    (void)task;
    block_pipeline *pipeline = job;
    pthread_mutex_lock(&pipeline->lock);
    while (!pipeline->refused && !is_finished(pipeline)) {
        const bool has_room = pipeline->cut - pipeline->delivered < pipeline->ring_size;
        if (worker == 0 && pipeline->take && pipeline->delivered < pipeline->cut &&
            slot_of(pipeline, pipeline->delivered)->parsed)
            deliver_block(pipeline);
        else if (has_room && !pipeline->cutting && !pipeline->all_cut)
            cut_block(pipeline);
        else if (pipeline->claimed < pipeline->cut)
            parse_block(pipeline);
        else if (!pipeline->take && !pipeline->cutting)
            break;
        else {
            pthread_cond_wait(&pipeline->changed, &pipeline->lock);
            continue;
        }
        pthread_cond_broadcast(&pipeline->changed);
    }
    pthread_mutex_unlock(&pipeline->lock);
}

/* No worker leaves its task while blocks wait to be delivered, so the calling thread gets one. */
static void run_workers(block_pipeline *pipeline)
{
    parallel_for(pipeline->runtime, pipeline->all_cut ? 1 : pipeline->workers, work, pipeline);
}

/* The first block is read alone: it shows the format, which the guesses and the cuts need. */
const log_block *pipeline_start(block_pipeline *pipeline, mine_input *input, bool as_rows)
{
    pipeline->as_rows = as_rows;
    pipeline->cutter = (block_cutter){.input = input,
                                      .carried = pipeline->cutter.carried,
                                      .may_be_json = true,
                                      .keeps_quotes_whole = true};
    pipeline->before = (block_context){.layout.date_order = pipeline->rules->options.date_order};
    pipeline->parts.count = 0;
    pipeline->cut = pipeline->claimed = pipeline->delivered = 0;
    pthread_mutex_lock(&pipeline->lock);
    cut_block(pipeline);
    parse_block(pipeline);
    pthread_mutex_unlock(&pipeline->lock);
    const log_block *first = &pipeline->ring[0].block;
    pipeline->cutter.keeps_quotes_whole =
        first->last.layout.format == &table_format || first->last.wrappers.csv[0].count;
    return first;
}

static bool check_input(const block_pipeline *pipeline, mine_error *error)
{
    if (pipeline->input_failed)
        *error = pipeline->input_error;
    return !pipeline->input_failed;
}

mine_step pipeline_next(block_pipeline *pipeline, const log_block **block, mine_error *error)
{
    if (pipeline->lent)
        release_block(pipeline);
    pipeline->lent = !is_finished(pipeline);
    if (!pipeline->lent)
        return check_input(pipeline, error) ? MINE_END : MINE_ERROR;
    pipeline->take = NULL;
    if (pipeline->delivered == pipeline->cut)
        run_workers(pipeline);
    *block = settle_next(pipeline);
    return MINE_RECORD;
}

bool pipeline_run(block_pipeline *pipeline, block_taker *take, void *context, mine_error *error)
{
    pipeline->take = take;
    pipeline->context = context;
    pipeline->error = error;
    pthread_mutex_lock(&pipeline->lock);
    deliver_block(pipeline); /* The first, so that the guesses start from its layout. */
    pthread_mutex_unlock(&pipeline->lock);
    run_workers(pipeline);
    return !pipeline->refused && check_input(pipeline, error);
}
