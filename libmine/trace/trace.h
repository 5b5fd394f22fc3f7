/* What the library itself asks of a trace. */
#ifndef TRACE_TRACE_H
#define TRACE_TRACE_H

#include <mine/trace.h>

/* Sets `footprint` from the sizes. */
bool trace_sum_sizes(mine_trace *trace, mine_error *error);
/* By position: that of the same object's next request, or MINE_NONE. For free(). */
uint32_t *trace_next_requests(const mine_trace *trace, mine_error *error);

#endif
