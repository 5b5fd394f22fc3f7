/* Counting different clients, in a form that can be added up over logs and ranks. */
#ifndef SESSION_CLIENTS_H
#define SESSION_CLIENTS_H

#include <mine/session.h>

/* Takes requests one by one. */
typedef struct {
    mine_clients *clients;
    uint32_t *filled; /* By object, and last for all of them: the marks so far. */
    uint64_t *salt;   /* By object. */
} client_counter;

/* Makes room in the visits' `clients`, by their request counts. Finish it even if this fails. */
bool client_counter_start(client_counter *counter, mine_visits *visits, mine_error *error);
void client_counter_add(const client_counter *counter, uint32_t object, uint64_t client_hash);
void client_counter_finish(client_counter *counter);

/* Adds the clients of `other`, whose object i is object id[i] here, or is left out for MINE_NONE.
 * A NULL `id` means the same ids. Afterwards `clients` covers `object_count` objects. */
bool clients_join(mine_clients *clients, uint32_t object_count, const mine_clients *other,
                  const uint32_t *id, mine_error *error);
/* Leaves every rank with the clients of all. This rank's object i is object id[i] to them. */
bool clients_share(mine_clients *clients, uint32_t object_count, const uint32_t *id,
                   const mine_cluster *cluster, mine_error *error);

#endif
