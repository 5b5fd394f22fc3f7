#include "browse/graph.h"

#define WORM_LINKS 3076
#define WORM_WIDEST 30
#define TREE_WIDEST 5
#define TREE_SHORTEST_PATH 5

/* How many nodes have 0 links, 1 link, and so on, as far as the dissertation lists them. */
static const uint32_t worm_nodes_by_fan_out[] = {270, 382, 240, 117, 71, 47, 41, 33, 22, 18, 8};

bool graph_add_link(mine_workload *workload, uint32_t node, mine_error *error)
{
    const site_link link = {.page = node, .menu = node, .probability = 1};
    return ARRAY_PUSH(&workload->links, link, error);
}

/* The nodes beyond the list share the remaining links at random, and one has the most allowed. */
static void deal_worm_fan_outs(uint32_t fan_out[WORM_NODES], const gsl_rng *random)
{
    const uint32_t narrowest_unlisted = COUNT_OF(worm_nodes_by_fan_out);
    uint32_t listed = 0;
    for (uint32_t width = 0; width < narrowest_unlisted; width++)
        for (uint32_t i = 0; i < worm_nodes_by_fan_out[width]; i++)
            fan_out[listed++] = width;
    for (uint32_t node = listed; node < WORM_NODES; node++)
        fan_out[node] = node == listed ? WORM_WIDEST : narrowest_unlisted;

    uint32_t left = WORM_LINKS;
    for (uint32_t node = 0; node < WORM_NODES; node++)
        left -= fan_out[node];
    while (left > 0) {
        uint32_t *width = &fan_out[listed + random_below(random, WORM_NODES - listed)];
        if (*width < WORM_WIDEST) {
            ++*width;
            left--;
        }
    }
}

bool graph_add_worm(mine_workload *workload, const gsl_rng *random, mine_error *error)
{
    uint32_t fan_out[WORM_NODES];
    uint32_t taken_by[WORM_NODES] = {0}; /* The last node that may not link to it, plus one. */
    deal_worm_fan_outs(fan_out, random);
    for (uint32_t node = 0; node < WORM_NODES; node++) {
        if (!workload_add_menu(workload, error))
            return false;
        taken_by[node] = node + 1;
        for (uint32_t made = 0; made < fan_out[node];) {
            const uint32_t target = random_below(random, WORM_NODES);
            if (taken_by[target] == node + 1)
                continue;
            taken_by[target] = node + 1;
            made++;
            if (!graph_add_link(workload, target, error))
                return false;
        }
    }
    return true;
}

bool graph_add_tree(mine_workload *workload, const gsl_rng *random, uint32_t *grown,
                    mine_error *error)
{
    uint32_t made = 1, depth = 0, level_end = 1;
    for (uint32_t node = 0; node < TREE_NODES; node++) {
        if (!workload_add_menu(workload, error))
            return false;
        if (made == TREE_NODES)
            continue;
        *grown = node + 1;
        if (node == level_end) {
            depth++;
            level_end = made;
        }
        /* The last living branch may not end either. */
        const uint32_t least = depth < TREE_SHORTEST_PATH || made == node + 1;
        const uint32_t width = least + random_below(random, TREE_WIDEST + 1 - least);
        for (uint32_t i = 0; i < width && made < TREE_NODES; i++)
            if (!graph_add_link(workload, made++, error))
                return false;
    }
    return true;
}
