/* Keeping the tree in shape by partial rebuilding (Overmars): a node is built afresh only after as
 * many additions as it was built from, so that each addition pays for a constant share of that. */
#include "query/box_node.h"

#define LEAF_SIZE 32
/* After this many times its size in additions, a node's splits are taken to be out of date. */
#define STALE_GROWTH 7

static void free_node(box_node *node)
{
    if (!node)
        return;
    if (node->split.key == SPLIT_NONE)
        free(node->slots.items);
    else
        for (box_side side = 0; side < SIDES; side++)
            free_node(node->child[side]);
    free(node);
}

static void add_to_summary(box_node *node, const box_slot *slot)
{
    const query_box box = slot->entry.box;
    node->count++;
    node->any_mask |= slot->mask;
    node->least_last = MIN(node->least_last, box_last(box));
    node->greatest_last = MAX(node->greatest_last, box_last(box));
    node->least_conditions = MIN(node->least_conditions, box.count);
    node->greatest_conditions = MAX(node->greatest_conditions, box.count);
    uint32_t kept = 0;
    for (uint32_t i = 0, j = 0; i < node->extent_count; i++) {
        while (j < box.count && box.items[j].attribute < node->extents[i].attribute)
            j++;
        if (j < box.count && box.items[j].attribute == node->extents[i].attribute) {
            node->extents[kept] = node->extents[i];
            extent_widen(&node->extents[kept++], box.items[j]);
        }
    }
    node->extent_count = kept;
}

/* A node that sums up the slots, of which there is at least one, but does not hold them yet. */
static box_node *new_node(const box_slot *slots, size_t count, mine_error *error)
{
    const query_box first = slots[0].entry.box;
    box_node *node = memory_new(1, sizeof *node + first.count * sizeof node->extents[0], error);
    if (!node)
        return NULL;
    node->built = (uint32_t)count;
    node->least_last = node->least_conditions = UINT32_MAX;
    node->extent_count = first.count;
    for (uint32_t i = 0; i < first.count; i++)
        node->extents[i] = extent_of(first.items[i]);
    for (size_t i = 0; i < count; i++)
        add_to_summary(node, &slots[i]);
    return node;
}

/* Moves the slots of one side to the front, and returns their number. */
static size_t gather_side(box_split split, box_side side, box_slot *slots, size_t count)
{
    size_t gathered = 0;
    for (size_t i = 0; i < count; i++) {
        const box_slot slot = slots[i];
        if (box_split_side(split, slot.entry.box) == side) {
            slots[i] = slots[gathered];
            slots[gathered++] = slot;
        }
    }
    return gathered;
}

static bool build(box_node **place, box_slot *slots, size_t count, const box_path *path,
                  mine_error *error)
{
    box_node *node = *place = new_node(slots, count, error);
    if (!node)
        return false;
    if (count > LEAF_SIZE)
        node->split = box_split_choose(slots, count, path);
    if (node->split.key == SPLIT_NONE) {
        for (size_t i = 0; i < count; i++)
            if (!ARRAY_PUSH(&node->slots, slots[i], error))
                return false;
        return true;
    }
    const box_path below = {node->split, path};
    for (box_side side = 0; side < SIDES; side++) {
        const size_t size =
            side == SIDE_ABOVE ? count : gather_side(node->split, side, slots, count);
        if (size && !build(&node->child[side], slots, size, &below, error))
            return false;
        slots += size;
        count -= size;
    }
    return true;
}

static box_slot *collect(const box_node *node, box_slot *next)
{
    if (node->split.key == SPLIT_NONE) {
        for (size_t i = 0; i < node->slots.count; i++)
            *next++ = node->slots.items[i];
        return next;
    }
    for (box_side side = 0; side < SIDES; side++)
        if (node->child[side])
            next = collect(node->child[side], next);
    return next;
}

static bool rebuild_with(box_node **place, box_slot slot, const box_path *path, mine_error *error)
{
    const size_t count = (size_t)(*place)->count + 1;
    box_slot *slots = NEW(box_slot, count, error);
    if (!slots)
        return false;
    *collect(*place, slots) = slot;
    free_node(*place);
    const bool ok = build(place, slots, count, path, error);
    free(slots);
    return ok;
}

static bool needs_rebuilding(const box_node *node)
{
    if (node->added < node->built)
        return false;
    if (node->added / STALE_GROWTH >= MAX(node->built, LEAF_SIZE))
        return true;
    if (node->split.key == SPLIT_NONE)
        return node->count >= LEAF_SIZE;
    for (box_side side = 0; side < SIDES; side++)
        if (node->child[side] && node->child[side]->count > node->count - node->count / 5)
            return true;
    return false;
}

static bool insert(box_node **place, box_slot slot, const box_path *path, mine_error *error)
{
    box_node *node = *place;
    if (!node)
        return build(place, &slot, 1, path, error);
    if (needs_rebuilding(node))
        return rebuild_with(place, slot, path, error);
    node->added++;
    add_to_summary(node, &slot);
    if (node->split.key == SPLIT_NONE)
        return ARRAY_PUSH(&node->slots, slot, error);
    const box_path below = {node->split, path};
    return insert(&node->child[box_split_side(node->split, slot.entry.box)], slot, &below, error);
}

bool box_index_add(box_index *index, indexed_box entry, mine_error *error)
{
    return insert(&index->root, (box_slot){entry, box_mask(entry.box)}, NULL, error);
}

void box_index_remove(box_index *index, indexed_box entry)
{
    box_node **place = &index->root;
    while (--(*place)->count > 0) {
        box_node *node = *place;
        if (node->split.key == SPLIT_NONE) {
            box_slot *slot = node->slots.items;
            while (slot->entry.id != entry.id)
                slot++;
            *slot = node->slots.items[--node->slots.count];
            return;
        }
        place = &node->child[box_split_side(node->split, entry.box)];
    }
    free_node(*place);
    *place = NULL;
}

void box_index_clear(box_index *index)
{
    free_node(index->root);
    index->root = NULL;
}
