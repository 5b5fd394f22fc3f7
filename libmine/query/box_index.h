/* Finds the boxes that contain, lie within or overlap a given one, as boxes come and go. */
#ifndef QUERY_BOX_INDEX_H
#define QUERY_BOX_INDEX_H

#include "query/box.h"

/* Zeroed, it is empty. */
typedef struct {
    struct box_node *root;
} box_index;

typedef struct {
    query_box box;
    uint32_t id;
} indexed_box;

/* What an indexed box is to the one asked about. An equal box is all three. */
typedef enum {
    BOX_CONTAINING,
    BOX_CONTAINED,
    BOX_OVERLAPPING
} box_relation;

/* Borrows the box, which is not empty. After a failure, only box_index_clear may follow. */
bool box_index_add(box_index *index, indexed_box entry, mine_error *error);
/* The entry must be in the index. */
void box_index_remove(box_index *index, indexed_box entry);
void box_index_clear(box_index *index);

/* Fills `found` with up to `limit` matches and returns their number, which is below the limit only
 * if there are no more. Those nearer to `query` tend to come first. */
size_t box_index_find(const box_index *index, box_relation relation, query_box query,
                      indexed_box *found, size_t limit);
/* The same for overlapping boxes, which may be few and far between: once it has one, it gives up
 * after looking at `effort` boxes in all. `*complete` says that there are no more. */
size_t box_index_some_overlapping(const box_index *index, query_box query, size_t effort,
                                  indexed_box *found, size_t limit, bool *complete);
/* Walks the containment lattice from a containing or contained match towards `query`, and returns a
 * match that has no other between itself and the query. */
indexed_box box_index_nearest(const box_index *index, box_relation relation, query_box query,
                              indexed_box start);

#endif
