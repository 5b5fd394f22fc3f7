/* The cache that never evicts: only an object's first request misses, and those for expired copies.
 */
#include "replay/bounds.h"

typedef struct {
    bool is_held;
    mine_time fetched;
} held_copy;

static void serve_span(const replay_workload *workload, held_copy *copies, uint32_t first,
                       uint32_t end, mine_tally *tally)
{
    for (uint32_t position = first; position < end; position++) {
        const uint32_t object = mine_trace_object(workload->trace, position);
        const mine_time time = mine_trace_time(workload->trace, position);
        if (copies[object].is_held && time - copies[object].fetched <= workload->options->ttl)
            tally_hit_at(tally, workload->trace, position);
        else if (mine_trace_fetch_size(workload->trace, position))
            copies[object] = (held_copy){true, time};
    }
}

static bool serve_all(const replay_workload *workload, bool starts_fresh, mine_tally *tallies,
                      mine_error *error)
{
    held_copy *copies = NEW(held_copy, workload->trace->object_count, error);
    if (!copies)
        return false;
    mine_tally unscored = {0};
    serve_span(workload, copies, 0, workload->warmup, &unscored);
    for (uint32_t position = 0; starts_fresh && position < workload->warmup; position++)
        copies[mine_trace_object(workload->trace, position)].fetched =
            mine_trace_time(workload->trace, position);
    for (size_t i = 0; i < workload->windows.count; i++) {
        const scored_window *window = &workload->windows.items[i];
        tallies[i] = window_misses(window);
        serve_span(workload, copies, window->first, window->end, &tallies[i]);
    }
    free(copies);
    return true;
}

bool bound_infinite(const replay_workload *workload, mine_tally *tallies, mine_error *error)
{
    return serve_all(workload, false, tallies, error);
}

bool bound_expiry(const replay_workload *workload, mine_tally *tallies, mine_error *error)
{
    return serve_all(workload, true, tallies, error);
}
