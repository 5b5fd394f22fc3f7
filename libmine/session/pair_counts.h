/* How often each item came with each list, added up over the ranks of a cluster before a threshold
 * applies. Rules and the embedded table are both counted so. */
#ifndef SESSION_PAIR_COUNTS_H
#define SESSION_PAIR_COUNTS_H

#include <mine/cluster.h>

#include "session/counted_lists.h"

typedef struct {
    uint32_t list, item;
    uint64_t count;
} pair_count;

/* Start with the first three set and the rest zeroed. Free `pairs.items`. */
typedef struct {
    const mine_cluster *cluster;
    uint32_t support;
    /* The pairs below the support are kept too, if there is room for them all. A merge takes
     * their number off, or leaves no room if they did not fit. */
    size_t rare_room;
    size_t rare_count;
    ARRAY(pair_count) pairs;
} pair_counts;

/* Adds the tally's ids below `item_count` as the items of `list`, sorting them. Lists must come in
 * ascending order. */
bool pair_counts_add(pair_counts *counts, uint32_t list, id_tally *tally, uint32_t item_count,
                     mine_error *error);
/* Leaves every rank with the pairs that are kept, by list and then by item. */
bool pair_counts_merge(pair_counts *counts, mine_error *error);
/* After the merge: adds the pairs of `list`, which start at `*next`, as one closed list with the
 * commonest first, and moves `*next` past them. */
bool pair_counts_list(const pair_counts *counts, uint32_t list, size_t *next, list_builder *lists,
                      mine_error *error);

#endif
