/* Builds a trace from the requests that a plain format reads. */
#ifndef TRACE_PLAIN_BUILDER_H
#define TRACE_PLAIN_BUILDER_H

#include <mine/trace.h>

#include "base/array.h"
#include "base/map.h"
#include "log/span.h"

/* Times are packed into a byte a request for as long as they are whole seconds, in order and close
 * together, as they are in most large traces. */
typedef struct {
    const mine_log_options *options;
    const mine_runtime *runtime;
    mine_trace *trace;
    size_t request_room, object_room;
    id_map numbers;      /* The objects of binary traces, and those with a number for an id. */
    mine_strings *names; /* The ids that are not numbers... */
    id_array named;      /* ...and their objects. */
    uint64_t left_out_by_size, left_out_by_time, unreadable;
    mine_time last_time;
    bool is_unsorted;
    outer_lines lines; /* Of the input being read; in a binary one, its records. */
    outer_places outer;
    uint64_t records;
} plain_builder;

/* False for a request that the options leave out, which it counts. */
static inline bool plain_wants(plain_builder *builder, mine_time time, uint64_t size)
{
    const mine_log_options *options = builder->options;
    const mine_cacheable *rules = &options->cacheable;
    if (time < options->reader.from || time >= options->reader.to) {
        builder->left_out_by_time++;
        return false;
    }
    if (size > rules->max_bytes || (size < rules->min_bytes && !rules->unit_size)) {
        builder->left_out_by_size++;
        return false;
    }
    return true;
}

/* Makes room for `count` more calls of plain_add. */
bool plain_reserve(plain_builder *builder, size_t count, mine_error *error);
/* Gives every request a time of its own from now on. */
bool plain_unpack_times(plain_builder *builder, mine_error *error);

static inline bool plain_pack_time(mine_trace *trace, mine_time time)
{
    mine_time *start = &trace->time[trace->count / MINE_TRACE_BLOCK];
    if (trace->count % MINE_TRACE_BLOCK == 0)
        *start = time;
    const uint8_t seconds = (uint8_t)((uint64_t)(time - *start) / MINE_SECOND);
    trace->seconds[trace->count] = seconds;
    return time - *start == seconds * MINE_SECOND;
}

/* Adds a request. A new object has the id `object_count`, and one byte until plain_note_size says
 * more. */
static inline bool plain_add(plain_builder *builder, mine_time time, uint32_t object, uint64_t size,
                             mine_error *error)
{
    mine_trace *trace = builder->trace;
    builder->is_unsorted |= time < builder->last_time;
    builder->last_time = time;
    if (trace->seconds && (builder->is_unsorted || !plain_pack_time(trace, time)) &&
        !plain_unpack_times(builder, error))
        return false;
    if (!trace->seconds)
        trace->time[trace->count] = time;
    if (object == trace->object_count)
        trace->size[trace->object_count++] = 1;
    if (trace->bytes)
        trace->bytes[trace->count] = size;
    trace->object[trace->count++] = object;
    return true;
}

static inline void plain_note_size(plain_builder *builder, uint32_t object, uint64_t size)
{
    uint64_t *largest = &builder->trace->size[object];
    *largest = MAX(*largest, builder->options->cacheable.unit_size ? 1 : size);
}

#endif
