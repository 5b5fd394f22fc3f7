/* One client's queue of objects to fetch, and their way over its link into its cache. */
#ifndef BROWSE_DOWNLOADS_H
#define BROWSE_DOWNLOADS_H

#include "browse/agenda.h"
#include "browse/network.h"
#include "browse/shelf.h"

/* What the clients of a run share. */
typedef struct {
    const mine_workload *workload;
    const mine_scenario *scenario;
    mine_policy_choice replacement;
    agenda agenda;
    shelf shared;    /* Unused if there are only two levels. */
    sim_time *waits; /* By view. */
    /* Doubles, so that absurd sizes cannot wrap around; they are exact up to 8 PB. */
    double fetched_bytes, wasted_bytes, origin_bytes;
    uint64_t requests;
    mine_error *error;
} browse_run;

typedef struct {
    uint32_t object;
    bool wanted; /* A view needs it; otherwise it is fetched ahead. */
} download;

typedef struct {
    browse_run *run;
    shelf cache;
    client_link link;
    ARRAY(download) queue;
    size_t sent; /* The queue's first entries have been dealt with. */
} downloads;

void downloads_clear(downloads *client);

/* Drops the queue. What is on its way goes on until downloads_yield. */
void downloads_restart(downloads *client);
/* Queues an object that the cache lacks. A wanted one that it holds is shown instead. */
bool downloads_add(downloads *client, uint32_t object, bool wanted);
/* Abandons every transfer but those of wanted objects, which come first in the queue. */
void downloads_yield(downloads *client, sim_time now);
/* Sends requests from the queue until every connection is busy. */
bool downloads_send(downloads *client, sim_time now);
/* Asks for the whole queue in one request, which replaces every transfer. */
bool downloads_send_batch(downloads *client, sim_time now);
/* Takes in the reply that is due. */
void downloads_receive(downloads *client);

static inline bool downloads_idle(const downloads *client)
{
    return client->link.transfers.count == 0;
}

#endif
