#include <mine/trace.h>

#include "log/span.h"

static mine_time time_in_trace(const void *trace, uint64_t position)
{
    return mine_trace_time(trace, (uint32_t)position);
}

mine_span mine_trace_span(const mine_trace *trace)
{
    return span_find(time_in_trace, trace, trace->count);
}
