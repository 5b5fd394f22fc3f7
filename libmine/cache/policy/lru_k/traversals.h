/* Notices when a client has walked a whole path. The paths make one Aho-Corasick automaton, so a
 * page view costs the same however many paths lead through it. */
#ifndef CACHE_POLICY_LRU_K_TRAVERSALS_H
#define CACHE_POLICY_LRU_K_TRAVERSALS_H

#include <mine/policy_hooks.h>

#include "base/array.h"
#include "base/map.h"

/* The first pages of some path. Node 0 has none. */
typedef struct {
    uint32_t fallback; /* The longest node that ends this one and is shorter. */
    uint32_t path;     /* The longest whole path that ends it, or MINE_NONE. */
} traversal_node;

typedef struct {
    uint32_t node;
    mine_time time;
} traversal_client;

typedef struct {
    mine_time link_time;
    ARRAY(traversal_node) nodes;
    id_map children;   /* From a node and a page. */
    uint32_t *shorter; /* By path: the longest other path that ends it, or MINE_NONE. */
    ARRAY(traversal_client) clients;
} traversal_finder;

/* The paths are those of the setup's model. Call traversals_clear even if it fails. */
bool traversals_init(traversal_finder *finder, const mine_cache_setup *setup, mine_time link_time,
                     mine_error *error);
void traversals_clear(traversal_finder *finder);
/* The longest path that this page view completes, or MINE_NONE; `shorter` leads to the others. A
 * failure sets the error and gives MINE_NONE. */
uint32_t traversals_view(traversal_finder *finder, const mine_access *view, mine_error *error);

#endif
