/* The cache's storage (Lee and Chu, sections 3.3 and 3.4). Views overlap freely, and a tuple is
 * held once for as long as any view refers to it. */
#ifndef QUERY_STORE_H
#define QUERY_STORE_H

#include "base/map.h"
#include "cache/queue.h"
#include "query/queries.h"

/* What a view takes up for each tuple that it refers to. */
#define REFERENCE_BYTES 4

typedef struct {
    uint32_t *rows;
    uint32_t row_count;
    uint32_t object_plus_one; /* The URL that brought it in. 0 if it is not in the cache. */
} stored_view;

typedef struct {
    const mine_queries *queries;
    mine_query_cache cache;
    uint64_t used, peak;

    stored_view *views; /* By native query. */
    box_index *indexes; /* By scope. Empty unless the cache is semantic. */
    id_queue recency;
    queue_link *links;

    id_map tuples;       /* From origin and row to a place in `references`. */
    id_array references; /* How many views hold each tuple. */
} view_store;

/* Call store_clear even if it fails. */
bool store_init(view_store *store, const mine_queries *queries, mine_query_cache cache,
                mine_error *error);
void store_clear(view_store *store);

static inline bool store_has(const view_store *store, uint32_t view)
{
    return store->views[view].object_plus_one != 0;
}

static inline void store_touch(view_store *store, uint32_t view)
{
    queue_renew(&store->recency, store->links, view);
}

/* Adds a view that is not there, and evicts others until all fits. One that is too large for the
 * whole cache is dropped, and evicts nothing. `rows` count only if the source has a table. */
bool store_add(view_store *store, uint32_t view, uint32_t object, const id_array *rows,
               mine_error *error);

#endif
