/* Lists whose weights are counts, from which rules and embedded objects are chosen. */
#ifndef SESSION_COUNTED_LISTS_H
#define SESSION_COUNTED_LISTS_H

#include "session/lists.h"

/* A model keeps counts below the support too, since a later log may add to them. It keeps at most
 * this many for its rules, and as many for its embedded objects. */
#define RARE_COUNT_LIMIT 500000

/* A count that has faded is rounded first. */
static inline bool reaches_support(uint32_t support, double count)
{
    return count >= support - 0.5;
}

/* Adds to the open list the entries of `list` that pass the thresholds, out of so many `chances`.
 */
bool list_add_passing(list_builder *builder, const mine_lists *lists, uint32_t list, double chances,
                      mine_thresholds thresholds, mine_error *error);
/* Adds these items, in order, as a closed list that has no weights. */
bool list_add_whole(list_builder *builder, const uint32_t *items, uint32_t count,
                    mine_error *error);

#endif
