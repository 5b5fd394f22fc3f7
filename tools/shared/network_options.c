#include "network_options.h"

#define DOUBTFUL_SECONDS 5

bool network_read_bandwidth(tool_state *tool, const char *value, double *bandwidth)
{
    if (!value || mine_parse_bandwidth(mine_text_of(value), bandwidth, &tool->error))
        return true;
    mine_error_prefix(&tool->error, "--bandwidth: ");
    return false;
}

void network_doubt_delay(const tool_state *tool, const char *option, mine_time delay)
{
    const double seconds = (double)delay / MINE_SECOND;
    if (seconds >= DOUBTFUL_SECONDS)
        mine_note(&tool->runtime, MINE_WARNING, "--%s is %g seconds; for milliseconds, write %gms",
                  option, seconds, seconds);
}
