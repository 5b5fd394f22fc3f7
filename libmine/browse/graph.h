/* The link graphs of Schatz's section 6.5. Node i is object i, and its links are menu i. */
#ifndef BROWSE_GRAPH_H
#define BROWSE_GRAPH_H

#include "base/random.h"
#include "browse/workload.h"

#define WORM_NODES 1280
#define TREE_NODES 8363

/* The real graph is not published, so this has its fan-outs and random targets. */
bool graph_add_worm(mine_workload *workload, const gsl_rng *random, mine_error *error);
/* Grown level by level, so the nodes from `*grown` on are its rim, where it was cut off. */
bool graph_add_tree(mine_workload *workload, const gsl_rng *random, uint32_t *grown,
                    mine_error *error);
/* Adds a link to the latest menu. The dissertation ranks no link, so each counts as certain. */
bool graph_add_link(mine_workload *workload, uint32_t node, mine_error *error);

#endif
