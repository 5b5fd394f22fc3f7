/* A trace made of another's requests. It borrows the times and the log, and owns the rest. */
#include "base/array.h"
#include "trace/trace.h"

static bool make_columns(mine_trace *derived, const mine_trace *trace, const uint32_t *object,
                         mine_error *error)
{
    uint32_t kept = 0;
    for (uint32_t position = 0; position < trace->count; position++)
        if (object[position] != MINE_NONE) {
            kept++;
            derived->object_count = MAX(derived->object_count, object[position] + 1);
        }
    if (kept == 0)
        return MINE_FAIL(error, MINE_BAD_USAGE, "nothing to replay: every request is left out");
    const size_t rows = (size_t)mine_trace_row(trace, trace->count - 1) + 1;
    /* Even if each object had one size, those that are merged may have several. */
    const bool sizes_vary =
        trace->kind == MINE_REPLAY_LOGGED && !(trace->log && trace->log->unit_size);
    return (derived->row = NEW(uint32_t, kept, error)) &&
           (derived->object = NEW(uint32_t, rows, error)) &&
           (derived->size = NEW(uint64_t, derived->object_count, error)) &&
           (!sizes_vary || ((derived->bytes = NEW(uint64_t, rows, error)) &&
                            (derived->fetch_size = NEW(uint64_t, kept, error))));
}

static bool fill_columns(mine_trace *derived, const mine_trace *trace, const uint32_t *object,
                         mine_error *error)
{
    for (uint32_t position = 0; position < trace->count; position++) {
        const uint32_t id = object[position], row = mine_trace_row(trace, position);
        if (id == MINE_NONE)
            continue;
        const uint64_t size = mine_trace_fetch_size(trace, position);
        if (derived->fetch_size) {
            derived->bytes[row] = mine_trace_bytes(trace, position);
            derived->fetch_size[derived->count] = size;
        } else {
            derived->size[id] = MAX(derived->size[id], size);
        }
        derived->object[row] = id;
        derived->row[derived->count++] = row;
    }
    return (!derived->fetch_size || trace_learn_sizes(derived, error)) &&
           trace_sum_sizes(derived, error);
}

mine_trace *mine_trace_derive(const mine_trace *trace, const uint32_t *object, mine_error *error)
{
    mine_trace *derived = NEW(mine_trace, 1, error);
    if (!derived)
        return NULL;
    *derived = (mine_trace){.time = trace->time,
                            .seconds = trace->seconds,
                            .object_count = trace->object_count,
                            .log = trace->log,
                            .kind = trace->kind,
                            .is_derived = true};
    if (make_columns(derived, trace, object, error) && fill_columns(derived, trace, object, error))
        return derived;
    mine_trace_free(derived);
    return NULL;
}
