/* An LRU stack that can tell how many bytes lie above any object, in logarithmic time. */
#ifndef REPLAY_STACK_H
#define REPLAY_STACK_H

#include <mine/base.h>

#define STACK_FAN 8
#define STACK_LEVEL_LIMIT 12

/* The weight above a slot is `pushed` less one number from each level: what had been pushed when
 * the slot was filled, and what has since been removed under the later siblings of each ancestor.
 */
typedef struct {
    uint64_t pushed;
    uint64_t *sums;
    size_t start[STACK_LEVEL_LIMIT + 1]; /* Of each level in `sums`, and of their end. */
    uint32_t level_count;
} sum_tree;

/* Each request takes the next slot and frees the object's last one. When the slots run out, those
 * in use are packed to the front. Heavy objects are summed apart from the others. */
typedef struct {
    const uint64_t *size;
    uint64_t lightest_heavy;
    uint32_t *slot;   /* By object: its slot plus one, or 0. A higher one is more recent. */
    uint32_t *holder; /* By slot. */
    uint32_t slot_count, used;
    sum_tree light, heavy;
} lru_stack;

/* Call stack_clear even if it fails. */
bool stack_init(lru_stack *stack, const uint64_t *size, uint32_t object_count,
                uint64_t lightest_heavy, mine_error *error);
void stack_clear(lru_stack *stack);

/* The bytes in `tree` that are more recent than an object that is in the stack. */
static inline uint64_t stack_bytes_above(const lru_stack *stack, const sum_tree *tree,
                                         uint32_t object)
{
    uint64_t bytes = tree->pushed;
    size_t node = stack->slot[object] - 1;
    for (uint32_t level = 0; level < tree->level_count; level++, node /= STACK_FAN)
        bytes -= tree->sums[tree->start[level] + node];
    return bytes;
}

/* Puts the object on top. */
void stack_touch(lru_stack *stack, uint32_t object);

#endif
