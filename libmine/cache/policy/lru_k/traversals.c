#include "cache/policy/lru_k/traversals.h"

#include "base/lists.h"

static uint32_t next_node(const traversal_finder *finder, uint32_t node, uint32_t page)
{
    for (;; node = finder->nodes.items[node].fallback) {
        const uint32_t child = id_map_find(&finder->children, pair_key(node, page));
        if (child != MINE_NONE || node == 0)
            return child == MINE_NONE ? 0 : child;
    }
}

/* Every shorter node must be complete already. Returns MINE_NONE on failure. */
static uint32_t add_child(traversal_finder *finder, uint32_t parent, uint32_t page,
                          mine_error *error)
{
    const uint32_t fresh = (uint32_t)finder->nodes.count;
    const uint32_t fallback =
        parent ? next_node(finder, finder->nodes.items[parent].fallback, page) : 0;
    const traversal_node node = {fallback, finder->nodes.items[fallback].path};
    const uint32_t child = id_map_add(&finder->children, pair_key(parent, page), fresh, error);
    return child != fresh || ARRAY_PUSH(&finder->nodes, node, error) ? child : MINE_NONE;
}

/* Adds the first page of every path, then the second of those that have one, and so on. */
static bool add_paths(traversal_finder *finder, const mine_cache_setup *setup, uint32_t *unfinished,
                      uint32_t *node_of, mine_error *error)
{
    const mine_lists *paths = &setup->mined.paths;
    uint32_t count = 0;
    for (uint32_t path = 0; path < paths->count; path++)
        if (list_length(paths, path))
            unfinished[count++] = path;
    for (uint32_t depth = 0, kept = 0; count; depth++, count = kept, kept = 0)
        for (uint32_t i = 0; i < count; i++) {
            const uint32_t path = unfinished[i];
            const uint32_t page = setup->predictions->log_object[list_items(paths, path)[depth]];
            node_of[path] = add_child(finder, node_of[path], page, error);
            if (node_of[path] == MINE_NONE)
                return false;
            if (depth + 1 < list_length(paths, path)) {
                unfinished[kept++] = path;
                continue;
            }
            traversal_node *node = &finder->nodes.items[node_of[path]];
            finder->shorter[path] = node->path;
            node->path = path;
        }
    return true;
}

bool traversals_init(traversal_finder *finder, const mine_cache_setup *setup, mine_time link_time,
                     mine_error *error)
{
    const uint32_t count = setup->mined.paths.count;
    *finder = (traversal_finder){.link_time = link_time, .shorter = new_ids(count, error)};
    uint32_t *unfinished = NEW(uint32_t, count, error);
    uint32_t *node_of = NEW(uint32_t, count, error);
    const bool ok = finder->shorter && unfinished && node_of &&
                    ARRAY_PUSH(&finder->nodes, ((traversal_node){0, MINE_NONE}), error) &&
                    add_paths(finder, setup, unfinished, node_of, error);
    free(unfinished);
    free(node_of);
    return ok;
}

void traversals_clear(traversal_finder *finder)
{
    free(finder->nodes.items);
    id_map_clear(&finder->children);
    free(finder->shorter);
    free(finder->clients.items);
    *finder = (traversal_finder){0};
}

uint32_t traversals_view(traversal_finder *finder, const mine_access *view, mine_error *error)
{
    const uint32_t id = view->client == MINE_NONE ? 0 : view->client;
    while (finder->clients.count <= id)
        if (!ARRAY_PUSH(&finder->clients, (traversal_client){0}, error))
            return MINE_NONE;
    traversal_client *client = &finder->clients.items[id];
    const uint32_t from = view->time - client->time <= finder->link_time ? client->node : 0;
    *client = (traversal_client){next_node(finder, from, view->object), view->time};
    return finder->nodes.items[client->node].path;
}
