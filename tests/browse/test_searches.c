#include "browse/graph.h"
#include "support.h"

static mine_error error;

static mine_workload *generate(uint32_t graph, uint32_t query_size, uint32_t sessions)
{
    mine_search_options options = mine_search_defaults();
    options.graph = graph;
    options.query_size = query_size;
    options.sessions = sessions;
    mine_workload *workload = mine_workload_of_searches(&options, &error);
    SUCCEEDS(workload);
    return workload;
}

static uint32_t length_of(index_range range)
{
    return range.end - range.first;
}

static mine_waits run(const mine_workload *workload, const char *fetch, mine_time think)
{
    mine_scenario scenario = mine_scenario_defaults();
    scenario.think = think;
    scenario.link_think = 0;
    mine_waits waits;
    SUCCEEDS(mine_parse_fetch(mine_text_of(fetch), &scenario.fetch, &error) &&
             mine_browse(workload, &scenario, 1, &waits, NULL, &error));
    return waits;
}

/* One session, cut off after its first `views`. */
static mine_workload *opening(uint32_t query_size, uint32_t views)
{
    mine_workload *workload = generate(MINE_GRAPH_WORM, query_size, 1);
    REQUIRE(workload->views.count > views);
    workload->view_objects.count = workload->views.items[views].first_object;
    workload->view_menus.count = workload->views.items[views].first_menu;
    workload->views.count = views;
    workload_last_view(workload)->ends_session = true;
    return workload;
}

TEST(the_worm_graph_has_the_published_fan_outs)
{
    mine_workload *workload = generate(MINE_GRAPH_WORM, 20, 1);
    uint32_t nodes_with[31] = {0};
    for (uint32_t node = 0; node < WORM_NODES; node++) {
        const index_range links = workload_menu_links(workload, node);
        REQUIRE(length_of(links) <= 30);
        nodes_with[length_of(links)]++;
        for (uint32_t i = links.first; i < links.end; i++) {
            assert_int_not_equal(workload->links.items[i].page, node);
            for (uint32_t j = links.first; j < i; j++)
                assert_int_not_equal(workload->links.items[i].page, workload->links.items[j].page);
        }
    }
    const uint32_t published[] = {270, 382, 240, 117, 71, 47, 41, 33, 22, 18, 8};
    assert_memory_equal(nodes_with, published, sizeof published);
    assert_true(nodes_with[30] >= 1);
    assert_int_equal(workload_menu_links(workload, WORM_NODES - 1).end, 3076);
    mine_workload_free(workload);
}

TEST(the_random_graph_is_a_tree_whose_paths_are_at_least_five_long)
{
    mine_workload *workload = generate(MINE_GRAPH_RANDOM, 20, 1);
    static uint32_t depth[TREE_NODES];
    for (uint32_t node = 0; node < TREE_NODES; node++) {
        const index_range links = workload_menu_links(workload, node);
        assert_true(node == 0 || depth[node] > 0);
        assert_in_range(length_of(links), depth[node] < 5, 5);
        for (uint32_t i = links.first; i < links.end; i++) {
            assert_int_equal(depth[workload->links.items[i].page], 0);
            depth[workload->links.items[i].page] = depth[node] + 1;
        }
    }
    mine_workload_free(workload);
}

/* Over the WAN: 125 ms a request, 16 ms a seek, and 30 bytes a millisecond. */
TEST(a_result_set_comes_singly_by_page_or_whole)
{
    mine_workload *workload = opening(200, 1);
    const struct {
        const char *fetch;
        double wait;
        uint64_t fetched, wasted;
    } cases[] = {
        {"demand:results=single", 20 * (125 + 16 + 125 / 30.0), 2500, 0},
        {"demand:results=page", 125 + 16 * (1 + 19 * 0.9) + 2500 / 30.0, 2500, 0},
        {"demand:results=all", 125 + 16 * (1 + 199 * 0.9) + 25000 / 30.0, 25000, 22500},
        {"demand:results=page:part=contents", 125 + 16 * 20 + 50000 / 30.0, 50000, 0},
        {"lookahead:part=contents", 125 + 16 * 200 + 500000 / 30.0, 500000, 450000},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const mine_waits waits = run(workload, cases[i].fetch, 0);
        assert_near(waits.mean_wait, cases[i].wait, 0.01);
        assert_int_equal(waits.fetched_bytes, cases[i].fetched);
        assert_int_equal(waits.wasted_bytes, cases[i].wasted);
    }
    mine_workload_free(workload);
}

TEST(enough_think_time_makes_the_three_zooms_free)
{
    mine_workload *workload = opening(10, 4);
    const double search = 125 + 16 * (1 + 9 * 0.9) + 1250 / 30.0, zoom = 125 + 16 + 2500 / 30.0;
    assert_near(run(workload, "demand", 3 * MINE_SECOND).session_wait, search + 3 * zoom, 0.01);
    const mine_waits waits = run(workload, "incremental", 3 * MINE_SECOND);
    assert_near(waits.session_wait, search, 0.01);
    assert_int_equal(waits.wasted_bytes, 7 * 2500);
    mine_workload_free(workload);
}

TEST(a_session_zooms_into_three_results_that_it_has_scrolled_to)
{
    mine_workload *workload = generate(MINE_GRAPH_WORM, 200, 200);
    for (uint32_t client = 0; client < workload->clients.count; client++) {
        const index_range views = workload_client_views(workload, client);
        index_range screen = {0};
        uint32_t view = views.first;
        for (uint32_t zooms = 0; zooms < 3; view++) {
            REQUIRE(view < views.end);
            const index_range objects = workload_view_objects(workload, view);
            if (workload->views.items[view].kind == VIEW_RESULTS) {
                screen = objects;
                assert_int_equal(length_of(screen), 20);
                continue;
            }
            uint32_t matches = 0;
            for (uint32_t i = screen.first; i < screen.end; i++)
                matches +=
                    workload->view_objects.items[i] == workload->view_objects.items[objects.first];
            assert_int_equal(matches, 1);
            zooms++;
        }
        assert_in_range(views.end - view, 0, 4);
    }
    mine_workload_free(workload);
}

TEST(a_query_cannot_find_more_than_there_is)
{
    mine_search_options options = mine_search_defaults();
    options.query_size = WORM_NODES + 1;
    assert_null(mine_workload_of_searches(&options, &error));
    assert_holds(error.message, "1,280");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_worm_graph_has_the_published_fan_outs),
        cmocka_unit_test(the_random_graph_is_a_tree_whose_paths_are_at_least_five_long),
        cmocka_unit_test(a_result_set_comes_singly_by_page_or_whole),
        cmocka_unit_test(enough_think_time_makes_the_three_zooms_free),
        cmocka_unit_test(a_session_zooms_into_three_results_that_it_has_scrolled_to),
        cmocka_unit_test(a_query_cannot_find_more_than_there_is),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
