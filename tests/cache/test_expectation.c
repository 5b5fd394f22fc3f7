/* Equation 17 of Huang, Wang, Deng and Chen, on a site of three pages and an image. */
#include <mine/cache.h>

#include "cache/cache.h"
#include "cache/expectation.h"
#include "support.h"

enum {
    HOME,
    NEWS,
    SHOP,
    LOGO,
    OBJECTS
};

static const uint64_t sizes[OBJECTS] = {100, 200, 400, 50};
static const mine_outlook nothing = {MINE_NONE, {MINE_NO_TOPIC, MINE_NO_TOPIC}};
static const mine_outlook at_home = {0, {0, 0}};

/* After HOME comes NEWS (0.7) or SHOP (0.2). NEWS embeds LOGO (0.9). The plain topic is SHOP (0.6),
 * and the regularized one is NEWS (0.3). */
static const mine_predictions predictions = {
    .object_count = OBJECTS,
    .next_pages = {1, (uint32_t[]){0, 2}, (uint32_t[]){NEWS, SHOP}, (float[]){0.7F, 0.2F}},
    .embedded = {OBJECTS, (uint32_t[]){0, 0, 1, 1, 1}, (uint32_t[]){LOGO}, (float[]){0.9F}},
    .topic_pages = {{1, (uint32_t[]){0, 1}, (uint32_t[]){SHOP}, (float[]){0.6F}},
                    {1, (uint32_t[]){0, 1}, (uint32_t[]){NEWS}, (float[]){0.3F}}}};
static const mine_model model = {.rules = {.order = 1},
                                 .topics = {{.topic_count = 1}, {.topic_count = 1}}};

static mine_cache *cache_of(const char *policy, uint64_t capacity)
{
    mine_error error;
    mine_policy_choice choice;
    SUCCEEDS(mine_policy_parse(mine_text_of(policy), (mine_policy_list){0}, &choice, &error));
    const mine_cache_setup setup = {.capacity = capacity,
                                    .object_count = OBJECTS,
                                    .size = sizes,
                                    .model = &model,
                                    .predictions = &predictions};
    mine_cache *cache = mine_cache_new(&choice, &setup, MINE_FOREVER, &error);
    SUCCEEDS(cache);
    return cache;
}

static mine_outcome request(mine_cache *cache, uint32_t object)
{
    return mine_cache_access(cache, &(mine_access){.object = object, .size = sizes[object]});
}

static void move(mine_cache *cache, mine_outlook before, mine_outlook after)
{
    mine_cache_move(cache, &(mine_move){.before = before, .after = after});
}

static double key(mine_cache *cache, uint32_t object)
{
    expectation_settle(cache->state);
    return greedy_key(cache->state, object);
}

static void check_keys(const char *policy, double news, double shop)
{
    mine_cache *cache = cache_of(policy, 1000);
    for (uint32_t object = 0; object < OBJECTS; object++)
        request(cache, object);
    request(cache, NEWS);
    move(cache, nothing, at_home);
    move(cache, nothing, at_home);
    assert_near(key(cache, HOME), 1.0 / 100, 1e-8);
    assert_near(key(cache, NEWS), (2 + news) / 200, 1e-8);
    assert_near(key(cache, SHOP), (1 + shop) / 400, 1e-8);
    assert_near(key(cache, LOGO), (1 + 0.9 * news) / 50, 1e-8);
    mine_cache_free(cache);
}

TEST(keys_add_w_and_i_over_the_active_sessions)
{
    check_keys("ngram-gdsf", 2 * 0.7, 2 * 0.2);
    check_keys("pn-gram", 2 * 0.7, 2 * (0.2 + 0.6));
    check_keys("ipn-gram", 2 * (0.7 + 0.3), 2 * 0.2);
}

TEST(keys_return_exactly_to_those_of_gdsf_when_the_sessions_end)
{
    mine_cache *cache = cache_of("ipn-gram", 1000);
    request(cache, LOGO);
    for (int session = 0; session < 1000; session++) {
        move(cache, nothing, at_home);
        if (session % 7 == 0)
            assert_true(key(cache, LOGO) > 1.0 / 50);
    }
    for (int session = 0; session < 1000; session++) {
        if (session % 11 == 0)
            assert_true(key(cache, LOGO) > 1.0 / 50);
        move(cache, at_home, nothing);
    }
    assert_true(key(cache, LOGO) == 1.0 / 50);
    mine_cache_free(cache);
}

TEST(an_expected_page_stays_only_while_its_sessions_last)
{
    mine_cache *cache = cache_of("ngram-gdsf", 200);
    for (int session = 0; session < 10; session++)
        move(cache, nothing, at_home);
    request(cache, NEWS);
    assert_int_equal(request(cache, HOME), MINE_REFUSED); /* 1/100 against 8/200. */
    for (int session = 0; session < 10; session++)
        move(cache, at_home, nothing);

    /* NEWS falls to 1/200, by the L of its request; its eviction leaves L at 1/100. */
    assert_near(key(cache, NEWS), 1.0 / 200, 1e-12);
    assert_int_equal(request(cache, HOME), MINE_ADMITTED);
    request(cache, LOGO);
    assert_near(key(cache, LOGO), 1.0 / 100 + 1.0 / 50, 1e-12);
    mine_cache_free(cache);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(keys_add_w_and_i_over_the_active_sessions),
        cmocka_unit_test(keys_return_exactly_to_those_of_gdsf_when_the_sessions_end),
        cmocka_unit_test(an_expected_page_stays_only_while_its_sessions_last),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
