/* What callers build on a replay: causes, models of servers, derived traces, and policies that
 * know nothing of changing sizes. */
#include "../support.h"

#include <mine/replay.h>

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/array.h"
#include "base/random.h"
#include "cache/queue.h"
#include "cache/twister.h"

typedef struct {
    mine_log *log;
    mine_trace *trace;
} logged_trace;

/* `rows` are lines of time, method, URL, status and bytes. */
static logged_trace read_logged(const char *rows)
{
    char path[] = "/tmp/mine-logged-XXXXXX";
    FILE *file = fdopen(mkstemp(path), "w");
    REQUIRE(file);
    fprintf(file, "time,method,url,status,bytes\n%s", rows);
    fclose(file);
    mine_log_options options = mine_log_defaults();
    options.cacheable = mine_cacheable_defaults(MINE_REPLAY_LOGGED);
    mine_error error;
    mine_inputs *inputs = mine_inputs_new((const char *[]){path}, 1, &error);
    logged_trace read = {inputs ? mine_log_read(inputs, &options, NULL, &error) : NULL, NULL};
    mine_inputs_free(inputs);
    unlink(path);
    SUCCEEDS(read.log && (read.trace = mine_trace_of_log(read.log, NULL, &error)));
    return read;
}

static void free_logged(logged_trace read)
{
    mine_trace_free(read.trace);
    mine_log_free(read.log);
}

static mine_results *explain(const mine_trace *trace, const char *policies, const char *size,
                             const mine_policy *own)
{
    mine_replay_options options = mine_replay_defaults();
    options.policies = policies;
    options.sizes = size;
    options.own = (mine_policy_list){&own, own != NULL};
    options.ttl = 60 * MINE_SECOND;
    options.explains = true;
    mine_error error;
    mine_results *results = mine_replay(trace, &options, NULL, &error);
    SUCCEEDS(results);
    return results;
}

static void assert_causes(const mine_result *row, const char *expected)
{
    char names[256] = "";
    for (uint32_t i = 0; i < row->tally.requests; i++)
        snprintf(names + strlen(names), sizeof names - strlen(names), "%s%s", i ? " " : "",
                 mine_cause_name(row->causes[i]));
    assert_string_equal(names, expected);
}

TEST(each_request_gets_the_first_cause_that_applies)
{
    const logged_trace read = read_logged("1710000000,GET,/a,304,0\n1710000001,GET,/a,200,60\n"
                                          "1710000002,GET,/a,304,0\n1710000003,GET,/b,200,60\n"
                                          "1710000004,GET,/a,200,60\n1710000005,GET,/c,200,101\n"
                                          "1710000006,GET,/c,200,101\n1710000100,GET,/a,200,70\n"
                                          "1710000101,GET,/b,200,60\n");
    mine_results *results = explain(read.trace, "lru,infinite,pfoo-l", "100", NULL);
    assert_causes(&results->rows[0],
                  "first not_admitted hit first evicted first too_large expired expired");
    assert_causes(&results->rows[1], "first not_admitted hit first hit first hit expired expired");
    assert_null(results->rows[2].causes);
    mine_results_free(results);
    free_logged(read);
}

TEST(a_request_is_left_out_by_the_first_rule_that_it_fails)
{
    const logged_trace read = read_logged("1710000000,HEAD,/a,200,0\n1710000001,POST,/a?b,500,9\n"
                                          "1710000002,GET,/a?b,404,9\n1710000003,GET,/a?b,304,0\n"
                                          "1710000004,GET,/a,200,9\n");
    const mine_rule rules[] = {MINE_RULE_NONE, MINE_RULE_METHOD, MINE_RULE_STATUS,
                               MINE_RULE_DYNAMIC};
    for (uint32_t row = 0; row < COUNT_OF(rules); row++)
        assert_int_equal(mine_log_rule(read.log, row), rules[row]);
    free_logged(read);
}

TEST(a_derived_trace_merges_keys_and_keeps_sizes_that_it_left_out)
{
    const logged_trace read = read_logged("1710000000,GET,/a,200,50\n1710000001,POST,/a,200,1\n"
                                          "1710000002,GET,/b,304,0\n1710000003,GET,/c,200,30\n"
                                          "1710000004,GET,/c,304,0\n1710000005,GET,/c,206,7\n");
    const uint32_t objects[] = {0, 0, MINE_NONE, 9, 9};
    mine_error error;
    mine_trace *derived = mine_trace_derive(read.trace, objects, &error);
    SUCCEEDS(derived);
    assert_int_equal(derived->footprint, 80);
    mine_results *results = explain(derived, "lru", "100", NULL);
    assert_causes(&results->rows[0], "first hit first hit");
    assert_int_equal(results->rows[0].tally.bytes, 57);
    assert_int_equal(results->rows[0].tally.origin_bytes, 80);
    mine_results_free(results);
    mine_trace_free(derived);
    free_logged(read);
}

TEST(merged_objects_of_two_sizes_still_count_their_logged_bytes)
{
    const logged_trace read = read_logged("1710000000,GET,/a,200,50\n1710000001,GET,/b,200,70\n");
    mine_error error;
    mine_trace *derived = mine_trace_derive(read.trace, (const uint32_t[]){0, 0}, &error);
    SUCCEEDS(derived);
    mine_results *results = explain(derived, "lru", "50", NULL);
    assert_int_equal(results->rows[0].tally.bytes, 120);
    assert_int_equal(results->rows[0].tally.origin_bytes, 50);
    mine_results_free(results);
    mine_trace_free(derived);
    free_logged(read);
}

static void *start_server(const mine_cache_setup *setup, const mine_policy_choice *choice,
                          mine_error *error)
{
    assert_int_equal(setup->ttl, 60 * MINE_SECOND);
    assert_true(choice->values[0] == 90 && choice->values[1] == 2048);
    return NEW(char, 1, error);
}

static mine_service serve_by_script(void *state, const mine_access *access)
{
    (void)state;
    static const mine_service script[] = {{.outcome = MINE_ADMITTED},
                                          {.outcome = MINE_HIT},
                                          {MINE_REFUSED, MINE_CAUSE_INACTIVE, .failed = true},
                                          {.outcome = MINE_REFUSED, .passed_on = true}};
    assert_int_equal(access->size, 500);
    assert_int_equal(access->partial, access->position == 3);
    return script[access->position];
}

TEST(a_server_decides_each_outcome_itself)
{
    static const mine_parameter parameters[] = {
        {.key = "idle", .highest = 1e6, .unit = MINE_UNIT_SECONDS},
        {.key = "largest", .highest = 1e6, .unit = MINE_UNIT_BYTES}};
    static const mine_policy server = {.name = "server",
                                       .parameters = parameters,
                                       .parameter_count = COUNT_OF(parameters),
                                       .create = start_server,
                                       .destroy = free,
                                       .serve = serve_by_script};
    const logged_trace read = read_logged("1710000000,GET,/a,200,500\n1710000001,GET,/a,200,500\n"
                                          "1710000002,GET,/a,200,500\n1710000003,GET,/a,206,7\n");
    mine_results *results = explain(read.trace, "server:idle=1.5m:largest=2K", "100", &server);
    assert_causes(&results->rows[0], "first hit inactive not_admitted");
    assert_true(results->has_servers);
    assert_int_equal(results->rows[0].tally.failed_fetches, 1);
    assert_int_equal(results->rows[0].tally.origin_bytes, 1007);
    mine_results_free(results);
    free_logged(read);
}

#define OBJECTS 30

/* LRU with no `remove`, which checks that a size stays as it is while the object is listed. */
typedef struct {
    const mine_cache_setup *setup;
    id_queue queue;
    queue_link links[OBJECTS + 1];
    uint64_t listed[OBJECTS + 1];
} old_lru;

static void *old_create(const mine_cache_setup *setup, const mine_policy_choice *choice,
                        mine_error *error)
{
    (void)choice;
    old_lru *lru = NEW(old_lru, 1, error);
    REQUIRE(lru);
    *lru = (old_lru){.setup = setup, .queue = EMPTY_QUEUE};
    return lru;
}

static void old_hit(void *state, const mine_access *access)
{
    old_lru *lru = state;
    assert_int_equal(access->size, lru->listed[access->object]);
    queue_renew(&lru->queue, lru->links, access->object);
}

static uint32_t old_evict(void *state, const mine_access *newcomer)
{
    old_lru *lru = state;
    assert_true(newcomer->object < lru->setup->object_count && !lru->listed[newcomer->object]);
    const uint32_t victim = queue_pop(&lru->queue, lru->links);
    assert_int_equal(lru->setup->size[victim], lru->listed[victim]);
    lru->listed[victim] = 0;
    return victim;
}

static void old_insert(void *state, const mine_access *newcomer)
{
    old_lru *lru = state;
    assert_int_equal(lru->listed[newcomer->object], 0);
    lru->listed[newcomer->object] = newcomer->size;
    queue_push(&lru->queue, lru->links, newcomer->object);
}

TEST(a_policy_that_cannot_remove_holds_what_one_that_can_does)
{
    static const mine_policy old = {.name = "old",
                                    .create = old_create,
                                    .destroy = free,
                                    .hit = old_hit,
                                    .evict = old_evict,
                                    .insert = old_insert};
    mine_error error;
    const mine_cache_setup setup = {.capacity = 400, .object_count = OBJECTS};
    mine_policy_choice lru;
    assert_true(mine_policy_parse(mine_text_of("lru"), (mine_policy_list){0}, &lru, &error));
    mine_cache *ours = mine_cache_new(&lru, &setup, 12, &error);
    mine_cache *theirs = mine_cache_new(&(mine_policy_choice){.policy = &old}, &setup, 12, &error);
    twister random;
    twister_seed(&random, 3);
    uint32_t hits = 0;
    for (uint32_t position = 0; position < 20000; position++) {
        const mine_access access = {.object =
                                        twister_below(&random, 1 + twister_below(&random, OBJECTS)),
                                    .position = position,
                                    .size = twister_below(&random, 8) << twister_below(&random, 8),
                                    .time = position};
        const bool hit = mine_cache_access(ours, &access) == MINE_HIT;
        assert_int_equal(mine_cache_access(theirs, &access) == MINE_HIT, hit);
        assert_int_equal(mine_cache_used(theirs), mine_cache_used(ours));
        hits += hit;
    }
    assert_in_range(hits, 2000, 18000);
    assert_true(mine_cache_check(theirs, &error));
    mine_cache_free(ours);
    mine_cache_free(theirs);
}

TEST(the_twister_draws_what_gsl_does)
{
    mine_error error;
    gsl_rng *theirs = random_new(7, 0, &error);
    twister ours;
    twister_seed(&ours, 7);
    for (uint32_t i = 1; i < 2000; i++) {
        assert_int_equal(twister_below(&ours, i * i * 1000), random_below(theirs, i * i * 1000));
        assert_true(twister_uniform(&ours) == gsl_rng_uniform(theirs));
    }
    free(theirs);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_request_gets_the_first_cause_that_applies),
        cmocka_unit_test(a_request_is_left_out_by_the_first_rule_that_it_fails),
        cmocka_unit_test(a_derived_trace_merges_keys_and_keeps_sizes_that_it_left_out),
        cmocka_unit_test(merged_objects_of_two_sizes_still_count_their_logged_bytes),
        cmocka_unit_test(a_server_decides_each_outcome_itself),
        cmocka_unit_test(a_policy_that_cannot_remove_holds_what_one_that_can_does),
        cmocka_unit_test(the_twister_draws_what_gsl_does),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
