/* Each container is driven at random beside a plain array that does the same slowly. */
#include "support.h"

#include <stdio.h>

#include "base/array.h"
#include "base/heap.h"
#include "base/map.h"
#include "base/random.h"
#include "base/runtime.h"

#define IDS 300

TEST(the_heap_always_offers_the_lowest)
{
    mine_error error;
    id_heap heap;
    gsl_rng *random = random_new(1, 0, &error);
    SUCCEEDS(heap_init(&heap, IDS, &error) && random);
    double key[IDS] = {0}; /* 0 while absent. */
    uint32_t tie[IDS];
    for (uint32_t step = 0; step < 20000; step++) {
        const uint32_t id = random_below(random, IDS);
        assert_int_equal(heap_has(&heap, id), key[id] != 0);
        if (key[id] != 0 && step % 3 == 0) {
            heap_remove(&heap, id);
            key[id] = 0;
            continue;
        }
        key[id] = 1 + random_below(random, 20);
        tie[id] = step;
        heap_set(&heap, id, key[id], step);
        uint32_t lowest = id;
        for (uint32_t i = 0; i < IDS; i++)
            if (key[i] != 0 &&
                (key[i] < key[lowest] || (key[i] == key[lowest] && tie[i] < tie[lowest])))
                lowest = i;
        assert_int_equal(heap.entries[0].id, lowest);
        if (step % 5 == 0)
            key[heap_pop(&heap).id] = 0;
    }
    heap_clear(&heap);
    free(random);
}

TEST(the_map_finds_what_was_added_and_not_removed)
{
    mine_error error;
    id_map map = {0};
    gsl_rng *random = random_new(2, 0, &error);
    uint32_t *expected = new_ids(IDS, &error);
    SUCCEEDS(random && expected);
    for (uint32_t step = 0; step < 50000; step++) {
        const uint32_t key = random_below(random, IDS);
        assert_int_equal(id_map_find(&map, key), expected[key]);
        if (step % 3 == 0) {
            id_map_remove(&map, key);
            expected[key] = MINE_NONE;
        } else {
            expected[key] = MIN(expected[key], step);
            assert_int_equal(id_map_add(&map, key, step, &error), expected[key]);
        }
    }
    id_map_clear(&map);
    free(expected);
    free(random);
}

TEST(strings_keep_their_ids_and_places_as_the_set_grows)
{
    mine_error error;
    mine_strings *strings = mine_strings_new(&error);
    SUCCEEDS(strings);
    assert_int_equal(mine_strings_add(strings, mine_text_of(""), &error), 0);
    const char *first = mine_strings_get(strings, 0).data;
    for (int round = 0; round < 2; round++) {
        for (uint32_t i = 1; i < 50000; i++) {
            char name[20];
            snprintf(name, sizeof name, "/page/%u", i);
            assert_int_equal(mine_strings_find(strings, mine_text_of(name)), round ? i : MINE_NONE);
            assert_int_equal(mine_strings_add(strings, mine_text_of(name), &error), i);
            assert_text(mine_strings_get(strings, i), name);
        }
    }
    assert_ptr_equal(mine_strings_get(strings, 0).data, first);
    mine_strings_free(strings);
}

TEST(an_impossible_allocation_is_an_error)
{
    mine_error error;
    assert_null(NEW(uint64_t, SIZE_MAX / 4, &error));
    assert_int_equal(error.status, MINE_NO_MEMORY);
}

static void count_run(void *job, size_t task, uint32_t worker)
{
    ((uint32_t *)job)[task] += worker < 3;
}

TEST(every_task_runs_once)
{
    uint32_t runs[IDS] = {0};
    parallel_for(&(mine_runtime){.threads = 3}, IDS, count_run, runs);
    for (size_t task = 0; task < IDS; task++)
        assert_int_equal(runs[task], 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_heap_always_offers_the_lowest),
        cmocka_unit_test(the_map_finds_what_was_added_and_not_removed),
        cmocka_unit_test(strings_keep_their_ids_and_places_as_the_set_grows),
        cmocka_unit_test(an_impossible_allocation_is_an_error),
        cmocka_unit_test(every_task_runs_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
