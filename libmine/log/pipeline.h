/* Cuts, parses and delivers the blocks of a file, all at once, on as many threads as there are.
 *
 * A block is parsed on the guess that the layout is still that of the last block delivered, and
 * that no split line reaches into it. Where the guess was wrong it is parsed again, so the result
 * is that of reading line by line. */
#ifndef LOG_PIPELINE_H
#define LOG_PIPELINE_H

#include "log/block.h"

typedef struct block_pipeline block_pipeline;

/* Borrows `rules` and `runtime`. */
block_pipeline *pipeline_new(const log_rules *rules, const mine_runtime *runtime,
                             mine_error *error);
void pipeline_free(block_pipeline *pipeline);

/* Begins a file, and lends its first block for a look; it is still to be delivered. */
const log_block *pipeline_start(block_pipeline *pipeline, mine_input *input, bool as_rows);

/* Lends the next block until the next call. The threads work only during calls. */
mine_step pipeline_next(block_pipeline *pipeline, const log_block **block, mine_error *error);

/* In place of pipeline_next: gives `take` the file's blocks, in order and on the calling thread,
 * while the other threads go on. */
typedef bool block_taker(void *context, const log_block *block, mine_error *error);
bool pipeline_run(block_pipeline *pipeline, block_taker *take, void *context, mine_error *error);

#endif
