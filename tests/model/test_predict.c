#include "logs.h"

#include <mine/predict.h>

/* Of three sessions that start at /a, two go on to /b, which embeds /b.png. */
static mine_model *small_model(void)
{
    mine_error error;
    mine_log *log = log_of(HEADER GET(1, "x", "/a") GET(5, "x", "/b") GET(6, "x", "/b.png") GET(
        11, "y", "/a") GET(15, "y", "/b") GET(16, "y", "/b.png") GET(21, "z", "/a"));
    mine_visits *visits = mine_visits_new(log, (mine_cut){0}, &error);
    SUCCEEDS(visits);
    const mine_rule_options rules = mine_rule_defaults();
    mine_model *model = mine_model_mine(visits, mine_embedded_defaults(), &rules, NULL, &error);
    SUCCEEDS(model);
    mine_visits_free(visits);
    mine_log_free(log);
    return model;
}

TEST(a_session_is_expected_to_move_until_its_gap_runs_out)
{
    mine_error error;
    mine_model *model = small_model();
    mine_log *log = log_of(HEADER GET(100, "u", "/new") GET(200, "u", "/a") GET(2000, "v", "/new")
                               GET(2001, "v", "/new"));
    const mine_predict_options options = mine_predict_defaults();
    mine_predictions *predictions = mine_predictions_new(model, log, &options, NULL, &error);
    SUCCEEDS(predictions);

    /* At 2000 u has been silent for exactly 30 minutes; at 2001, for longer. */
    REQUIRE(predictions->move_count == 2);
    const mine_move *moves = predictions->moves;
    assert_int_equal(moves[0].position, 1);
    assert_int_equal(moves[0].before.context, MINE_NONE);
    assert_int_equal(moves[1].position, 3);
    assert_int_equal(moves[1].page, MINE_NONE);
    assert_int_equal(moves[1].before.context, moves[0].after.context);
    assert_int_equal(moves[1].after.context, MINE_NONE);

    /* The log never asks for /b, so it has an id beyond the log's two objects. */
    const uint32_t rule = predictions->next_pages.start[moves[0].after.context];
    const uint32_t next = predictions->next_pages.item[rule];
    assert_near(predictions->next_pages.weight[rule], 2.0 / 3, 1e-6);
    assert_true(next >= 2);
    assert_text(mine_strings_get(model->objects, predictions->model_object[next]), "/b");
    assert_near(predictions->embedded.weight[predictions->embedded.start[next]], 1, 0);
    mine_predictions_free(predictions);
    mine_log_free(log);
    mine_model_free(model);
}

TEST(one_step_of_fold_in_is_equations_5_and_7)
{
    float probability[] = {0.8F, 0.2F, 0.2F, 0.8F};
    const mine_topics topics = {.topic_count = 2, .page_count = 2, .probability = probability};
    float mixture[] = {0.5F, 0.5F};
    const uint32_t pages[] = {0, 0, 1};
    mine_topics_fold_in(&topics, pages, 3, 1, mixture);
    assert_near(mixture[0], (0.8 + 0.8 + 0.2) / 3, 1e-6);
    /* At the optimum the mixture explains the views exactly: 0.8 p + 0.2 (1 - p) = 2/3. */
    mine_topics_fold_in(&topics, pages, 3, 200, mixture);
    assert_near(mixture[0], 7.0 / 9, 1e-4);
    assert_near(mixture[1], 2.0 / 9, 1e-4);
}

TEST(the_longest_matching_context_wins)
{
    uint32_t start[] = {0, 1, 2, 4};
    uint32_t item[] = {1, 2, 1, 2}; /* The contexts (1), (2) and (1, 2). */
    const mine_rules rules = {.order = 2, .contexts = {3, start, item, NULL}};
    assert_int_equal(mine_rules_match(&rules, (uint32_t[]){7, 1, 2}, 3), 2);
    assert_int_equal(mine_rules_match(&rules, (uint32_t[]){2, 2}, 2), 1);
    assert_int_equal(mine_rules_match(&rules, (uint32_t[]){1, 7}, 2), MINE_NONE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_session_is_expected_to_move_until_its_gap_runs_out),
        cmocka_unit_test(one_step_of_fold_in_is_equations_5_and_7),
        cmocka_unit_test(the_longest_matching_context_wins),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
