/* The requests that a cache sees: those of a log that pass the cacheable rules, or a plain trace.
 */
#ifndef MINE_TRACE_H
#define MINE_TRACE_H

#include <mine/log.h>

MINE_BEGIN_DECLS

#define MINE_TRACE_BLOCK 64

/* Read-only for callers. The functions below read a request by its position. */
typedef struct {
    uint32_t count;
    uint32_t *row;    /* By position: its place in the columns. NULL if that is the position. */
    uint32_t *object; /* By row. */
    /* By row; or, where there are `seconds`, by block of MINE_TRACE_BLOCK rows. */
    mine_time *time;
    uint8_t *seconds; /* By row: since the start of its block. May be NULL. */

    uint32_t object_count;
    uint64_t *size;     /* By object: its largest size; 0 if it is never replayed, or has none. */
    uint64_t footprint; /* The sum of `size`. */

    const mine_log *log; /* Whose rows these are; NULL for a plain trace. */
    mine_log *own_log;   /* The same, if the trace took it. */

    mine_replay_kind kind;
    /* Both are NULL where every request counts, and fetches, its object's `size`. */
    uint64_t *bytes;      /* By row. */
    uint64_t *fetch_size; /* By position. */
    bool is_derived;
} mine_trace;

static inline uint32_t mine_trace_row(const mine_trace *trace, uint32_t position)
{
    return trace->row ? trace->row[position] : position;
}

static inline uint32_t mine_trace_object(const mine_trace *trace, uint32_t position)
{
    return trace->object[mine_trace_row(trace, position)];
}

static inline mine_time mine_trace_time(const mine_trace *trace, uint32_t position)
{
    const uint32_t row = mine_trace_row(trace, position);
    return trace->seconds ? trace->time[row / MINE_TRACE_BLOCK] + trace->seconds[row] * MINE_SECOND
                          : trace->time[row];
}

/* The bytes that the request counts. */
static inline uint64_t mine_trace_bytes(const mine_trace *trace, uint32_t position)
{
    return trace->bytes ? trace->bytes[mine_trace_row(trace, position)]
                        : trace->size[mine_trace_object(trace, position)];
}

/* The size of the copy that a miss fetches. 0 if the log has shown none yet: nothing is stored. */
static inline uint64_t mine_trace_fetch_size(const mine_trace *trace, uint32_t position)
{
    return trace->fetch_size ? trace->fetch_size[position]
                             : trace->size[mine_trace_object(trace, position)];
}

/* Borrows the log. Tells the runtime what was left out, and fails if nothing is left. */
MINE_API mine_trace *mine_trace_of_log(const mine_log *log, const mine_runtime *runtime,
                                       mine_error *error);
/* The same in less memory: it takes the log, even on failure, and frees its `bytes` column if
 * the replay is classic. */
MINE_API mine_trace *mine_trace_take_log(mine_log *log, const mine_runtime *runtime,
                                         mine_error *error);
/* The same requests under other keys, or some of them. `object` has, for each position, an id or
 * MINE_NONE to leave the request out; at least one stays. An id keeps the name that it has in the
 * log, if any. The result borrows `trace`, and cannot be replayed with a model. */
MINE_API mine_trace *mine_trace_derive(const mine_trace *trace, const uint32_t *object,
                                       mine_error *error);
MINE_API void mine_trace_free(mine_trace *trace);
/* As mine_log_span, by position. */
MINE_API mine_span mine_trace_span(const mine_trace *trace);

typedef enum {
    MINE_TRACE_UNKNOWN,
    MINE_TRACE_LOG,            /* Not a plain trace: <mine/log.h> reads it. */
    MINE_TRACE_ORACLE_GENERAL, /* libCacheSim's binary records. */
    MINE_TRACE_TEXT            /* Lines of "time id size". */
} mine_trace_format;

/* Goes by the input's name and first lines, and consumes nothing. MINE_TRACE_UNKNOWN on failure. */
MINE_API mine_trace_format mine_trace_detect(mine_input *input, mine_error *error);
/* The same, where the options' `log_format` may name the columns of a log or of a trace. */
MINE_API mine_trace_format mine_trace_detect_with(mine_input *input,
                                                  const mine_reader_options *options,
                                                  mine_error *error);
/* Reads plain traces as one; with MINE_TRACE_UNKNOWN, it detects the format of each. Of the options
 * it heeds the rules on sizes, and the reader's `strict`, `rejects`, `from`, `to`, `log_format`,
 * `zone` and `date_order`. */
MINE_API mine_trace *mine_trace_read(mine_inputs *inputs, mine_trace_format format,
                                     const mine_log_options *options, const mine_runtime *runtime,
                                     mine_error *error);
/* Writes oracleGeneral. Fails if a time or a size does not fit its 32 bits. */
MINE_API bool mine_trace_export(const mine_trace *trace, mine_output *output, mine_error *error);

MINE_END_DECLS

#endif
