/* Cuts an input into blocks of whole lines, at places that depend on its bytes alone. */
#ifndef LOG_CUTTER_H
#define LOG_CUTTER_H

#include <mine/input.h>

#include "base/array.h"

#ifndef BLOCK_SIZE /* The fuzzer sets a small one, to reach the cuts. */
#define BLOCK_SIZE ((size_t)1 << 18)
#endif
/* This many NULs in a row are a hole that log rotation or a crash left, and not part of a field. */
#define NUL_RUN 4

typedef enum {
    BLOCK_LINES,
    BLOCK_LONG_LINE,     /* The start of a line that is over the limit. */
    BLOCK_LONG_LINE_REST /* More of it. The last such block ends with the line's end. */
} block_kind;

/* Zeroed but for its input, it is at the start. Free `carried.items`. */
typedef struct {
    mine_input *input;
    byte_array carried; /* What was read beyond the last block. */
    bool in_long_line, ended;
    bool keeps_quotes_whole; /* A quoted cell may hold line ends, so cut outside of quotes. */
} block_cutter;

/* Replaces `text` by the next block. After a failure it holds the whole lines that came before. */
bool cutter_next(block_cutter *cutter, byte_array *text, block_kind *kind, mine_error *error);
bool cutter_is_done(const block_cutter *cutter);

#endif
