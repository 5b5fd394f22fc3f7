/* Passing arrays between the ranks of a cluster. */
#ifndef BASE_CLUSTER_H
#define BASE_CLUSTER_H

#include <mine/cluster.h>

#include "base/array.h"

/* Appends the `bytes` of rank `root` to `received`, on every rank. */
bool cluster_tell(const mine_cluster *cluster, uint32_t root, mine_text bytes, byte_array *received,
                  mine_error *error);
/* Sends `bytes` to the rank `distance` places further round the ring of ranks, and appends what
 * comes from as many places back. */
bool cluster_pass(const mine_cluster *cluster, uint32_t distance, mine_text bytes,
                  byte_array *received, mine_error *error);

#endif
