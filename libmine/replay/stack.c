#include "replay/stack.h"

#include <string.h>

#include "base/array.h"

#define SPARE_SLOTS 4096

static bool tree_init(sum_tree *tree, size_t slot_count, mine_error *error)
{
    size_t nodes = slot_count;
    do {
        nodes = (nodes + STACK_FAN - 1) / STACK_FAN;
        tree->start[tree->level_count + 1] = tree->start[tree->level_count] + nodes * STACK_FAN;
        tree->level_count++;
    } while (nodes > 1);
    tree->sums = NEW(uint64_t, tree->start[tree->level_count], error);
    return tree->sums;
}

static void tree_remove(sum_tree *tree, size_t node, uint64_t weight)
{
    /* A mask in place of branches: how many siblings are earlier is as good as random. */
    static const uint64_t mask[2 * STACK_FAN] = {UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX,
                                                 UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX};
    for (uint32_t level = 0; level < tree->level_count; level++, node /= STACK_FAN) {
        uint64_t *restrict siblings =
            &tree->sums[tree->start[level] + node / STACK_FAN * STACK_FAN];
        const uint64_t *is_earlier = &mask[STACK_FAN - node % STACK_FAN];
#pragma GCC unroll 8
        for (size_t i = 0; i < STACK_FAN; i++)
            siblings[i] += weight & is_earlier[i];
    }
}

bool stack_init(lru_stack *stack, const uint64_t *size, uint32_t object_count,
                uint64_t lightest_heavy, mine_error *error)
{
    const uint32_t slots = (uint32_t)MIN((uint64_t)object_count * 2 + SPARE_SLOTS, UINT32_MAX);
    *stack = (lru_stack){.size = size,
                         .lightest_heavy = lightest_heavy,
                         .slot = NEW(uint32_t, object_count, error),
                         .holder = NEW(uint32_t, slots, error),
                         .slot_count = slots};
    return stack->slot && stack->holder && tree_init(&stack->light, slots, error) &&
           tree_init(&stack->heavy, slots, error);
}

void stack_clear(lru_stack *stack)
{
    free(stack->slot);
    free(stack->holder);
    free(stack->light.sums);
    free(stack->heavy.sums);
}

static sum_tree *tree_of(lru_stack *stack, uint32_t object)
{
    return stack->size[object] >= stack->lightest_heavy ? &stack->heavy : &stack->light;
}

static void push(lru_stack *stack, uint32_t object)
{
    tree_of(stack, object)->pushed += stack->size[object];
    stack->light.sums[stack->used] = stack->light.pushed;
    stack->heavy.sums[stack->used] = stack->heavy.pushed;
    stack->holder[stack->used] = object;
    stack->slot[object] = ++stack->used;
}

static void pack(lru_stack *stack)
{
    const size_t leaves = stack->light.start[1];
    const size_t bytes = (stack->light.start[stack->light.level_count] - leaves) * sizeof(uint64_t);
    memset(stack->light.sums + leaves, 0, bytes);
    memset(stack->heavy.sums + leaves, 0, bytes);
    stack->used = 0;
    for (uint32_t slot = 0; slot < stack->slot_count; slot++)
        if (stack->holder[slot] != MINE_NONE)
            push(stack, stack->holder[slot]);
}

void stack_touch(lru_stack *stack, uint32_t object)
{
    if (stack->slot[object]) {
        tree_remove(tree_of(stack, object), stack->slot[object] - 1, stack->size[object]);
        stack->holder[stack->slot[object] - 1] = MINE_NONE;
    }
    if (stack->used == stack->slot_count)
        pack(stack);
    push(stack, object);
}
