/* What a miss fetches in a logged replay: the best size that the log has shown so far. */
#include "log/log_details.h"
#include "trace/trace.h"

typedef struct {
    uint64_t size;
    bool is_whole; /* Otherwise it is the largest range. */
} known_size;

static known_size size_shown(const mine_trace *trace, uint32_t row)
{
    const mine_log *log = trace->log;
    const uint64_t bytes = trace->bytes[row];
    if (!log || log->flags[row] & MINE_IS_SIZED)
        return (known_size){bytes, bytes > 0};
    const uint64_t object_bytes = mine_log_object_bytes(log, row);
    if (object_bytes)
        return (known_size){object_bytes, true};
    if (log->flags[row] & LOG_NOT_MODIFIED)
        return (known_size){0, false};
    return (known_size){bytes, bytes > 0 && mine_log_status(log, row) != 206};
}

/* A derived trace comes with its parent's fetch sizes, which stand in until it sees a whole reply
 * of its own: it may have left out the request that showed the size. */
bool trace_learn_sizes(mine_trace *trace, mine_error *error)
{
    known_size *known = NEW(known_size, trace->object_count, error);
    if (!known)
        return false;
    for (uint32_t position = 0; position < trace->count; position++) {
        const uint32_t row = mine_trace_row(trace, position), object = trace->object[row];
        const known_size shown = size_shown(trace, row);
        known_size *best = &known[object];
        if (shown.is_whole)
            *best = shown;
        else if (!best->is_whole)
            best->size = MAX(best->size, MAX(shown.size, trace->fetch_size[position]));
        trace->fetch_size[position] = best->size;
        trace->size[object] = MAX(trace->size[object], best->size);
    }
    free(known);
    return true;
}
