/* Building and walking mine_lists. */
#ifndef BASE_LISTS_H
#define BASE_LISTS_H

#include <mine/lists.h>

#include "base/array.h"

static inline uint32_t list_length(const mine_lists *lists, uint32_t list)
{
    return lists->start[list + 1] - lists->start[list];
}

static inline const uint32_t *list_items(const mine_lists *lists, uint32_t list)
{
    return lists->item + lists->start[list];
}

typedef struct {
    uint32_t item;
    float weight;
} list_entry;

/* Takes entries, list after list. Zeroed, it is empty. */
typedef struct {
    id_array ends;
    id_array items;
    ARRAY(float) weights;
    ARRAY(list_entry) open; /* The entries of the list that is not yet closed. */
    bool unweighted;        /* Set it first for lists that have no weights. */
} list_builder;

typedef enum {
    LIST_AS_ADDED,
    LIST_BY_ITEM,
    LIST_BY_WEIGHT /* Heaviest first, then by item. */
} list_order;

bool list_add(list_builder *builder, uint32_t item, float weight, mine_error *error);
/* Closes the open list, keeping at most its first `limit` entries. */
bool list_close_top(list_builder *builder, list_order order, size_t limit, mine_error *error);
bool list_close(list_builder *builder, list_order order, mine_error *error);
/* If `ok`, replaces `lists` by the closed ones. Either way it empties the builder. */
bool lists_finish(list_builder *builder, bool ok, mine_lists *lists, mine_error *error);

/* Replaces the lists by `count` of them: list i becomes old list from[i], or empty for MINE_NONE.
 */
bool lists_select(mine_lists *lists, const uint32_t *from, uint32_t count, mine_error *error);

/* Groups the numbers below `count` by `key`: list k holds, ascending, those whose key is k. */
bool lists_group(mine_lists *lists, const uint32_t *key, uint32_t count, uint32_t key_count,
                 mine_error *error);

/* Counts ids below a bound, and forgets them in time proportional to those counted. */
typedef struct {
    uint32_t *count; /* By id. */
    uint32_t *seen;  /* The ids whose count is not 0. */
    uint32_t seen_count;
} id_tally;

/* Call tally_clear even if it fails. */
bool tally_init(id_tally *tally, uint32_t id_count, mine_error *error);
void tally_reset(id_tally *tally);
void tally_clear(id_tally *tally);

static inline void tally_add(id_tally *tally, uint32_t id)
{
    if (tally->count[id]++ == 0)
        tally->seen[tally->seen_count++] = id;
}

#endif
