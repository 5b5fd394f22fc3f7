/* What the library itself asks of a trace. */
#ifndef TRACE_TRACE_H
#define TRACE_TRACE_H

#include <mine/trace.h>

/* Sets `footprint` from the sizes. */
bool trace_sum_sizes(mine_trace *trace, mine_error *error);
/* For a logged replay: makes `fetch_size`, and sets the sizes and the footprint. It drops that and
 * `bytes` where they would only repeat the sizes, since a replay is quicker without them. */
bool trace_size_copies(mine_trace *trace, mine_error *error);
/* Fills `fetch_size` from `bytes`, and `size`, which is zeroed, from that. */
bool trace_learn_sizes(mine_trace *trace, mine_error *error);
/* By position: that of the same object's next request, or MINE_NONE. For free(). */
uint32_t *trace_next_requests(const mine_trace *trace, mine_error *error);

#endif
