#include "base/cluster.h"

uint32_t mine_cluster_rank(const mine_cluster *cluster)
{
    return cluster ? cluster->rank : 0;
}

uint32_t mine_cluster_size(const mine_cluster *cluster)
{
    return cluster ? cluster->size : 1;
}

bool mine_cluster_sum(const mine_cluster *cluster, double *values, size_t count, mine_error *error)
{
    return mine_cluster_size(cluster) == 1 || count == 0 ||
           cluster->sum(cluster->transport, values, count, error);
}

bool mine_cluster_broadcast(const mine_cluster *cluster, uint32_t root, void *bytes, size_t length,
                            mine_error *error)
{
    return mine_cluster_size(cluster) == 1 || length == 0 ||
           cluster->broadcast(cluster->transport, root, bytes, length, error);
}

bool cluster_tell(const mine_cluster *cluster, uint32_t root, mine_text bytes, byte_array *received,
                  mine_error *error)
{
    const size_t start = received->count;
    uint64_t length = bytes.length;
    if (!mine_cluster_broadcast(cluster, root, &length, sizeof length, error) ||
        !ARRAY_RESERVE(received, start + length + 1, error) ||
        (root == mine_cluster_rank(cluster) && !bytes_append(received, bytes, error)))
        return false;
    received->count = start + length;
    return mine_cluster_broadcast(cluster, root, received->items + start, length, error);
}

bool cluster_pass(const mine_cluster *cluster, uint32_t distance, mine_text bytes,
                  byte_array *received, mine_error *error)
{
    if (distance == 0)
        return bytes_append(received, bytes, error);
    const uint64_t length = bytes.length;
    uint64_t coming = 0;
    if (!cluster->pass(cluster->transport, distance, &length, sizeof length, &coming, sizeof coming,
                       error) ||
        !ARRAY_RESERVE(received, received->count + coming + 1, error))
        return false;
    received->count += coming;
    return cluster->pass(cluster->transport, distance, bytes.data, bytes.length,
                         received->items + received->count - coming, coming, error);
}
