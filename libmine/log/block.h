/* A block of lines and what they were found to hold. One thread parses one block. */
#ifndef LOG_BLOCK_H
#define LOG_BLOCK_H

#include "log/cutter.h"
#include "log/format/format.h"
#include "log/span.h"

typedef struct {
    mine_text line, culprit;
    const char *cause;
    uint32_t number; /* Of the line in its block, from 1. */
    bool fatal;
} line_reject;

typedef struct {
    byte_array text;
    block_kind kind;

    log_layout first_layout, last_layout; /* Before its first line, and after its last. */
    ARRAY(mine_request) requests;
    byte_array rows; /* In place of `requests`: their rows of the request stream. */
    ARRAY(line_reject) rejects;
    text_scratch scratch;
    mine_line_counts counts;
    outer_lines outer;
    uint32_t line_ends;
    uint32_t noticed;
    log_doubts doubts;
    bool out_of_memory;
} log_block;

/* Replaces all that the block was found to hold. It stops after a fatal line, and under the strict
 * option after any reject. */
void block_parse(log_block *block, const log_rules *rules, const log_layout *layout, bool as_rows);
void block_free(log_block *block);

#endif
