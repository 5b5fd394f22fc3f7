/* The index against a scan of all boxes, each taken as the set of points that it admits. */
#include "support.h"

#include "base/random.h"
#include "query/box_node.h"

#define ATTRIBUTES 4
#define VALUES 4 /* Boxes use these; the domain has one more, so that none covers it. */
#define POINTS 625
#define BOXES 600

typedef struct {
    condition conditions[ATTRIBUTES];
    query_box box;
    bool admits[POINTS];
    bool indexed;
} test_box;

static void draw_box(const gsl_rng *random, test_box *drawn)
{
    uint32_t count = 0;
    for (uint32_t attribute = 0; attribute < ATTRIBUTES; attribute++) {
        const uint32_t low = random_below(random, VALUES);
        const uint32_t high = attribute % 2 ? low : low + random_below(random, VALUES - low);
        /* Attributes 32 apart share a bit of the masks. */
        if (random_below(random, 4))
            drawn->conditions[count++] = (condition){attribute * 32, low, high};
    }
    drawn->box = (query_box){drawn->conditions, count};
    static const uint32_t weights[ATTRIBUTES] = {1, 5, 25, 125};
    for (uint32_t point = 0; point < POINTS; point++) {
        drawn->admits[point] = true;
        for (uint32_t i = 0; i < count; i++) {
            const condition range = drawn->conditions[i];
            const uint32_t value = point / weights[range.attribute / 32] % (VALUES + 1);
            drawn->admits[point] &= range.low <= value && value <= range.high;
        }
    }
}

static bool relates(box_relation relation, const test_box *view, const test_box *query)
{
    for (uint32_t point = 0; point < POINTS; point++) {
        const bool in_view = view->admits[point];
        const bool in_query = query->admits[point];
        if (relation == BOX_OVERLAPPING && in_view && in_query)
            return true;
        if (in_view != in_query && relation == (in_query ? BOX_CONTAINING : BOX_CONTAINED))
            return false;
    }
    return relation != BOX_OVERLAPPING;
}

static void check_search(const box_index *index, const test_box *boxes, const test_box *query,
                         box_relation relation)
{
    indexed_box found[BOXES];
    bool listed[BOXES] = {false};
    const size_t count = box_index_find(index, relation, query->box, found, BOXES);
    for (size_t i = 0; i < count; i++) {
        assert_false(listed[found[i].id]);
        listed[found[i].id] = true;
    }
    for (uint32_t id = 0; id < BOXES; id++)
        assert_int_equal(listed[id], boxes[id].indexed && relates(relation, &boxes[id], query));
    if (count == 0 || relation == BOX_OVERLAPPING)
        return;
    const uint32_t nearest = box_index_nearest(index, relation, query->box, found[count - 1]).id;
    assert_true(listed[nearest]);
    for (uint32_t id = 0; id < BOXES; id++)
        if (listed[id] && relates(relation, &boxes[nearest], &boxes[id]))
            assert_true(relates(relation, &boxes[id], &boxes[nearest]));
}

TEST(searches_agree_with_brute_force_as_boxes_come_and_go)
{
    mine_error error;
    gsl_rng *random = random_new(1, 0, &error);
    test_box *boxes = NEW(test_box, BOXES, &error);
    SUCCEEDS(random && boxes);
    box_index index = {0};
    for (uint32_t step = 0; step < 12000; step++) {
        const uint32_t id = random_below(random, BOXES);
        test_box *box = &boxes[id];
        const bool draining = step / 3000 == 2;
        if (box->indexed)
            box_index_remove(&index, (indexed_box){box->box, id});
        box->indexed = !draining && random_below(random, 5);
        draw_box(random, box);
        if (step % 10 == 0) {
            const bool indexed = box->indexed;
            box->indexed = false;
            for (box_relation relation = 0; relation <= BOX_OVERLAPPING; relation++)
                check_search(&index, boxes, box, relation);
            box->indexed = indexed;
        }
        if (box->indexed)
            SUCCEEDS(box_index_add(&index, (indexed_box){box->box, id}, &error));
    }
    box_index_clear(&index);
    free(boxes);
    free(random);
}

/* The most boxes and branches that lie on one way down. */
static size_t longest_descent(const box_node *node)
{
    if (!node)
        return 0;
    if (node->split.key == SPLIT_NONE)
        return node->slots.count;
    size_t longest = 0;
    for (box_side side = 0; side < SIDES; side++) {
        const size_t below = longest_descent(node->child[side]);
        longest = MAX(longest, below);
    }
    return longest + 1;
}

static void check_balance(condition (*make)(uint32_t number))
{
    const uint32_t count = 20000;
    mine_error error;
    condition *conditions = NEW(condition, count, &error);
    SUCCEEDS(conditions);
    box_index index = {0};
    for (uint32_t id = 0; id < count; id++) {
        conditions[id] = make(id);
        SUCCEEDS(box_index_add(&index, (indexed_box){{&conditions[id], 1}, id}, &error));
    }
    assert_in_range(longest_descent(index.root), 1, 80);
    for (uint32_t id = 0; id < count; id += 97) {
        indexed_box found;
        const query_box query = {&conditions[id], 1};
        assert_int_equal(box_index_find(&index, BOX_CONTAINING, query, &found, 1), 1);
        assert_int_equal(box_index_nearest(&index, BOX_CONTAINING, query, found).id, id);
    }
    box_index_clear(&index);
    free(conditions);
}

static condition rising_value(uint32_t number)
{
    return (condition){0, number, number};
}

static condition nested_range(uint32_t number)
{
    return (condition){0, -(double)number, number};
}

static condition own_attribute(uint32_t number)
{
    return (condition){number, 1, 1};
}

TEST(the_tree_stays_shallow_in_awkward_orders)
{
    check_balance(rising_value);
    check_balance(nested_range);
    check_balance(own_attribute);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(searches_agree_with_brute_force_as_boxes_come_and_go),
        cmocka_unit_test(the_tree_stays_shallow_in_awkward_orders),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
