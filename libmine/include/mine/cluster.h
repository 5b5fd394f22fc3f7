/* Processes that share one job. The library knows no transport: the caller supplies one.
 *
 * A function that takes a cluster is collective: every rank calls it, in the same order and with
 * the same options. A NULL cluster is one process alone. When a call fails on one rank the others
 * may be waiting for it, so the caller must then end the whole job. */
#ifndef MINE_CLUSTER_H
#define MINE_CLUSTER_H

#include <mine/base.h>

MINE_BEGIN_DECLS

typedef struct {
    uint32_t rank; /* From 0. */
    uint32_t size;
    /* Replaces each value by its sum over the ranks: the same bits on all of them. */
    bool (*sum)(void *transport, double *values, size_t count, mine_error *error);
    /* Copies the bytes of rank `root` to the others. */
    bool (*broadcast)(void *transport, uint32_t root, void *bytes, size_t length,
                      mine_error *error);
    /* Sends to the rank `distance` places further round the ring of ranks, while receiving from
     * the one as many places back. The lengths agree with those of the two partners. */
    bool (*pass)(void *transport, uint32_t distance, const void *sent, size_t sent_length,
                 void *received, size_t received_length, mine_error *error);
    void *transport;
} mine_cluster;

MINE_API uint32_t mine_cluster_rank(const mine_cluster *cluster);
MINE_API uint32_t mine_cluster_size(const mine_cluster *cluster);
MINE_API bool mine_cluster_sum(const mine_cluster *cluster, double *values, size_t count,
                               mine_error *error);
/* Bytes travel as they are, so the machines must have one byte order. */
MINE_API bool mine_cluster_broadcast(const mine_cluster *cluster, uint32_t root, void *bytes,
                                     size_t length, mine_error *error);

MINE_END_DECLS

#endif
