#include <mine/cluster.h>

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
