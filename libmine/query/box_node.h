/* The tree behind box_index. It is a k-d tree (Bentley) over the ends of the intervals, with a
 * third branch for boxes that do not name the attribute. Each node sums up what lies below it, as
 * in an R-tree, and a search skips the nodes whose summary rules a match out. */
#ifndef QUERY_BOX_NODE_H
#define QUERY_BOX_NODE_H

#include "query/box_index.h"

/* Where the ends of some boxes' intervals on one attribute lie. */
typedef struct {
    uint32_t attribute;
    double least_low, greatest_low, least_high, greatest_high;
} box_extent;

typedef struct {
    enum {
        SPLIT_NONE,
        SPLIT_LOW_END,
        SPLIT_HIGH_END,
        SPLIT_LAST_ATTRIBUTE /* For boxes that have hardly an attribute in common. */
    } key;
    uint32_t attribute;
    double threshold;
} box_split;

typedef enum {
    SIDE_UNNAMED,
    SIDE_BELOW,
    SIDE_ABOVE,
    SIDES
} box_side;

typedef struct {
    indexed_box entry;
    uint64_t mask;
} box_slot;

/* Never empty. Removals leave the summary wider than it need be, until the next rebuild. */
typedef struct box_node {
    uint64_t any_mask;                  /* The union of the boxes' masks. */
    uint32_t least_last, greatest_last; /* Of box_last. */
    uint32_t least_conditions, greatest_conditions;
    uint32_t count;
    uint32_t built, added; /* The boxes that it was built from, and those added since. */
    uint32_t extent_count;
    box_split split;
    union {
        struct box_node *child[SIDES];
        ARRAY(box_slot) slots; /* With SPLIT_NONE. */
    };
    box_extent extents[]; /* For the attributes that every box names, in order. */
} box_node;

/* The splits above a node, nearest first. */
typedef struct box_path {
    box_split split;
    const struct box_path *up;
} box_path;

/* One more than the box's last attribute, or 0. */
static inline uint32_t box_last(query_box box)
{
    return box.count ? box.items[box.count - 1].attribute + 1 : 0;
}

static inline box_extent extent_of(condition range)
{
    return (box_extent){range.attribute, range.low, range.low, range.high, range.high};
}

static inline void extent_widen(box_extent *extent, condition range)
{
    extent->least_low = MIN(extent->least_low, range.low);
    extent->greatest_low = MAX(extent->greatest_low, range.low);
    extent->least_high = MIN(extent->least_high, range.high);
    extent->greatest_high = MAX(extent->greatest_high, range.high);
}

static inline bool extent_may_contain(const box_extent *extent, condition range)
{
    return extent->least_low <= range.low && range.high <= extent->greatest_high;
}

static inline bool extent_may_lie_within(const box_extent *extent, condition range)
{
    return range.low <= extent->greatest_low && extent->least_high <= range.high;
}

static inline bool extent_may_overlap(const box_extent *extent, condition range)
{
    return extent->least_low <= range.high && range.low <= extent->greatest_high;
}

box_side box_split_side(box_split split, query_box box);
/* Returns a split that parts the boxes, or SPLIT_NONE if it finds none. */
box_split box_split_choose(const box_slot *slots, size_t count, const box_path *path);

#endif
