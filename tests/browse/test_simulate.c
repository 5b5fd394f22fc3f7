/* Worked examples. Unless a test says otherwise, a request takes 100 ms of round trip, 20 ms of
 * seek and 1 ms a byte. */
#include "base/random.h"
#include "browse/workload.h"
#include "support.h"

#define MS (MINE_SECOND / 1000)
#define END MINE_NONE
#define IDS(...) ((const uint32_t[]){__VA_ARGS__, END})

enum {
    HOME,
    NEWS,
    SHOP,
    STORY,
    LOGO,
    PHOTO,
    OBJECTS
};

static mine_error error;

static void add_link(mine_workload *site, uint32_t page, float probability)
{
    const site_link link = {page, page, probability};
    SUCCEEDS(ARRAY_PUSH(&site->links, link, &error));
}

/* Menu i is that of page i. HOME leads to NEWS (0.6) and SHOP (0.3), and NEWS to STORY (0.5). */
static mine_workload *new_site(void)
{
    static const uint64_t sizes[OBJECTS] = {
        [HOME] = 200, [NEWS] = 300, [SHOP] = 400, [STORY] = 500, [LOGO] = 50, [PHOTO] = 80};
    mine_workload *site = workload_new(OBJECTS, &error);
    SUCCEEDS(site);
    for (uint32_t object = 0; object < OBJECTS; object++) {
        site->size[object] = sizes[object];
        SUCCEEDS(workload_add_menu(site, &error));
        if (object == HOME) {
            add_link(site, NEWS, 0.6F);
            add_link(site, SHOP, 0.3F);
        } else if (object == NEWS) {
            add_link(site, STORY, 0.5F);
        }
    }
    site->is_part[LOGO] = site->is_part[PHOTO] = true;
    site->session_gap = 1800 * MINE_SECOND;
    return site;
}

static void embed_photo_in_news(mine_workload *site)
{
    site->embedded = (mine_lists){OBJECTS, NEW(uint32_t, OBJECTS + 1, &error),
                                  NEW(uint32_t, 1, &error), NEW(float, 1, &error)};
    SUCCEEDS(site->embedded.start && site->embedded.item && site->embedded.weight);
    for (uint32_t object = NEWS + 1; object <= OBJECTS; object++)
        site->embedded.start[object] = 1;
    site->embedded.item[0] = PHOTO;
    site->embedded.weight[0] = 1;
}

static void arrive(mine_workload *site, mine_time start_ms)
{
    SUCCEEDS(workload_add_client(site, start_ms * MS, &error));
}

/* The first object is the page. The view ends its session until the client views another. */
static void view(mine_workload *site, const uint32_t *objects, mine_time think_ms)
{
    if (site->views.count > site->clients.items[site->clients.count - 1].first_view)
        workload_last_view(site)->ends_session = false;
    SUCCEEDS(workload_add_view(site, VIEW_PAGE, &error));
    SUCCEEDS(ARRAY_PUSH(&site->view_menus, objects[0], &error));
    for (; *objects != END; objects++)
        SUCCEEDS(ARRAY_PUSH(&site->view_objects, *objects, &error));
    workload_last_view(site)->think = THINK_READING;
    workload_last_view(site)->pause = think_ms * MS;
    workload_last_view(site)->ends_session = true;
}

static mine_workload *two_views(uint32_t first, mine_time think_ms, const uint32_t *second)
{
    mine_workload *site = new_site();
    arrive(site, 0);
    view(site, IDS(first), think_ms);
    view(site, second, 0);
    return site;
}

static mine_scenario scenario_of(const char *fetch)
{
    mine_scenario scenario = mine_scenario_defaults();
    scenario.network = (mine_network){100 * MS, 20 * MS, 1000, 1};
    SUCCEEDS(mine_parse_fetch(mine_text_of(fetch), &scenario.fetch, &error));
    return scenario;
}

static mine_waits run(const mine_workload *site, mine_scenario scenario)
{
    mine_waits waits;
    SUCCEEDS(mine_browse(site, &scenario, 1, &waits, NULL, &error));
    return waits;
}

static void assert_run(mine_waits waits, double total_ms, uint64_t fetched, uint64_t wasted)
{
    assert_near(waits.mean_wait * (double)waits.views, total_ms, 1e-6);
    assert_int_equal(waits.fetched_bytes, fetched);
    assert_int_equal(waits.wasted_bytes, wasted);
}

TEST(connections_overlap_latency_but_share_the_bandwidth)
{
    mine_workload *site = new_site();
    arrive(site, 0);
    view(site, IDS(HOME, LOGO, PHOTO), 0);
    mine_scenario scenario = scenario_of("demand");
    assert_run(run(site, scenario), 320 + 170 + 200, 330, 0);
    scenario.network.connections = 6;
    assert_run(run(site, scenario), 320 + 120 + 50 + 80, 330, 0);
    mine_workload_free(site);
}

TEST(a_click_abandons_other_prefetches_at_once)
{
    /* In 500 ms NEWS arrives (420 ms), and the request for SHOP is 80 ms old. */
    mine_workload *site = two_views(HOME, 500, IDS(STORY));
    mine_scenario scenario = scenario_of("incremental");
    assert_run(run(site, scenario), 320 + 620, 200 + 300 + 500, 300);
    /* After 600 ms, 60 bytes of SHOP have come. */
    site->views.items[0].pause = 600 * MS;
    assert_run(run(site, scenario), 320 + 620, 200 + 360 + 500, 360);
    mine_workload_free(site);
}

TEST(a_click_takes_over_the_prefetch_of_its_own_page)
{
    mine_workload *site = two_views(HOME, 600, IDS(SHOP));
    assert_run(run(site, scenario_of("incremental")), 320 + (420 + 520 - 600), 900, 300);
    mine_workload_free(site);
}

TEST(a_reply_that_was_queued_behind_an_abandoned_one_starts_at_the_click)
{
    mine_workload *site = two_views(HOME, 200, IDS(SHOP));
    mine_scenario scenario = scenario_of("incremental");
    scenario.network.connections = 2;
    assert_run(run(site, scenario), 320 + 400, 200 + 80 + 400, 80);
    mine_workload_free(site);
}

TEST(embedded_objects_are_prefetched_with_their_page)
{
    /* PHOTO is likelier than SHOP, so it comes second: from 420 to 620 ms. */
    mine_workload *site = two_views(HOME, 570, IDS(NEWS, LOGO, PHOTO));
    embed_photo_in_news(site);
    assert_run(run(site, scenario_of("incremental")), 320 + 50 + 170, 630, 0);
    mine_workload_free(site);
}

TEST(the_threshold_applies_to_the_product_along_a_path)
{
    mine_workload *site = two_views(HOME, 9000, IDS(STORY));
    assert_run(run(site, scenario_of("incremental:threshold=0.5")), 320 + 620, 1000, 300);
    assert_run(run(site, scenario_of("incremental:hops=2:threshold=0.31")), 320 + 620, 1000, 300);
    assert_run(run(site, scenario_of("incremental:hops=2:threshold=0.29")), 320, 1400, 700);
    mine_workload_free(site);
}

TEST(lookahead_makes_the_user_wait_for_the_links)
{
    mine_workload *site = two_views(HOME, 0, IDS(SHOP));
    assert_run(run(site, scenario_of("lookahead")), 320 + 420 + 520, 900, 300);
    assert_run(run(site, scenario_of("lookahead:hops=2")), 320 + 420 + 520 + 620, 1400, 800);
    mine_workload_free(site);
}

TEST(prefetching_goes_on_after_the_last_view_until_the_session_lapses)
{
    mine_workload *site = new_site();
    arrive(site, 0);
    view(site, IDS(HOME), 60000);
    assert_run(run(site, scenario_of("incremental")), 320, 900, 700);
    site->session_gap = 220 * MS;
    assert_run(run(site, scenario_of("incremental")), 320, 300, 100);
    mine_workload_free(site);
}

TEST(nothing_is_prefetched_that_the_cache_could_not_hold)
{
    mine_workload *site = two_views(HOME, 9000, IDS(NEWS));
    mine_scenario scenario = scenario_of("incremental");
    scenario.cache_bytes = 699;
    assert_run(run(site, scenario), 320, 500, 0);
    scenario.cache_bytes = 0;
    assert_run(run(site, scenario), 320 + 420, 500, 0);
    mine_workload_free(site);
}

static uint64_t requests_under(mine_replacement replacement, const uint32_t *pages)
{
    mine_workload *site = new_site();
    for (uint32_t object = 0; object < OBJECTS; object++)
        site->size[object] = 1;
    arrive(site, 0);
    for (; *pages != END; pages++)
        view(site, IDS(*pages), 0);
    mine_scenario scenario = scenario_of("demand");
    scenario.cache_bytes = 2;
    scenario.replacement = replacement;
    const uint64_t requests = run(site, scenario).requests;
    mine_workload_free(site);
    return requests;
}

TEST(each_replacement_policy_chooses_its_own_victim)
{
    const uint32_t *one_hit = IDS(HOME, NEWS, HOME, SHOP, HOME);
    assert_int_equal(requests_under(MINE_REPLACE_FIFO, one_hit), 4);
    assert_int_equal(requests_under(MINE_REPLACE_LRU, one_hit), 3);
    assert_int_equal(requests_under(MINE_REPLACE_SECOND_CHANCE, one_hit), 3);
    const uint32_t *both_hit = IDS(HOME, NEWS, NEWS, HOME, SHOP, HOME);
    assert_int_equal(requests_under(MINE_REPLACE_LRU, both_hit), 3);
    assert_int_equal(requests_under(MINE_REPLACE_SECOND_CHANCE, both_hit), 4);
    const uint32_t *old_part = IDS(LOGO, HOME, NEWS, LOGO);
    assert_int_equal(requests_under(MINE_REPLACE_LRU, old_part), 4);
    assert_int_equal(requests_under(MINE_REPLACE_CATEGORY, old_part), 3);
}

TEST(by_category_a_prefetch_never_displaces_what_is_on_the_screen)
{
    mine_workload *site = two_views(HOME, 9000, IDS(HOME));
    mine_scenario scenario = scenario_of("incremental");
    scenario.cache_bytes = 400;
    assert_run(run(site, scenario), 320 + 320, 700, 300);
    scenario.replacement = MINE_REPLACE_CATEGORY;
    assert_run(run(site, scenario), 320, 500, 300);
    mine_workload_free(site);
}

TEST(a_shared_cache_serves_only_what_has_already_arrived)
{
    mine_workload *site = new_site();
    const mine_time starts[] = {0, 329, 331};
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        arrive(site, starts[i]);
        view(site, IDS(HOME), 0);
    }
    mine_scenario scenario = scenario_of("demand");
    assert_run(run(site, scenario), 3 * 320, 600, 0);
    scenario.shared_bytes = 1000;
    scenario.shared_network = (mine_network){10 * MS, 5 * MS, 10000, 1};
    const mine_waits waits = run(site, scenario);
    assert_run(waits, 330 + 330 + 35, 600, 0);
    assert_int_equal(waits.origin_bytes, 400);
    mine_workload_free(site);
}

TEST(percentiles_are_nearest_ranks_and_limits_are_inclusive)
{
    const uint64_t sizes[OBJECTS] = {130, 131, 880, 881, 2380, 2381};
    mine_workload *site = new_site();
    for (uint32_t object = 0; object < OBJECTS; object++) {
        site->size[object] = sizes[object];
        arrive(site, 0);
        view(site, IDS(object), 0);
    }
    const mine_waits waits = run(site, scenario_of("demand"));
    assert_near(waits.median_wait, 1000, 0);
    assert_near(waits.p95_wait, 2501, 0);
    assert_near(waits.within_250ms, 1.0 / 6, 1e-12);
    assert_near(waits.within_1s, 3.0 / 6, 1e-12);
    assert_near(waits.within_2500ms, 5.0 / 6, 1e-12);
    assert_near(waits.sessions_within_2500ms, 5.0 / 6, 1e-12);
    mine_workload_free(site);
}

TEST(absurd_sizes_saturate)
{
    mine_workload *site = two_views(HOME, 0, IDS(NEWS));
    site->size[HOME] = site->size[NEWS] = UINT64_MAX;
    const mine_waits waits = run(site, scenario_of("demand"));
    assert_true(waits.fetched_bytes == UINT64_MAX);
    assert_near(waits.mean_wait, 0x1p64, 0x1p20);
    mine_workload_free(site);
}

TEST(a_network_that_cannot_carry_anything_is_refused)
{
    mine_workload *site = two_views(HOME, 0, IDS(NEWS));
    mine_scenario scenario = scenario_of("demand");
    mine_waits waits;
    scenario.network.bandwidth = 0;
    assert_false(mine_browse(site, &scenario, 1, &waits, NULL, &error));
    assert_holds(error.message, "bandwidth");
    scenario.network = (mine_network){.bandwidth = 1};
    assert_false(mine_browse(site, &scenario, 1, &waits, NULL, &error));
    assert_holds(error.message, "connections");
    mine_workload_free(site);
}

static mine_workload *random_visits(const gsl_rng *random)
{
    mine_workload *site = new_site();
    embed_photo_in_news(site);
    for (mine_time client = 0; client < 3; client++) {
        arrive(site, client * 400);
        for (uint32_t left = 1 + random_below(random, 6); left > 0; left--) {
            const uint32_t page = random_below(random, LOGO);
            const uint32_t *objects = random_below(random, 2) ? IDS(page, LOGO, PHOTO) : IDS(page);
            view(site, objects, random_below(random, 1500));
        }
    }
    return site;
}

TEST(with_room_to_spare_incremental_never_loses_and_its_extra_bytes_are_the_waste)
{
    gsl_rng *random = random_new(1, 0, &error);
    SUCCEEDS(random);
    for (int round = 0; round < 500; round++) {
        mine_workload *site = random_visits(random);
        mine_scenario demand = scenario_of("demand"), ahead = scenario_of("incremental:hops=2");
        demand.network.connections = ahead.network.connections = 1 + random_below(random, 3);
        const mine_waits plain = run(site, demand), early = run(site, ahead);
        assert_true(early.mean_wait <= plain.mean_wait);
        assert_int_equal(early.fetched_bytes - early.wasted_bytes, plain.fetched_bytes);
        mine_workload_free(site);
    }
    free(random);
}

TEST(with_no_think_time_incremental_equals_demand)
{
    gsl_rng *random = random_new(2, 0, &error);
    SUCCEEDS(random);
    for (int round = 0; round < 500; round++) {
        mine_workload *site = random_visits(random);
        mine_scenario scenario = scenario_of("demand");
        scenario.think = 0;
        scenario.cache_bytes = random_below(random, 1500);
        scenario.shared_bytes = 700 * random_below(random, 2);
        scenario.replacement = random_below(random, MINE_REPLACE_CATEGORY + 1);
        const mine_waits plain = run(site, scenario);
        scenario.fetch.kind = MINE_FETCH_INCREMENTAL;
        const mine_waits early = run(site, scenario);
        assert_memory_equal(&early, &plain, sizeof plain);
        mine_workload_free(site);
    }
    free(random);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(connections_overlap_latency_but_share_the_bandwidth),
        cmocka_unit_test(a_click_abandons_other_prefetches_at_once),
        cmocka_unit_test(a_click_takes_over_the_prefetch_of_its_own_page),
        cmocka_unit_test(a_reply_that_was_queued_behind_an_abandoned_one_starts_at_the_click),
        cmocka_unit_test(embedded_objects_are_prefetched_with_their_page),
        cmocka_unit_test(the_threshold_applies_to_the_product_along_a_path),
        cmocka_unit_test(lookahead_makes_the_user_wait_for_the_links),
        cmocka_unit_test(prefetching_goes_on_after_the_last_view_until_the_session_lapses),
        cmocka_unit_test(nothing_is_prefetched_that_the_cache_could_not_hold),
        cmocka_unit_test(each_replacement_policy_chooses_its_own_victim),
        cmocka_unit_test(by_category_a_prefetch_never_displaces_what_is_on_the_screen),
        cmocka_unit_test(a_shared_cache_serves_only_what_has_already_arrived),
        cmocka_unit_test(percentiles_are_nearest_ranks_and_limits_are_inclusive),
        cmocka_unit_test(absurd_sizes_saturate),
        cmocka_unit_test(a_network_that_cannot_carry_anything_is_refused),
        cmocka_unit_test(
            with_room_to_spare_incremental_never_loses_and_its_extra_bytes_are_the_waste),
        cmocka_unit_test(with_no_think_time_incremental_equals_demand),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
