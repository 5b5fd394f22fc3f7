#include "session/counted_lists.h"

bool list_add_passing(list_builder *builder, const mine_lists *lists, uint32_t list, double chances,
                      mine_thresholds thresholds, mine_error *error)
{
    for (uint32_t i = lists->start[list]; i < lists->start[list + 1]; i++)
        if (reaches_support(thresholds.support, lists->weight[i]) &&
            lists->weight[i] / chances >= thresholds.probability &&
            !list_add(builder, lists->item[i], lists->weight[i], error))
            return false;
    return true;
}

bool list_add_whole(list_builder *builder, const uint32_t *items, uint32_t count, mine_error *error)
{
    for (uint32_t i = 0; i < count; i++)
        if (!list_add(builder, items[i], 0, error))
            return false;
    return list_close(builder, LIST_AS_ADDED, error);
}
