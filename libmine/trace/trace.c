#include "trace/trace.h"

#include <string.h>

#include "base/array.h"
#include "log/log_details.h"

bool trace_sum_sizes(mine_trace *trace, mine_error *error)
{
    for (uint32_t object = 0; object < trace->object_count; object++)
        if (__builtin_add_overflow(trace->footprint, trace->size[object], &trace->footprint))
            return MINE_FAIL(error, MINE_BAD_INPUT,
                             "the objects add up to more bytes than 64 bits can count");
    return true;
}

/* Sizes come from every whole reply, but only the objects that are replayed keep one. */
static bool size_objects(mine_trace *trace, mine_error *error)
{
    bool *replayed = NEW(bool, trace->object_count, error);
    if (!replayed)
        return false;
    mine_log_object_sizes(trace->log, trace->log->count, trace->size);
    for (uint32_t position = 0; position < trace->count; position++)
        replayed[mine_trace_object(trace, position)] = true;
    for (uint32_t object = 0; object < trace->object_count; object++)
        if (!replayed[object])
            trace->size[object] = 0;
    free(replayed);
    return trace_sum_sizes(trace, error);
}

static bool sizes_ever_differ(const mine_trace *trace)
{
    for (uint32_t position = 0; position < trace->count; position++) {
        const uint64_t size = trace->size[mine_trace_object(trace, position)];
        if (size == 0 || mine_trace_bytes(trace, position) != size)
            return true;
    }
    return false;
}

bool trace_size_copies(mine_trace *trace, mine_error *error)
{
    memset(trace->size, 0, trace->object_count * sizeof *trace->size);
    trace->fetch_size = NEW(uint64_t, trace->count, error);
    if (!trace->fetch_size || !trace_learn_sizes(trace, error) || !trace_sum_sizes(trace, error))
        return false;
    if (!sizes_ever_differ(trace)) {
        if (!trace->log)
            free(trace->bytes);
        free(trace->fetch_size);
        trace->bytes = trace->fetch_size = NULL;
    }
    return trace->footprint > 0 ||
           MINE_FAIL(error, MINE_BAD_INPUT,
                     "nothing to cache: no replayed request shows the size of its object; "
                     "--unit-size counts objects, not bytes");
}

static bool find_rows(mine_trace *trace, mine_error *error)
{
    const mine_log *log = trace->log;
    if (log->replayed == log->count)
        return true;
    trace->row = NEW(uint32_t, log->replayed, error);
    if (!trace->row)
        return false;
    for (uint32_t row = 0, position = 0; row < log->count; row++)
        if (log->flags[row] & MINE_IS_REPLAYED)
            trace->row[position++] = row;
    return true;
}

mine_trace *mine_trace_of_log(const mine_log *log, const mine_runtime *runtime, mine_error *error)
{
    if (!mine_log_check_replay(log, runtime, error))
        return NULL;
    mine_trace *trace = NEW(mine_trace, 1, error);
    if (!trace)
        return NULL;
    *trace = (mine_trace){.count = log->replayed,
                          .object = log->object,
                          .time = log->time,
                          .object_count = mine_strings_count(log->objects),
                          .log = log,
                          .kind = log->replay};
    const bool sizes_vary = log->replay == MINE_REPLAY_LOGGED && !log->unit_size;
    trace->bytes = sizes_vary ? log->bytes : NULL;
    trace->size = NEW(uint64_t, trace->object_count, error);
    if (trace->size && find_rows(trace, error) &&
        (sizes_vary ? trace_size_copies(trace, error) : size_objects(trace, error))) {
        if (!sizes_vary)
            log_check_counted_bytes(log, trace->size, runtime);
        return trace;
    }
    mine_trace_free(trace);
    return NULL;
}

mine_trace *mine_trace_take_log(mine_log *log, const mine_runtime *runtime, mine_error *error)
{
    mine_trace *trace = mine_trace_of_log(log, runtime, error);
    if (!trace) {
        mine_log_free(log);
        return NULL;
    }
    if (log->replay == MINE_REPLAY_CLASSIC) {
        free(log->bytes);
        log->bytes = NULL;
    }
    trace->own_log = log;
    return trace;
}

void mine_trace_free(mine_trace *trace)
{
    if (!trace)
        return;
    if (!trace->log || trace->is_derived) {
        free(trace->object);
        free(trace->bytes);
    }
    if (!trace->log && !trace->is_derived) {
        free(trace->time);
        free(trace->seconds);
    }
    mine_log_free(trace->own_log);
    free(trace->fetch_size);
    free(trace->row);
    free(trace->size);
    free(trace);
}

uint32_t *trace_next_requests(const mine_trace *trace, mine_error *error)
{
    uint32_t *upcoming = new_ids(trace->object_count, error);
    uint32_t *next = upcoming ? NEW(uint32_t, trace->count, error) : NULL;
    for (uint32_t position = trace->count; next && position-- > 0;) {
        const uint32_t object = mine_trace_object(trace, position);
        next[position] = upcoming[object];
        upcoming[object] = position;
    }
    free(upcoming);
    return next;
}
