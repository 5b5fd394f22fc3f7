#include "query/store.h"

#include <mine/url.h>

#include <string.h>

bool store_init(view_store *store, const mine_queries *queries, mine_query_cache cache,
                mine_error *error)
{
    *store = (view_store){.queries = queries,
                          .cache = cache,
                          .views = NEW(stored_view, queries->natives.count, error),
                          .indexes = NEW(box_index, queries->scopes.count, error),
                          .recency = EMPTY_QUEUE,
                          .links = NEW(queue_link, queries->natives.count, error)};
    return store->views && store->indexes && store->links;
}

void store_clear(view_store *store)
{
    for (size_t i = 0; store->views && i < store->queries->natives.count; i++)
        free(store->views[i].rows);
    for (size_t i = 0; store->indexes && i < store->queries->scopes.count; i++)
        box_index_clear(&store->indexes[i]);
    free(store->views);
    free(store->indexes);
    free(store->links);
    id_map_clear(&store->tuples);
    free(store->references.items);
}

/* NULL if the view is not to be indexed. */
static box_index *index_of(const view_store *store, uint32_t view)
{
    const bool indexed = store->cache.kind >= MINE_QUERY_SEMANTIC &&
                         !queries_scope(store->queries, view)->exact_only;
    return indexed ? &store->indexes[store->queries->natives.items[view].scope] : NULL;
}

/* What a view takes up apart from shared tuples. It is never 0, so a budget bounds their number. */
static uint64_t own_bytes(const view_store *store, uint32_t view, uint32_t object, size_t row_count)
{
    const mine_queries *queries = store->queries;
    if (!queries_source(queries, view)->relation)
        return MAX(queries->natives.items[view].logged_bytes, 1);
    const mine_name name = mine_name_split(mine_strings_get(queries->log->objects, object));
    return name.url.length + (uint64_t)row_count * REFERENCE_BYTES;
}

static uint64_t row_bytes(const view_store *store, uint32_t row)
{
    return store->queries->sources->table->rows.items[row].bytes;
}

static void evict(view_store *store, uint32_t view)
{
    stored_view *stored = &store->views[view];
    const uint32_t origin = queries_scope(store->queries, view)->origin;
    for (uint32_t i = 0; i < stored->row_count; i++) {
        const uint32_t tuple = id_map_find(&store->tuples, pair_key(origin, stored->rows[i]));
        if (--store->references.items[tuple] == 0)
            store->used -= row_bytes(store, stored->rows[i]);
    }
    store->used -= own_bytes(store, view, stored->object_plus_one - 1, stored->row_count);
    box_index *index = index_of(store, view);
    if (index)
        box_index_remove(index, (indexed_box){queries_box(store->queries, view), view});
    queue_remove(&store->recency, store->links, view);
    free(stored->rows);
    *stored = (stored_view){0};
}

static bool hold_tuples(view_store *store, uint32_t view, const id_array *rows, mine_error *error)
{
    stored_view *stored = &store->views[view];
    stored->rows = NEW(uint32_t, rows->count, error);
    if (!stored->rows)
        return false;
    stored->row_count = (uint32_t)rows->count;
    memcpy(stored->rows, rows->items, rows->count * sizeof rows->items[0]);
    const uint32_t origin = queries_scope(store->queries, view)->origin;
    for (size_t i = 0; i < rows->count; i++) {
        const uint32_t next = (uint32_t)store->references.count;
        const uint32_t tuple =
            id_map_add(&store->tuples, pair_key(origin, rows->items[i]), next, error);
        if (tuple == MINE_NONE || (tuple == next && !ARRAY_PUSH(&store->references, 0, error)))
            return false;
        if (store->references.items[tuple]++ == 0)
            store->used += row_bytes(store, rows->items[i]);
    }
    return true;
}

bool store_add(view_store *store, uint32_t view, uint32_t object, const id_array *rows,
               mine_error *error)
{
    const uint64_t own = own_bytes(store, view, object, rows->count);
    uint64_t alone = own;
    for (size_t i = 0; i < rows->count; i++)
        alone += row_bytes(store, rows->items[i]);
    if (alone > store->cache.bytes)
        return true;

    /* The tuples are claimed first, so that those shared with a victim stay. */
    if (rows->count && !hold_tuples(store, view, rows, error))
        return false;
    while (store->used > store->cache.bytes - own)
        evict(store, store->cache.policy == MINE_QUERY_LRU ? store->recency.oldest
                                                           : store->recency.newest);
    store->used += own;
    store->peak = MAX(store->peak, store->used);
    store->views[view].object_plus_one = object + 1;
    queue_push(&store->recency, store->links, view);
    box_index *index = index_of(store, view);
    return !index ||
           box_index_add(index, (indexed_box){queries_box(store->queries, view), view}, error);
}
