/* The lines that a wrapper has split into parts, until their last parts come. */
#ifndef LOG_WRAPPER_PARTS_H
#define LOG_WRAPPER_PARTS_H

#include "base/array.h"

#define PENDING_LIMIT 32

typedef struct {
    uint64_t key;
    byte_array text;
    int64_t first_line; /* In the block being read, from 1; below that in an earlier block. */
    int64_t balance;    /* Of the brackets after an indented object's first. */
    uint32_t found;     /* The wrappers around its parts. */
    bool is_too_long;   /* It has been rejected, and its further parts are dropped. */
    bool is_abandoned;  /* No last part will come. */
} pending_line;

/* Zeroed, it is empty. The lines past `count` keep their room for use again. */
typedef struct {
    pending_line lines[PENDING_LIMIT];
    size_t count;
} pending_lines;

/* Parts belong together if the same wrapper made them at the same depth, from the same source. */
static inline uint64_t parts_key(uint64_t source, uint32_t depth, uint32_t wrapper)
{
    return source * 65599 + (depth << 8 | wrapper);
}

pending_line *parts_find(pending_lines *pending, uint64_t key);
/* NULL if PENDING_LIMIT lines wait already. */
pending_line *parts_open(pending_lines *pending, uint64_t key, int64_t first_line);
void parts_close(pending_lines *pending, pending_line *line);
bool parts_copy(pending_lines *to, const pending_lines *from);
/* Moves what a block of `line_ends` lines has left to where the next block will find it. */
void parts_hand_on(pending_lines *from, pending_lines *to, uint32_t line_ends);
void parts_free(pending_lines *pending);

#endif
