#include "query/naturalize.h"

#include <math.h>

typedef struct {
    comparison closed, strict;
    double outward;
} range_end;

static const range_end low_end = {IS_AT_LEAST, IS_ABOVE, -INFINITY};
static const range_end high_end = {IS_AT_MOST, IS_BELOW, INFINITY};

/* The nearest bound at or beyond `bound` that the source can take; `edge` is no bound at all. */
static double native_bound(const query_attribute *attribute, range_end end, double bound,
                           double edge)
{
    const unsigned both = end.closed | end.strict;
    const unsigned usable = attribute->operators & both;
    if (bound == edge || !usable)
        return edge;
    /* Among whole values, x > 2 is x >= 3. */
    if (attribute->type != VALUE_NUMBER || usable == both)
        return bound;
    const double excluded = attribute_excluded(attribute, bound, end.outward);
    if (isnan(excluded))
        return usable == end.closed ? bound : edge;
    return usable == end.strict ? bound : excluded;
}

/* The smallest range around `range` that one request can ask for. */
static condition native_range(const query_attribute *attribute, condition range)
{
    if (range.low == range.high && attribute->operators & IS_EQUAL)
        return range;
    return (condition){range.attribute,
                       native_bound(attribute, low_end, range.low, attribute->lowest),
                       native_bound(attribute, high_end, range.high, attribute->highest)};
}

/* Whether a request can leave the attribute free, be it by a wildcard or a bound at the edge. */
static bool may_be_free(const query_attribute *attribute)
{
    return !attribute->mandatory || attribute->wildcard.data ||
           (isfinite(attribute->lowest) && attribute->operators & (IS_AT_LEAST | IS_ABOVE)) ||
           (isfinite(attribute->highest) && attribute->operators & (IS_AT_MOST | IS_BELOW));
}

/* Tries the query as it is, then specialization, which fetches nothing in vain, then
 * generalization. */
static bool fit_range(const query_source *source, condition range, native_plan *plan,
                      mine_error *error)
{
    const query_attribute *attribute = &source->attributes.items[range.attribute];
    const condition native = native_range(attribute, range);
    const bool is_free = condition_contains(native, attribute_domain(attribute));
    const bool is_allowed = !is_free || may_be_free(attribute);
    if (is_allowed && condition_contains(range, native))
        return is_free || box_restrict(&plan->box, native, error);

    const double parts = plan->parts * attribute_count(attribute, range);
    if (attribute->operators & IS_EQUAL && parts <= source->subqueries) {
        plan->steps |= NATIVE_SPECIALIZED;
        plan->parts = (uint32_t)parts;
        return ARRAY_PUSH(&plan->stepped, range.attribute, error) &&
               box_restrict(&plan->box, range, error);
    }
    plan->steps |= is_allowed && !attribute->hidden ? NATIVE_GENERALIZED : NATIVE_IMPOSSIBLE;
    return is_free || box_restrict(&plan->box, native, error);
}

bool native_plan_keep(native_plan *plan, query_box query, mine_error *error)
{
    plan->steps = 0;
    plan->stepped.count = 0;
    plan->parts = 1;
    return box_assign(&plan->box, query, error);
}

bool naturalize(const query_source *source, query_box query, native_plan *plan, mine_error *error)
{
    if (!native_plan_keep(plan, (query_box){NULL, 0}, error))
        return false;
    /* Mandatory attributes come first: they have no other way if the subqueries run out. */
    for (size_t i = 0; i < source->mandatory.count; i++) {
        const query_attribute *attribute = &source->attributes.items[source->mandatory.items[i]];
        const condition *given = box_find(query, attribute->id);
        if (!fit_range(source, given ? *given : attribute_domain(attribute), plan, error))
            return false;
    }
    for (uint32_t i = 0; i < query.count; i++)
        if (!source->attributes.items[query.items[i].attribute].mandatory &&
            !fit_range(source, query.items[i], plan, error))
            return false;
    if (!(plan->steps & NATIVE_IMPOSSIBLE))
        return true;
    const bool ok = native_plan_keep(plan, query, error);
    plan->steps = NATIVE_IMPOSSIBLE;
    return ok;
}

bool native_plan_part(const native_plan *plan, uint32_t part, box_builder *box, mine_error *error)
{
    if (!box_assign(box, box_of(&plan->box), error))
        return false;
    for (size_t i = 0; i < plan->stepped.count; i++) {
        condition *range = &box->items[box_place(box_of(box), plan->stepped.items[i])];
        const uint32_t count = (uint32_t)(range->high - range->low) + 1;
        range->low = range->high = range->low + part % count;
        part /= count;
    }
    return true;
}

void native_plan_clear(native_plan *plan)
{
    free(plan->box.items);
    free(plan->stepped.items);
    *plan = (native_plan){0};
}
