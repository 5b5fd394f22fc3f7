#include "cache/stack.h"

#include <string.h>

#include "base/array.h"

#define FAN_BITS 3
#define FAN (1U << FAN_BITS)
#define SPARE_SLOTS 4096

static bool tree_init(sum_tree *tree, size_t slot_count, mine_error *error)
{
    size_t nodes = slot_count;
    do {
        nodes = (nodes + FAN - 1) / FAN;
        tree->start[tree->level_count + 1] = tree->start[tree->level_count] + nodes * FAN;
        tree->level_count++;
    } while (nodes > 1);
    tree->sums = NEW(uint64_t, tree->start[tree->level_count], error);
    return tree->sums;
}

/* `change` wraps around to take weight away. */
static void tree_add(sum_tree *tree, size_t slot, uint64_t change)
{
    for (uint32_t level = 0; level < tree->level_count; level++, slot /= FAN)
        tree->sums[tree->start[level] + slot] += change;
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

uint64_t stack_bytes_above(const lru_stack *stack, const sum_tree *tree, uint32_t object)
{
    /* Masks in place of branches: which siblings are later is as good as random. */
    static const uint64_t later[2 * FAN] = {[FAN] = UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX,
                                            UINT64_MAX,         UINT64_MAX, UINT64_MAX, UINT64_MAX};
    uint64_t lanes[2] = {0, 0};
    size_t slot = stack->slot[object] - 1;
    for (uint32_t level = 0; level < tree->level_count; level++, slot /= FAN) {
        const uint64_t *siblings = &tree->sums[tree->start[level] + slot / FAN * FAN];
        const uint64_t *mask = &later[FAN - 1 - slot % FAN];
#pragma GCC unroll 4
        for (size_t i = 0; i < FAN; i += 2) {
            lanes[0] += siblings[i] & mask[i];
            lanes[1] += siblings[i + 1] & mask[i + 1];
        }
    }
    return lanes[0] + lanes[1];
}

static sum_tree *tree_of(lru_stack *stack, uint32_t object)
{
    return stack->size[object] >= stack->lightest_heavy ? &stack->heavy : &stack->light;
}

static void push(lru_stack *stack, uint32_t object)
{
    tree_add(tree_of(stack, object), stack->used, stack->size[object]);
    stack->holder[stack->used] = object;
    stack->slot[object] = ++stack->used;
}

static void pack(lru_stack *stack)
{
    const size_t bytes = stack->light.start[stack->light.level_count] * sizeof(uint64_t);
    memset(stack->light.sums, 0, bytes);
    memset(stack->heavy.sums, 0, bytes);
    stack->used = 0;
    for (uint32_t slot = 0; slot < stack->slot_count; slot++)
        if (stack->holder[slot] != MINE_NONE)
            push(stack, stack->holder[slot]);
}

void stack_touch(lru_stack *stack, uint32_t object)
{
    if (stack->slot[object]) {
        tree_add(tree_of(stack, object), stack->slot[object] - 1, 0 - stack->size[object]);
        stack->holder[stack->slot[object] - 1] = MINE_NONE;
    }
    if (stack->used == stack->slot_count)
        pack(stack);
    push(stack, object);
}
