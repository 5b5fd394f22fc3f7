/* A block of lines and what they were found to hold. One thread parses one block. */
#ifndef LOG_BLOCK_H
#define LOG_BLOCK_H

#include "log/cutter.h"
#include "log/format/format.h"
#include "log/merged_sizes.h"
#include "log/span.h"
#include "log/wrapper/wrapper.h"

typedef struct {
    mine_text line, culprit;
    const char *cause;
    int64_t number;  /* Of the line in its block, from 1; below that in an earlier block. */
    uint32_t record; /* In a block of records, from 1; otherwise 0. */
    bool fatal;
} line_reject;

/* What a block's reading owes to the lines before it, but for the parts of split lines. */
typedef struct {
    log_layout layout;
    wrapper_memory wrappers;
} block_context;

typedef struct {
    byte_array text;
    block_cut cut;

    block_context first, last; /* Before its first line, and after its last. */
    bool took_parts;           /* It was parsed with some from before. */
    pending_lines pending;     /* After its last line. */
    ARRAY(mine_request) requests;
    byte_array rows; /* In place of `requests`: their rows of the request stream. */
    ARRAY(line_reject) rejects;
    stripped_replies stripped;
    text_scratch scratch;
    mine_line_counts counts;
    outer_lines outer;
    uint32_t line_ends;
    uint32_t noticed;
    uint32_t wrappers; /* A bit for each wrapper_kind around a request. */
    log_doubts doubts;
    bool out_of_memory;
} log_block;

/* Replaces all that the block was found to hold. It stops after a fatal line, and under the strict
 * option after any reject. `parts` may be NULL for none. */
void block_parse(log_block *block, const log_rules *rules, const block_context *context,
                 const pending_lines *parts, bool as_rows);
/* Whether block_parse would find the same again, given these. */
bool block_is_settled(const log_block *block, const block_context *context,
                      const pending_lines *parts);
void block_free(log_block *block);

#endif
