#include "logs.h"

#include <mine/model.h>

#define VISIT(client, first, second, third)                                                        \
    GET(1, client, first) GET(2, client, second) GET(3, client, third)

/* Ids follow the first appearance, and then the name. */
enum {
    A,
    X,
    B,
    C,
    D
};

/* /b is viewed four times: three times after /a, and then /c follows twice. */
static mine_visits *four_visits(void)
{
    mine_error error;
    mine_log *log = log_of(HEADER VISIT("p", "/a", "/b", "/c") VISIT("q", "/a", "/b", "/c")
                               VISIT("r", "/a", "/b", "/d") VISIT("s", "/x", "/b", "/d"));
    mine_visits *visits = mine_visits_new(log, (mine_cut){0}, &error);
    SUCCEEDS(visits);
    mine_log_free(log);
    return visits;
}

TEST(the_longest_context_that_reaches_the_support_gives_the_rule)
{
    mine_error error;
    mine_visits *visits = four_visits();
    const mine_rule_options options = mine_rule_defaults();
    mine_rules rules;
    SUCCEEDS(mine_rules_mine(&rules, visits, &options, &error));
    assert_int_equal(rules.contexts.count, 3); /* a; b; a b */

    const uint32_t after_a = mine_rules_match(&rules, (uint32_t[]){A, B}, 2);
    REQUIRE(after_a != MINE_NONE);
    assert_near(rules.occurrences[after_a], 3, 0);
    assert_int_equal(rules.next.start[after_a + 1] - rules.next.start[after_a], 1);
    assert_int_equal(rules.next.item[rules.next.start[after_a]], C);
    assert_near(rules.next.weight[rules.next.start[after_a]], 2, 0);

    const uint32_t after_x = mine_rules_match(&rules, (uint32_t[]){X, B}, 2);
    REQUIRE(after_x != MINE_NONE);
    assert_near(rules.occurrences[after_x], 4, 0);
    assert_int_equal(rules.next.item[rules.next.start[after_x] + 1], D);
    assert_int_equal(mine_rules_match(&rules, (uint32_t[]){B, D}, 2), MINE_NONE);
    mine_rules_clear(&rules);
    mine_visits_free(visits);
}

TEST(the_options_narrow_the_rules_and_a_wrong_order_is_refused)
{
    mine_error error;
    mine_visits *visits = four_visits();
    mine_rule_options options = {.order = 1, .thresholds = {.support = 1, .probability = 0.6}};
    mine_rules rules;
    SUCCEEDS(mine_rules_mine(&rules, visits, &options, &error));
    assert_int_equal(rules.contexts.count, 2);
    assert_memory_equal(rules.contexts.item, ((uint32_t[]){A, X}), 2 * sizeof(uint32_t));
    mine_rules_clear(&rules);

    options.order = MINE_ORDER_LIMIT + 1;
    assert_false(mine_rules_mine(&rules, visits, &options, &error));
    assert_int_equal(error.status, MINE_BAD_USAGE);
    mine_visits_free(visits);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_longest_context_that_reaches_the_support_gives_the_rule),
        cmocka_unit_test(the_options_narrow_the_rules_and_a_wrong_order_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
