/* A conjunction of predicates is a box: one closed interval for each attribute that it names.
 * Every value is a double (see attribute.h), and a strict bound is its closed neighbour. */
#ifndef QUERY_BOX_H
#define QUERY_BOX_H

#include "base/array.h"

typedef struct {
    uint32_t attribute;
    double low, high;
} condition;

/* In order of attribute. No condition admits its attribute's whole domain, so that a box lies
 * within another only if it names all of the other's attributes. */
typedef struct {
    const condition *items;
    uint32_t count;
} query_box;

typedef ARRAY(condition) box_builder;

static inline query_box box_of(const box_builder *builder)
{
    return (query_box){builder->items, (uint32_t)builder->count};
}

static inline bool condition_admits(condition range, double value)
{
    return range.low <= value && value <= range.high;
}

static inline bool condition_contains(condition outer, condition inner)
{
    return outer.low <= inner.low && inner.high <= outer.high;
}

/* The bits of box_mask that stand for attributes. */
#define ATTRIBUTE_BITS 16

static inline uint64_t attribute_bit(uint32_t attribute)
{
    return UINT64_C(1) << (attribute % ATTRIBUTE_BITS);
}

/* The place of the first condition on `attribute` or a later one. */
uint32_t box_place(query_box box, uint32_t attribute);
/* NULL if the box does not name the attribute. */
const condition *box_find(query_box box, uint32_t attribute);

bool box_is_empty(query_box box);
bool box_equal(query_box a, query_box b);
/* These two take boxes that are not empty. */
bool box_contains(query_box outer, query_box inner);
bool box_overlaps(query_box a, query_box b);

/* A Bloom filter of the attributes named and the equalities. A box has all the bits of any box that
 * contains it. */
uint64_t box_mask(query_box box);
uint64_t box_hash(query_box box, uint64_t seed);

bool box_assign(box_builder *builder, query_box box, mine_error *error);
/* Adds the predicate to the conjunction, which may become empty. */
bool box_restrict(box_builder *builder, condition range, mine_error *error);
bool box_intersect(box_builder *builder, query_box box, mine_error *error);

#endif
