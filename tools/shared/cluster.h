/* Running as one rank of a job under mpirun. MPI lives in a module that is loaded only under a
 * launcher, so an ordinary run pays nothing for it.
 *
 *     tool_cluster cluster = {0};
 *     const bool ok = tool_parse(&tool, argc, argv) && cluster_join(&tool, &cluster) && run(...);
 *     return cluster_finish(&tool, &cluster, ok);
 */
#ifndef TOOLS_CLUSTER_H
#define TOOLS_CLUSTER_H

#include <mine/cluster.h>

#include "tool.h"

typedef struct {
    const mine_cluster *ranks; /* For the library. NULL in an ordinary run. */
    const struct transport_module *module;
    mine_cluster joined;
} tool_cluster;

/* Does nothing unless a launcher started several ranks. Then it silences all but rank 0, shares a
 * machine's cores among its ranks, and refuses standard input, which only one rank would get. */
bool cluster_join(tool_state *tool, tool_cluster *cluster);
/* Fails unless the ranks were given inputs of the same size. If each had its own, taking a share of
 * it would lose the rest. */
bool cluster_check_inputs(tool_state *tool, const tool_cluster *cluster);
/* True for the one process that opens and writes the outputs. */
bool cluster_leads(const tool_cluster *cluster);
/* Takes the place of tool_finish. Outputs are committed only once every rank has succeeded, and a
 * failure ends the whole job. */
int cluster_finish(tool_state *tool, tool_cluster *cluster, bool ok);

#endif
