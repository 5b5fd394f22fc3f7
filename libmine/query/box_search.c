/* Every search looks for boxes that overlap the query, and perhaps lie between two others. */
#include "query/box_node.h"

typedef struct {
    bool given;
    query_box box;
    uint64_t mask;
} search_bound;

typedef struct {
    box_relation relation;
    query_box query;
    search_bound inner, outer; /* A match contains the one and lies within the other. */
    /* If not NULL, the bound that each match takes the place of. Only the last match is kept. */
    search_bound *closing;
    indexed_box *found;
    size_t count, limit;
    size_t seen, effort; /* In boxes. */
} box_search;

static search_bound bound_of(query_box box)
{
    return (search_bound){true, box, box_mask(box)};
}

static bool may_contain(const box_node *node, query_box inner)
{
    uint32_t usable = 0;
    for (uint32_t i = 0; i < inner.count; i++)
        usable += (node->any_mask & attribute_bit(inner.items[i].attribute)) != 0;
    if (usable < node->least_conditions)
        return false;
    for (uint32_t i = 0, j = 0; i < node->extent_count; i++) {
        const box_extent *extent = &node->extents[i];
        while (j < inner.count && inner.items[j].attribute < extent->attribute)
            j++;
        if (j == inner.count || inner.items[j].attribute != extent->attribute ||
            !extent_may_contain(extent, inner.items[j]))
            return false;
    }
    if (node->least_last == 0 || node->extent_count > 0)
        return true;
    /* A containing box's last attribute is one of the inner box's. */
    const uint32_t place = box_place(inner, node->least_last - 1);
    return place < inner.count && inner.items[place].attribute < node->greatest_last;
}

static bool may_overlap(const box_node *node, query_box box)
{
    for (uint32_t i = 0; i < node->extent_count; i++) {
        const condition *range = box_find(box, node->extents[i].attribute);
        if (range && !extent_may_overlap(&node->extents[i], *range))
            return false;
    }
    return true;
}

static bool may_lie_within(const box_node *node, const search_bound *outer)
{
    if (outer->mask & ~node->any_mask || box_last(outer->box) > node->greatest_last)
        return false;
    /* A match names the outer box's attributes, and those that all boxes here name. */
    uint32_t conditions = outer->box.count;
    for (uint32_t i = 0; i < node->extent_count; i++) {
        const box_extent *extent = &node->extents[i];
        const condition *range = box_find(outer->box, extent->attribute);
        if (!range)
            conditions++;
        else if (!extent_may_overlap(extent, *range) || !extent_may_lie_within(extent, *range))
            return false;
    }
    return conditions <= node->greatest_conditions;
}

static bool may_match(const box_search *search, const box_node *node)
{
    if (search->relation == BOX_OVERLAPPING)
        return may_overlap(node, search->query);
    return (!search->outer.given || may_lie_within(node, &search->outer)) &&
           (!search->inner.given || may_contain(node, search->inner.box));
}

static bool mask_fits(const box_search *search, uint64_t mask)
{
    return !(search->inner.given && mask & ~search->inner.mask) && !(search->outer.mask & ~mask);
}

static bool matches(const box_search *search, const box_slot *slot)
{
    const search_bound *inner = &search->inner;
    const search_bound *outer = &search->outer;
    if (search->relation == BOX_OVERLAPPING)
        return box_overlaps(slot->entry.box, search->query);
    return (!inner->given || box_contains(slot->entry.box, inner->box)) &&
           (!outer->given || box_contains(outer->box, slot->entry.box));
}

static void search_leaf(box_search *search, const box_node *leaf)
{
    for (size_t i = 0; i < leaf->slots.count; i++)
        if (mask_fits(search, leaf->slots.items[i].mask))
            __builtin_prefetch(leaf->slots.items[i].entry.box.items);
    for (size_t i = 0; i < leaf->slots.count && search->count < search->limit; i++) {
        const box_slot *slot = &leaf->slots.items[i];
        if (!mask_fits(search, slot->mask) || !matches(search, slot))
            continue;
        search->found[search->count] = slot->entry;
        if (search->closing)
            *search->closing = (search_bound){true, slot->entry.box, slot->mask};
        else
            search->count++;
    }
}

static bool is_over(const box_search *search)
{
    return search->count == search->limit || (search->count && search->seen > search->effort);
}

static void search_node(box_search *search, const box_node *node)
{
    static const box_side widest_first[2][SIDES] = {{SIDE_UNNAMED, SIDE_BELOW, SIDE_ABOVE},
                                                    {SIDE_UNNAMED, SIDE_ABOVE, SIDE_BELOW}};
    if (!node || is_over(search) || !may_match(search, node))
        return;
    if (node->split.key == SPLIT_NONE) {
        search_leaf(search, node);
        search->seen += node->slots.count;
        return;
    }
    /* Of the containing boxes the narrow ones are nearest to the query; of the others, the wide. */
    const box_side *order = widest_first[node->split.key == SPLIT_HIGH_END];
    for (uint32_t i = 0; i < SIDES; i++) {
        if (node->child[i]) {
            __builtin_prefetch(node->child[i]);
            __builtin_prefetch(node->child[i]->extents + 1);
        }
    }
    for (uint32_t i = 0; i < SIDES; i++)
        search_node(search,
                    node->child[order[search->relation == BOX_CONTAINING ? SIDES - 1 - i : i]]);
}

static box_search start_search(box_relation relation, query_box query, indexed_box *found,
                               size_t limit)
{
    box_search search = {
        .relation = relation, .query = query, .found = found, .limit = limit, .effort = SIZE_MAX};
    if (relation == BOX_CONTAINING)
        search.inner = bound_of(query);
    else if (relation == BOX_CONTAINED)
        search.outer = bound_of(query);
    return search;
}

size_t box_index_find(const box_index *index, box_relation relation, query_box query,
                      indexed_box *found, size_t limit)
{
    box_search search = start_search(relation, query, found, limit);
    search_node(&search, index->root);
    return search.count;
}

size_t box_index_some_overlapping(const box_index *index, query_box query, size_t effort,
                                  indexed_box *found, size_t limit, bool *complete)
{
    box_search search = start_search(BOX_OVERLAPPING, query, found, limit);
    search.effort = effort;
    search_node(&search, index->root);
    *complete = !is_over(&search);
    return search.count;
}

/* One pass is enough: the bounds only close in, so what was skipped stays out of them. */
indexed_box box_index_nearest(const box_index *index, box_relation relation, query_box query,
                              indexed_box start)
{
    indexed_box nearest = start;
    box_search search = start_search(relation, query, &nearest, 1);
    search.closing = relation == BOX_CONTAINING ? &search.outer : &search.inner;
    *search.closing = bound_of(start.box);
    search_node(&search, index->root);
    return nearest;
}
