#include "query/box.h"

#include <string.h>

#include "base/map.h"

uint32_t box_place(query_box box, uint32_t attribute)
{
    uint32_t low = 0;
    for (uint32_t high = box.count; low < high;) {
        const uint32_t middle = low + (high - low) / 2;
        if (box.items[middle].attribute < attribute)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const condition *box_find(query_box box, uint32_t attribute)
{
    const uint32_t place = box_place(box, attribute);
    return place < box.count && box.items[place].attribute == attribute ? &box.items[place] : NULL;
}

bool box_is_empty(query_box box)
{
    for (uint32_t i = 0; i < box.count; i++)
        if (box.items[i].low > box.items[i].high)
            return true;
    return false;
}

bool box_equal(query_box a, query_box b)
{
    return a.count == b.count && box_contains(a, b) && box_contains(b, a);
}

bool box_contains(query_box outer, query_box inner)
{
    for (uint32_t i = 0, j = 0; i < outer.count; i++) {
        while (j < inner.count && inner.items[j].attribute < outer.items[i].attribute)
            j++;
        if (j == inner.count || inner.items[j].attribute != outer.items[i].attribute ||
            !condition_contains(outer.items[i], inner.items[j]))
            return false;
    }
    return true;
}

bool box_overlaps(query_box a, query_box b)
{
    for (uint32_t i = 0, j = 0; i < a.count && j < b.count;) {
        const condition left = a.items[i];
        const condition right = b.items[j];
        if (left.attribute == right.attribute && (left.high < right.low || right.high < left.low))
            return false;
        i += left.attribute <= right.attribute;
        j += right.attribute <= left.attribute;
    }
    return true;
}

static uint64_t bits_of(double value)
{
    const double canonical = value + 0.0; /* Turns -0 into 0. */
    uint64_t bits;
    memcpy(&bits, &canonical, sizeof bits);
    return bits;
}

uint64_t box_mask(query_box box)
{
    uint64_t mask = 0;
    for (uint32_t i = 0; i < box.count; i++) {
        const condition range = box.items[i];
        mask |= attribute_bit(range.attribute);
        if (range.low == range.high) {
            const uint64_t hash = mix_bits(bits_of(range.low) + range.attribute);
            mask |= UINT64_C(1) << (ATTRIBUTE_BITS + hash % (64 - ATTRIBUTE_BITS));
        }
    }
    return mask;
}

uint64_t box_hash(query_box box, uint64_t seed)
{
    uint64_t hash = mix_bits(seed);
    for (uint32_t i = 0; i < box.count; i++) {
        hash = mix_bits(hash + box.items[i].attribute + 1);
        hash = mix_bits(hash ^ bits_of(box.items[i].low));
        hash = mix_bits(hash ^ bits_of(box.items[i].high));
    }
    return hash;
}

bool box_assign(box_builder *builder, query_box box, mine_error *error)
{
    builder->count = 0;
    return box_intersect(builder, box, error);
}

bool box_restrict(box_builder *builder, condition range, mine_error *error)
{
    const size_t place = box_place(box_of(builder), range.attribute);
    if (place < builder->count && builder->items[place].attribute == range.attribute) {
        condition *held = &builder->items[place];
        held->low = MAX(held->low, range.low);
        held->high = MIN(held->high, range.high);
        return true;
    }
    if (!ARRAY_PUSH(builder, range, error))
        return false;
    memmove(&builder->items[place + 1], &builder->items[place],
            (builder->count - 1 - place) * sizeof range);
    builder->items[place] = range;
    return true;
}

bool box_intersect(box_builder *builder, query_box box, mine_error *error)
{
    for (uint32_t i = 0; i < box.count; i++)
        if (!box_restrict(builder, box.items[i], error))
            return false;
    return true;
}
