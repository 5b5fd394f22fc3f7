#include "hints/objects.h"

static int compare_ranked_objects(const void *left, const void *right)
{
    const ranked_object *a = left;
    const ranked_object *b = right;
    if (a->value != b->value)
        return a->value > b->value ? -1 : 1;
    return compare_ids(&a->object, &b->object);
}

void ranking_sort(ranking *ranked)
{
    if (ranked->count > 1)
        qsort(ranked->items, ranked->count, sizeof *ranked->items, compare_ranked_objects);
}

bool hint_list_has(hint_list list, uint32_t object)
{
    for (uint32_t i = 0; i < list.count; i++)
        if (list.objects[i] == object)
            return true;
    return false;
}

bool hint_lists_match(hint_list a, hint_list b)
{
    for (uint32_t i = 0; a.count == b.count && i < a.count; i++)
        if (!hint_list_has(b, a.objects[i]))
            return false;
    return a.count == b.count;
}
