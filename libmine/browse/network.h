/* One client's connections, and the replies that are on their way over them. */
#ifndef BROWSE_NETWORK_H
#define BROWSE_NETWORK_H

#include <mine/browse.h>

#include "base/array.h"

/* Whole microseconds. A double holds them exactly, and cannot overflow on an absurd size. */
typedef double sim_time;

typedef struct {
    uint32_t object;  /* MINE_NONE for a batch. */
    bool wanted;      /* A view needs it; otherwise it is fetched ahead. */
    bool from_origin; /* Otherwise from the shared cache. */
    uint64_t bytes;
    sim_time ready;    /* When its first byte can arrive, if the link is free. */
    sim_time duration; /* From its first byte to its last. */
} transfer;

/* Zeroed, it is idle. Free `transfers.items`. */
typedef struct {
    ARRAY(transfer) transfers; /* In the order in which the link carries them. */
    sim_time free_since;       /* When the link last finished or abandoned a reply. */
} client_link;

bool network_check(const mine_network *network, mine_error *error);

/* Sets the times of a request sent at `now`, whose `bytes` and `from_origin` are set. */
void transfer_schedule(transfer *request, const mine_scenario *scenario, double seeks,
                       sim_time now);

bool link_send(client_link *link, transfer request, mine_error *error);
bool link_carries(const client_link *link, uint32_t object);
/* When the next reply is complete; infinity if the link is idle. */
sim_time link_due(const client_link *link);
/* Takes that reply. */
transfer link_receive(client_link *link);
/* Gives up the transfer at `index`, and returns it with only the bytes that had arrived. */
transfer link_abandon(client_link *link, size_t index, sim_time now);

#endif
