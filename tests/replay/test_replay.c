/* The replay as a program with a policy of its own uses it. */
#include <mine/replay.h>

#include "support.h"

/* It holds one object, and evicts the one whose id is off by the parameter. */
typedef struct {
    uint32_t held, slip;
    mine_error *error;
} single_slot;

static void *create(const mine_cache_setup *setup, const mine_policy_choice *choice,
                    mine_error *error)
{
    (void)setup;
    single_slot *slot = malloc(sizeof *slot);
    if (slot)
        *slot = (single_slot){MINE_NONE, (uint32_t)choice->values[0], error};
    return slot;
}

static void observe(void *state, const mine_access *access)
{
    const single_slot *slot = state;
    if (access->next != MINE_NONE)
        mine_error_set(slot->error, MINE_BAD_INPUT, "saw the future");
}

static uint32_t evict(void *state, const mine_access *newcomer)
{
    (void)newcomer;
    const single_slot *slot = state;
    return slot->held + slot->slip;
}

static void insert(void *state, const mine_access *newcomer)
{
    single_slot *slot = state;
    slot->held = newcomer->object;
}

static const mine_parameter slip = {.key = "slip", .highest = 9, .whole = true};
static const mine_policy single = {.name = "single",
                                   .parameters = &slip,
                                   .parameter_count = 1,
                                   .create = create,
                                   .destroy = free,
                                   .observe = observe,
                                   .evict = evict,
                                   .insert = insert};

static mine_results *replay(const mine_policy *own, const char *policies, mine_error *failure)
{
    mine_error error;
    const mine_text text = mine_text_of("1 a 5\n2 a 5\n3 b 5\n4 a 5\n5 a 5\n");
    mine_input *input = mine_input_open_memory("trace", text, &error);
    mine_inputs *inputs = input ? mine_inputs_of(input, &error) : NULL;
    SUCCEEDS(inputs);
    const mine_log_options rules = mine_log_defaults();
    mine_trace *trace = mine_trace_read(inputs, MINE_TRACE_UNKNOWN, &rules, NULL, &error);
    SUCCEEDS(trace);
    mine_replay_options options = mine_replay_defaults();
    options.own = (mine_policy_list){&own, 1};
    options.policies = policies;
    options.sizes = "5";
    mine_results *results = mine_replay(trace, &options, NULL, failure);
    mine_trace_free(trace);
    mine_inputs_free(inputs);
    return results;
}

TEST(a_policy_of_ones_own_runs_beside_offline_ones_without_seeing_the_future)
{
    mine_error error;
    mine_results *results = replay(&single, "single,belady", &error);
    SUCCEEDS(results);
    assert_int_equal(results->count, 2);
    assert_string_equal(results->rows[0].policy, "single");
    assert_int_equal(results->rows[0].tally.hits, 2);
    assert_int_equal(results->rows[0].tally.origin_bytes, 15);
    assert_int_equal(results->rows[1].tally.hits, 3);
    assert_true(!results->rows[0].offline && results->rows[1].offline);
    mine_results_free(results);
}

TEST(an_error_that_a_hook_sets_fails_the_replay)
{
    mine_error error;
    mine_policy offline = single;
    offline.offline = true;
    assert_null(replay(&offline, "single", &error));
    assert_string_equal(error.message, "saw the future");
}

TEST(a_victim_that_is_not_cached_fails_the_replay)
{
    mine_error error;
    assert_null(replay(&single, "single:slip=7", &error));
    assert_holds(error.message, "single evicted object 7");
}

TEST(a_policy_that_lacks_a_hook_is_refused)
{
    mine_error error;
    mine_policy partial = single;
    partial.evict = NULL;
    assert_null(replay(&partial, "single", &error));
    assert_int_equal(error.status, MINE_BAD_USAGE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_policy_of_ones_own_runs_beside_offline_ones_without_seeing_the_future),
        cmocka_unit_test(an_error_that_a_hook_sets_fails_the_replay),
        cmocka_unit_test(a_victim_that_is_not_cached_fails_the_replay),
        cmocka_unit_test(a_policy_that_lacks_a_hook_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
