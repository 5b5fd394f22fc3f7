/* Cuts an input into blocks of whole lines or JSON records, at places that depend on its bytes
 * alone. */
#ifndef LOG_CUTTER_H
#define LOG_CUTTER_H

#include <mine/input.h>

#include "base/array.h"
#include "log/wrapper/array.h"

#ifndef BLOCK_SIZE /* The fuzzer sets a small one, to reach the cuts. */
#define BLOCK_SIZE ((size_t)1 << 18)
#endif
/* This many NULs in a row are a hole that log rotation or a crash left, and not part of a field. */
#define NUL_RUN 4

typedef enum {
    BLOCK_LINES,
    BLOCK_LONG_LINE,      /* The start of a line that is over the limit. */
    BLOCK_LONG_LINE_REST, /* More of it. The last such block ends with the line's end. */
    BLOCK_RECORDS         /* Part of a JSON array, or of a series of indented objects. */
} block_kind;

/* A record's own line ends have become spaces. */
typedef struct {
    uint32_t start, length;
    uint32_t line; /* Of its start in the block, from 1. */
    bool in_array, is_indented;
} record_place;

typedef enum {
    RECORDS_WHOLE,
    RECORDS_CUT_OFF, /* The input ends inside an array. */
    RECORDS_TOO_LONG /* The next record is over the limit, and nothing more is read. */
} records_fault;

/* What the cutter knows of a block beside its text. Free `records.items`. */
typedef struct {
    block_kind kind;
    bool is_last;
    /* For BLOCK_RECORDS only. */
    ARRAY(record_place) records;
    uint32_t line_ends;
    records_fault fault;
} block_cut;

/* Zeroed but for its input, it is at the start. Free `carried.items`. */
typedef struct {
    mine_input *input;
    byte_array carried; /* What was read beyond the last block. */
    bool in_long_line, ended;
    bool may_be_json; /* The first block decides whether to cut `by_records`. */
    bool by_records;
    array_walk walk;
    bool keeps_quotes_whole; /* A quoted cell may hold line ends, so cut outside of quotes. */
} block_cutter;

/* Replaces `text` by the next block. After a failure it holds the whole lines that came before. */
bool cutter_next(block_cutter *cutter, byte_array *text, block_cut *cut, mine_error *error);

#endif
