/* The options of the tools that model a network. */
#ifndef TOOLS_NETWORK_OPTIONS_H
#define TOOLS_NETWORK_OPTIONS_H

#include "tool.h"

/* Parses the value of --bandwidth. NULL leaves `bandwidth` as it is. */
bool network_read_bandwidth(tool_state *tool, const char *value, double *bandwidth);
/* A bare number is seconds, as in every duration, but people think of a network's delays in
 * milliseconds: warns of one that is long enough to be that slip. */
void network_doubt_delay(const tool_state *tool, const char *option, mine_time delay);

#endif
