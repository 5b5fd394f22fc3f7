/* Choosing a node's split. Views are past queries, so a sample of the boxes also stands for the
 * searches to come: the best split is the one that lets those skip the most. */
#include <math.h>

#include "base/map.h"
#include "query/box_node.h"

#define SAMPLE_LIMIT 32
#define CANDIDATE_LIMIT 24
/* A split is worth so much less for each ancestor with the same key. Equally good keys then take
 * turns, which serves searches that name only some of them. */
#define REPEAT_DISCOUNT 0.965

typedef struct {
    query_box boxes[SAMPLE_LIMIT];
    uint32_t count;
} box_sample;

/* What the split looks at. False if the box has no such thing. */
static bool split_range(box_split split, query_box box, condition *range)
{
    if (split.key == SPLIT_LAST_ATTRIBUTE) {
        *range = (condition){.low = box_last(box), .high = box_last(box)};
        return box.count > 0;
    }
    const condition *found = box_find(box, split.attribute);
    if (found)
        *range = *found;
    return found != NULL;
}

static double split_key(box_split split, condition range)
{
    return split.key == SPLIT_HIGH_END ? range.high : range.low;
}

static box_side side_of_range(box_split split, condition range)
{
    return split_key(split, range) < split.threshold ? SIDE_BELOW : SIDE_ABOVE;
}

box_side box_split_side(box_split split, query_box box)
{
    condition range;
    return split_range(split, box, &range) ? side_of_range(split, range) : SIDE_UNNAMED;
}

/* The key nearest to the median that has a smaller one before it. */
static double middle_key(box_split split, const condition *ranges, uint32_t count)
{
    double keys[SAMPLE_LIMIT];
    for (uint32_t i = 0; i < count; i++) {
        const double key = split_key(split, ranges[i]);
        uint32_t place = i;
        for (; place > 0 && keys[place - 1] > key; place--)
            keys[place] = keys[place - 1];
        keys[place] = key;
    }
    double threshold = -INFINITY;
    uint32_t best_balance = 0;
    for (uint32_t i = 1; i < count; i++) {
        if (keys[i - 1] < keys[i] && MIN(i, count - i) > best_balance) {
            best_balance = MIN(i, count - i);
            threshold = keys[i];
        }
    }
    return threshold;
}

/* Sets the threshold, and returns the share of the sample that the searches for what contains a
 * sampled box, and for what it contains, could skip. It is 0 if nothing is parted. */
static double place_split(box_split *split, const box_sample *sample)
{
    condition ranges[SAMPLE_LIMIT];
    uint32_t named = 0;
    for (uint32_t i = 0; i < sample->count; i++)
        named += split_range(*split, sample->boxes[i], &ranges[named]);
    split->threshold = middle_key(*split, ranges, named);

    uint32_t size[SIDES] = {[SIDE_UNNAMED] = sample->count - named};
    box_extent extent[SIDES] = {{0}};
    for (uint32_t i = 0; i < named; i++) {
        const box_side side = side_of_range(*split, ranges[i]);
        if (size[side]++ == 0)
            extent[side] = extent_of(ranges[i]);
        extent_widen(&extent[side], ranges[i]);
    }
    if (MAX(size[SIDE_UNNAMED], size[SIDE_ABOVE]) == sample->count)
        return 0;

    uint32_t visits = size[SIDE_UNNAMED] * (2 * sample->count + named);
    for (uint32_t i = 0; i < named; i++) {
        for (box_side side = SIDE_BELOW; side < SIDES; side++) {
            visits += size[side] * extent_may_contain(&extent[side], ranges[i]);
            visits += size[side] * (split->key == SPLIT_LAST_ATTRIBUTE ||
                                    extent_may_lie_within(&extent[side], ranges[i]));
        }
    }
    return 1 - visits / (2.0 * sample->count * sample->count);
}

static double repeat_discount(box_split split, const box_path *path)
{
    double discount = 1;
    for (; path; path = path->up)
        if (path->split.key == split.key && path->split.attribute == split.attribute)
            discount *= REPEAT_DISCOUNT;
    return discount;
}

typedef struct {
    box_split splits[CANDIDATE_LIMIT];
    uint32_t count;
} split_list;

static void offer_split(split_list *list, box_split split)
{
    for (uint32_t i = 0; i < list->count; i++)
        if (list->splits[i].key == split.key && list->splits[i].attribute == split.attribute)
            return;
    if (list->count < CANDIDATE_LIMIT)
        list->splits[list->count++] = split;
}

static void offer_differences(split_list *list, query_box box, query_box other)
{
    for (uint32_t i = 0; i < box.count && list->count < CANDIDATE_LIMIT; i++) {
        const condition range = box.items[i];
        const condition *twin = box_find(other, range.attribute);
        if (!twin || twin->low != range.low)
            offer_split(list, (box_split){.key = SPLIT_LOW_END, .attribute = range.attribute});
        if (range.low < range.high && (!twin || twin->high != range.high))
            offer_split(list, (box_split){.key = SPLIT_HIGH_END, .attribute = range.attribute});
    }
}

box_split box_split_choose(const box_slot *slots, size_t count, const box_path *path)
{
    /* One box from each stretch, at an uneven place, so that no period in the input shows. */
    box_sample sample = {.count = (uint32_t)MIN(count, SAMPLE_LIMIT)};
    for (uint32_t i = 0; i < sample.count; i++) {
        const size_t offset = mix_bits(count + i) % (count / sample.count);
        sample.boxes[i] = slots[count * i / sample.count + offset].entry.box;
    }
    split_list list = {.splits = {{.key = SPLIT_LAST_ATTRIBUTE}}, .count = 1};
    for (uint32_t i = 0; i < sample.count; i++)
        offer_differences(&list, sample.boxes[i], sample.boxes[(i + 1) % sample.count]);

    box_split best = {.key = SPLIT_NONE};
    double best_gain = 0;
    for (uint32_t i = list.count; i-- > 0;) {
        box_split split = list.splits[i];
        const double gain = place_split(&split, &sample) * repeat_discount(split, path);
        if (gain > best_gain) {
            best_gain = gain;
            best = split;
        }
    }
    return best;
}
