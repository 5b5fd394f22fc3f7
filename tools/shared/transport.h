/* What the tools expect of the loadable module that holds MPI. */
#ifndef TOOLS_TRANSPORT_H
#define TOOLS_TRANSPORT_H

#include <mine/cluster.h>

/* The module exports one of these, under the name below. It can call nothing in libmine. */
typedef struct transport_module {
    /* `neighbours` becomes the number of ranks on this machine. */
    bool (*join)(mine_cluster *cluster, uint32_t *neighbours, mine_error *error);
    void (*leave)(void);
    void (*end_job)(int status);
} transport_module;

#define TRANSPORT_FILE "mine-mpi.so"
#define TRANSPORT_SYMBOL "mine_transport"

#endif
