/* Short lists and rankings of a model's objects. */
#ifndef HINTS_OBJECTS_H
#define HINTS_OBJECTS_H

#include "session/lists.h"

typedef struct {
    const uint32_t *objects;
    uint32_t count;
} hint_list;

static inline hint_list hint_list_of(const mine_lists *lists, uint32_t list)
{
    return list_length(lists, list) ? (hint_list){list_items(lists, list), list_length(lists, list)}
                                    : (hint_list){0};
}

bool hint_list_has(hint_list list, uint32_t object);
/* Whether they have the same objects, in any order. */
bool hint_lists_match(hint_list a, hint_list b);

typedef struct {
    double value;
    uint32_t object;
} ranked_object;

typedef ARRAY(ranked_object) ranking;

/* The highest value first, then by object. */
void ranking_sort(ranking *ranked);

#endif
