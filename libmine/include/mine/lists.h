/* Many lists of ids in three arrays. */
#ifndef MINE_LISTS_H
#define MINE_LISTS_H

#include <mine/base.h>

MINE_BEGIN_DECLS

/* Lists laid end to end: list i is items start[i] to start[i + 1] - 1. Each use says what its
 * items and weights are. Zeroed, it is empty. */
typedef struct {
    uint32_t count;
    uint32_t *start;
    uint32_t *item;
    float *weight;
} mine_lists;

MINE_API void mine_lists_clear(mine_lists *lists);

MINE_END_DECLS

#endif
