/* forecast's parts against slow references, and the policy on traces whose best answer is known. */
#include <math.h>
#include <stdio.h>

#include <mine/cache.h>
#include <mine/live.h>

#include "base/random.h"
#include "cache/policy/forecast/learner.h"
#include "cache/policy/forecast/likelihood.h"
#include "cache/policy/forecast/renewals.h"
#include "support.h"

static gsl_rng *seeded(uint64_t seed)
{
    mine_error error;
    gsl_rng *random = random_new(seed, 0, &error);
    SUCCEEDS(random);
    return random;
}

static const mine_cache_setup nameless = {0};

TEST(quick_arithmetic_is_as_close_to_libm_as_it_says)
{
    for (int32_t i = -4000; i < 8000; i++) {
        const float x = (float)i / 100;
        assert_near(quick_exp(x) / exp((double)x), 1, 2e-5);
        assert_near(quick_log2(quick_exp(x)), log2((double)quick_exp(x)), 1e-3);
    }
    assert_true(quick_exp(0) == 1);
    assert_true(quick_exp(-1e9F) == quick_exp(-40));
}

/* Tries every age at which to give up, in small steps. */
static void slow_plan(const demand *expected, double rent, double *surplus, double *yield)
{
    double waiting = 1, held = 0;
    *surplus = *yield = 0;
    for (double age = expected->age; age < expected->expiry && waiting > 1e-4; age += 0.25) {
        const double rate = expected->rate[band_of((float)age)];
        held += waiting * -expm1(-rate * 0.25) / rate;
        waiting *= exp(-rate * 0.25);
        *surplus = fmax(*surplus, 1 - waiting - rent * held);
        *yield = fmax(*yield, (1 - waiting) / held);
    }
}

TEST(surplus_and_yield_agree_with_a_fine_integration)
{
    gsl_rng *random = seeded(1);
    for (size_t trial = 0; trial < 100; trial++) {
        demand expected = {.age = (float)random_below(random, 500)};
        expected.band = band_of(expected.age);
        expected.expiry = expected.age + 1 + (float)random_below(random, 4000);
        for (size_t band = 0; band < BAND_COUNT; band++)
            expected.rate[band] = (float)pow(10, gsl_ran_flat(random, -5, -2.5));
        const float rent = (float)pow(10, gsl_ran_flat(random, -5, -3));
        double surplus, yield;
        slow_plan(&expected, rent, &surplus, &yield);
        assert_near(demand_surplus(&expected, rent, INFINITY), surplus, 0.15 * surplus + 0.002);
        assert_near(demand_best_plan(&expected).yield, yield, 0.2 * yield);
    }
    free(random);
}

/* Nothing comes until an age of 1025, and then a request comes at once. From an age of 25, that is
 * one hit for 1000 requests; but none if the copy expires first. */
TEST(a_return_is_worth_waiting_for_unless_the_copy_expires_first)
{
    demand expected = {.age = 25, .band = band_of(25), .expiry = INFINITY};
    expected.rate[band_of(1025)] = 1;
    assert_near(demand_best_plan(&expected).yield, 0.001, 1e-5);
    assert_near(demand_surplus(&expected, 0.0004F, INFINITY), 0.6, 0.01);
    expected.expiry = 1000;
    assert_near(demand_best_plan(&expected).yield, 0, 0);
    assert_near(demand_surplus(&expected, 0.0004F, INFINITY), 0, 0);
}

TEST(the_likelihood_has_the_same_bits_on_any_processor)
{
    gsl_rng *random = seeded(10);
    fade_table fade;
    fade_table_init(&fade);
    weight_network network = {0};
    twister start;
    twister_seed(&start, 1);
    network_init(&network, FEATURE_COUNT, &start);
    for (uint32_t gap = 1; gap < 100000000; gap *= 3) {
        const wait_start wait = {{1, 1, 2, 3, 4, 5, 6, 7}, 5000, gap};
        float output[OUTPUT_COUNT], slope[2][OUTPUT_COUNT];
        for (size_t i = 0; i < OUTPUT_COUNT; i++)
            output[i] = (float)gsl_ran_flat(random, -4, 2);
        demand expected[2];
        for (size_t i = 0; i < 2; i++) {
            const bool wide = i && network.wide;
            likelihood_slope(wide, &fade, output, &wait, 5000 + gap, true, slope[i]);
            likelihood_demand(wide, &fade, output, &wait, 5000 + gap, &expected[i]);
        }
        assert_memory_equal(slope[0], slope[1], sizeof slope[0]);
        assert_memory_equal(&expected[0], &expected[1], sizeof expected[0]);
    }
    free(random);
}

TEST(renewals_come_exactly_when_they_are_due)
{
    enum {
        SLOTS = 40
    };
    mine_error error;
    gsl_rng *random = seeded(2);
    renewal_plan plan;
    SUCCEEDS(renewals_init(&plan, SLOTS, &error));
    uint32_t due[SLOTS] = {0};
    for (uint32_t now = 1000; now < 6000; now++) {
        for (uint32_t slot; (slot = renewals_due(&plan, now)) != MINE_NONE;) {
            assert_int_equal(due[slot], now);
            renewals_cancel(&plan, slot);
            due[slot] = 0;
        }
        for (size_t slot = 0; slot < SLOTS; slot++)
            assert_true(due[slot] == 0 || due[slot] > now);
        const uint32_t slot = random_below(random, SLOTS), step = random_below(random, 8);
        renewals_set(&plan, slot, now, step);
        due[slot] = now + (1U << step);
    }
    renewals_clear(&plan);
    free(random);
}

/* Trains by squared error towards log weight = -|feature| on each scale, which needs the hidden
 * layer, and returns the last batch's mean squared error. */
static double train_network(weight_network *network, bool portable)
{
    gsl_rng *random = seeded(8);
    twister start;
    twister_seed(&start, 8);
    network_init(network, FEATURE_COUNT, &start);
    network->wide = network->wide && !portable;
    network_batch batch = {0};
    double loss = 0;
    for (size_t step = 0; step < 1000; step++) {
        for (size_t i = 0; i < BATCH; i++)
            for (size_t feature = 0; feature < 2; feature++)
                batch.features[i][feature] = (float)gsl_ran_flat(random, -2, 2);
        network_run_batch(network, &batch);
        loss = 0;
        for (size_t i = 0; i < BATCH; i++)
            for (size_t scale = 0; scale < SCALE_COUNT; scale++) {
                const float miss = batch.output[i][scale] + fabsf(batch.features[i][scale % 2]);
                batch.slope[i][scale] = miss;
                loss += miss * miss;
            }
        network_train(network, &batch);
    }
    free(random);
    return loss / BATCH / SCALE_COUNT;
}

TEST(the_network_learns_a_bend_with_the_same_bits_on_any_processor)
{
    weight_network fastest = {0}, portable = {0};
    assert_true(train_network(&fastest, false) < 0.01);
    train_network(&portable, true);
    assert_memory_equal(&fastest.average, &portable.average, sizeof fastest.average);
}

static uint32_t request(object_history *history, rate_learner *learner, uint32_t object,
                        uint32_t position)
{
    mine_error error;
    const mine_access access = {object, position, .size = 1, .client = MINE_NONE};
    uint32_t slot = history_find(history, object);
    if (slot == MINE_NONE)
        slot = history_add(history, history_choose_slot(history, position), &access, &error);
    SUCCEEDS(slot != MINE_NONE);
    if (learner)
        learner_end_wait(learner, &history->records[slot], position, true);
    history_count_request(history, slot, &access);
    if (learner)
        learner_begin_wait(learner, slot, &history->records[slot]);
    return slot;
}

TEST(the_history_is_bounded_and_keeps_what_is_held_or_popular)
{
    enum {
        HELD = 20000,
        POPULAR = HELD
    };
    object_history history = {.setup = &nameless, .ghosts_per_held = 2};
    uint32_t now = 0;
    for (uint32_t object = 0; object < HELD; object++)
        history_set_held(&history, request(&history, NULL, object, now++), true);
    for (uint32_t i = 1; i <= 300000; i++)
        request(&history, NULL, i % 1000 ? POPULAR + i : POPULAR, now++);
    assert_int_equal(history.count, 3 * HELD);
    assert_int_equal(history.slots.count, 3 * HELD);
    for (uint32_t object = 0; object < HELD; object++)
        assert_int_equal(history.records[history_find(&history, object)].object, object);
    assert_near(history.records[history_find(&history, POPULAR)].count[LIFETIME], 300, 0);
    history_clear(&history);
}

static float yield_now(const rate_learner *learner, uint32_t slot, const object_record *record)
{
    demand expected;
    learner_demand(learner, slot, record, record->last, &expected);
    return demand_best_plan(&expected).yield;
}

/* The forecast rate just after a request, averaged over the end of a trace in which each of 200
 * objects is as likely as any other, except that a request is repeated at once with `echo`. */
static double learned_rate(double echo)
{
    mine_error error;
    gsl_rng *random = seeded(3);
    object_history history = {.setup = &nameless, .ghosts_per_held = 1};
    fade_table fade;
    fade_table_init(&fade);
    rate_learner *learner = learner_new(NULL, &fade, 1, false, &error);
    SUCCEEDS(learner);
    double total = 0;
    for (uint32_t now = 0, object = 0; now < 20000; now++) {
        object = gsl_rng_uniform(random) < echo ? object : random_below(random, 200);
        const uint32_t slot = request(&history, learner, object, now);
        total += now >= 19000 ? yield_now(learner, slot, &history.records[slot]) : 0;
    }
    learner_free(learner);
    history_clear(&history);
    free(random);
    return total / 1000;
}

TEST(the_learner_finds_the_rate_of_independent_requests)
{
    assert_near(learned_rate(0), 1.0 / 200, 0.2 / 200);
}

TEST(the_learner_finds_bursts)
{
    assert_true(learned_rate(0.5) > 0.1);
}

static mine_name_facts as_path(mine_text name)
{
    return (mine_name_facts){.path = name};
}

/* Half of the requests are for new objects, all alike but for their folders. Those of one folder
 * are asked for again 11 requests later, and those of the other never. */
TEST(the_learner_tells_new_objects_apart_by_their_folders)
{
    enum {
        LENGTH = 8000
    };
    mine_error error;
    gsl_rng *random = seeded(9);
    mine_strings *names = mine_strings_new(&error);
    SUCCEEDS(names);
    object_history history = {.setup = &nameless, .ghosts_per_held = 1};
    const mine_cache_setup setup = {.object_count = LENGTH, .names = names, .read_name = as_path};
    request_context *context = context_new(&setup, &error);
    fade_table fade;
    fade_table_init(&fade);
    rate_learner *learner = learner_new(context, &fade, 1, false, &error);
    SUCCEEDS(context && learner);
    bool returns[LENGTH] = {0};
    uint32_t asked[LENGTH] = {0};
    double total[2] = {0};
    for (uint32_t now = 0; now < LENGTH; now++) {
        const bool again = now >= 11 && returns[now - 11];
        returns[now] = !again && random_below(random, 2);
        char name[32];
        snprintf(name, sizeof name, "/%s/%u.html", returns[now] ? "news" : "attic", now);
        asked[now] = again ? asked[now - 11] : mine_strings_add(names, mine_text_of(name), &error);
        const mine_access access = {asked[now], now, .size = 1, .client = now};
        const uint32_t slot = again ? history_find(&history, access.object)
                                    : history_add(&history, MINE_NONE, &access, &error);
        SUCCEEDS(slot != MINE_NONE);
        object_record *record = &history.records[slot];
        learner_end_wait(learner, record, now, true);
        history_count_request(&history, slot, &access);
        context_observe(context, &access, slot, record);
        learner_begin_wait(learner, slot, record);
        total[returns[now]] +=
            !again && now >= LENGTH - 1000 ? yield_now(learner, slot, record) : 0;
    }
    assert_true(total[true] > 10 * total[false]);
    learner_free(learner);
    context_free(context);
    history_clear(&history);
    mine_strings_free(names);
    free(random);
}

#define REQUESTS 6000
#define OBJECTS 8000

typedef struct {
    uint32_t object[REQUESTS];
    uint64_t size[OBJECTS];
    mine_time time[REQUESTS];
    mine_time ttl; /* 0 for none. */
    uint32_t object_count;
    mine_outcome outcome[REQUESTS];
    uint64_t used[REQUESTS];
} trial;

static trial *skewed_trial(uint64_t seed)
{
    gsl_rng *random = seeded(seed);
    trial *made = calloc(1, sizeof *made);
    REQUIRE(made);
    made->object_count = 1000;
    for (size_t object = 0; object < OBJECTS; object++)
        made->size[object] = (uint64_t)gsl_ran_lognormal(random, 6, 2) + 1;
    for (size_t i = 0; i < REQUESTS; i++)
        made->object[i] = (uint32_t)pow(1000, gsl_rng_uniform(random));
    free(random);
    return made;
}

static void replay(trial *run, const char *policy, uint64_t capacity)
{
    mine_error error;
    mine_policy_choice choice;
    SUCCEEDS(mine_policy_parse(mine_text_of(policy), (mine_policy_list){0}, &choice, &error));
    const mine_cache_setup setup = {capacity, run->object_count, run->size, .seed = 1};
    mine_cache *cache = mine_cache_new(&choice, &setup, run->ttl ? run->ttl : MINE_FOREVER, &error);
    SUCCEEDS(cache);
    for (uint32_t i = 0; i < REQUESTS; i++) {
        const uint32_t object = run->object[i];
        const mine_access access = {object, i, run->size[object], run->time[i],
                                    .client = MINE_NONE};
        run->outcome[i] = mine_cache_access(cache, &access);
        run->used[i] = mine_cache_used(cache);
    }
    SUCCEEDS(mine_cache_check(cache, &error));
    mine_cache_free(cache);
}

static uint32_t later_hits(const trial *run, uint32_t lowest, uint32_t highest)
{
    uint32_t hits = 0;
    for (size_t i = REQUESTS / 2; i < REQUESTS; i++)
        hits +=
            run->outcome[i] == MINE_HIT && run->object[i] >= lowest && run->object[i] <= highest;
    return hits;
}

TEST(changing_later_requests_leaves_earlier_decisions_unchanged)
{
    const size_t cut = REQUESTS / 2;
    trial *first = skewed_trial(4), *second = skewed_trial(4);
    second->object_count = OBJECTS;
    for (uint32_t i = (uint32_t)cut; i < REQUESTS; i++) {
        second->object[i] = 1000 + i % 2000;
        second->size[second->object[i]] = 7;
    }
    replay(first, "forecast", 30000);
    replay(second, "forecast", 30000);
    assert_memory_equal(first->outcome, second->outcome, cut * sizeof *first->outcome);
    assert_memory_equal(first->used, second->used, cut * sizeof *first->used);
    assert_memory_not_equal(first->used, second->used, sizeof first->used);
    free(first);
    free(second);
}

TEST(every_capacity_is_respected_and_beats_lru)
{
    trial *run = skewed_trial(5);
    for (uint64_t capacity = 100; capacity <= 1000000; capacity *= 10) {
        replay(run, "lru", capacity);
        const uint32_t rival = later_hits(run, 0, OBJECTS);
        replay(run, "forecast", capacity);
        assert_true(later_hits(run, 0, OBJECTS) > rival);
        for (size_t i = 0; i < REQUESTS; i++)
            assert_true(run->used[i] <= capacity);
    }
    free(run);
}

TEST(a_scan_does_not_displace_what_is_popular)
{
    trial *run = skewed_trial(6);
    gsl_rng *random = seeded(6);
    run->object_count = OBJECTS;
    for (size_t object = 0; object < OBJECTS; object++)
        run->size[object] = 1;
    for (uint32_t i = 0; i < REQUESTS; i++)
        run->object[i] = i % 2 ? 20 + i : random_below(random, 20);
    replay(run, "forecast", 20);
    assert_int_equal(later_hits(run, 0, 19), REQUESTS / 4);
    free(random);
    free(run);
}

/* One object fills the cache and gets a fifth of the requests; ten small ones share the rest. */
TEST(the_goal_decides_between_many_small_objects_and_a_large_one)
{
    trial *run = skewed_trial(7);
    gsl_rng *random = seeded(7);
    for (size_t object = 0; object <= 10; object++)
        run->size[object] = object ? 10 : 1000;
    uint32_t large = 0;
    for (size_t i = 0; i < REQUESTS; i++) {
        run->object[i] = random_below(random, 5) ? 1 + random_below(random, 10) : 0;
        large += i >= REQUESTS / 2 && run->object[i] == 0;
    }
    replay(run, "forecast", 1000);
    assert_int_equal(later_hits(run, 1, 10), REQUESTS / 2 - large);
    replay(run, "forecast:goal=bytes", 1000);
    assert_int_equal(later_hits(run, 0, 0), large);
    free(random);
    free(run);
}

static trial *unit_trial(void)
{
    trial *made = calloc(1, sizeof *made);
    REQUIRE(made);
    made->object_count = OBJECTS;
    for (size_t object = 0; object < OBJECTS; object++)
        made->size[object] = 1;
    return made;
}

/* A hit takes one place for 100 requests, so 20 places give 600 hits in 3000 requests. */
TEST(a_loop_that_does_not_fit_is_held_in_part)
{
    trial *run = unit_trial();
    for (uint32_t i = 0; i < REQUESTS; i++)
        run->object[i] = i % 100;
    replay(run, "lru", 20);
    assert_int_equal(later_hits(run, 0, OBJECTS), 0);
    replay(run, "forecast", 20);
    assert_near(later_hits(run, 0, OBJECTS), 600, 30);
    free(run);
}

/* Each object comes twice, 201 requests apart, so 50 places give 50 * 3000 / 201 = 746 hits. That
 * takes holding an object through its silence, and giving it up at its hit. */
TEST(objects_that_return_after_a_fixed_gap_are_waited_for)
{
    trial *run = unit_trial();
    for (uint32_t i = 0; i < REQUESTS; i++)
        run->object[i] = i % 2 && i >= 201 ? i - 201 : i;
    replay(run, "forecast", 50);
    assert_near(later_hits(run, 0, OBJECTS), 746, 37);
    free(run);
}

/* Ten favourites fill the cache, at time 0. At time 11, ten others take turns for 100 requests. */
#define CHANGE (REQUESTS - 100)

static trial *changing_trial(void)
{
    trial *made = unit_trial();
    gsl_rng *random = seeded(11);
    for (uint32_t i = 0; i < REQUESTS; i++) {
        made->object[i] = i < CHANGE ? random_below(random, 10) : 10 + i % 10;
        made->time[i] = i < CHANGE ? 0 : 11;
    }
    free(random);
    return made;
}

/* If the favourites have expired, each of the others misses only once. */
TEST(expired_copies_make_way_at_once)
{
    trial *run = changing_trial();
    run->ttl = 10;
    replay(run, "forecast", 10);
    assert_int_equal(later_hits(run, 10, 19), 90);
    run->ttl = 11;
    replay(run, "forecast", 10);
    assert_true(later_hits(run, 10, 19) < 90);
    free(run);
}

/* With `renews`, every request for a favourite but its first puts it again, for ever. */
static uint32_t live_hits_after_change(const trial *run, mine_time ttl, bool renews)
{
    mine_error error;
    mine_live *live =
        mine_live_new(&(mine_live_options){.policy = "forecast", .capacity = 10}, &error);
    SUCCEEDS(live);
    uint32_t hits = 0;
    for (uint32_t i = 0; i < REQUESTS; i++) {
        const char name = (char)('a' + run->object[i]);
        const mine_live_item item = {.key = {&name, 1}, .size = 1};
        const bool hit = mine_live_get(live, item.key, run->time[i], NULL);
        if (!hit || (renews && i < CHANGE))
            SUCCEEDS(mine_live_put(live, item, run->time[i], hit ? 0 : ttl, &error) !=
                     MINE_LIVE_FAILED);
        hits += hit && i >= CHANGE;
    }
    mine_live_free(live);
    return hits;
}

TEST(a_live_cache_tells_it_each_time_to_live)
{
    trial *run = changing_trial();
    assert_int_equal(live_hits_after_change(run, 10, false), 90);
    assert_true(live_hits_after_change(run, 11, false) < 90);
    assert_true(live_hits_after_change(run, 10, true) < 90);
    free(run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(quick_arithmetic_is_as_close_to_libm_as_it_says),
        cmocka_unit_test(surplus_and_yield_agree_with_a_fine_integration),
        cmocka_unit_test(a_return_is_worth_waiting_for_unless_the_copy_expires_first),
        cmocka_unit_test(the_likelihood_has_the_same_bits_on_any_processor),
        cmocka_unit_test(renewals_come_exactly_when_they_are_due),
        cmocka_unit_test(the_network_learns_a_bend_with_the_same_bits_on_any_processor),
        cmocka_unit_test(the_history_is_bounded_and_keeps_what_is_held_or_popular),
        cmocka_unit_test(the_learner_finds_the_rate_of_independent_requests),
        cmocka_unit_test(the_learner_finds_bursts),
        cmocka_unit_test(the_learner_tells_new_objects_apart_by_their_folders),
        cmocka_unit_test(changing_later_requests_leaves_earlier_decisions_unchanged),
        cmocka_unit_test(every_capacity_is_respected_and_beats_lru),
        cmocka_unit_test(a_scan_does_not_displace_what_is_popular),
        cmocka_unit_test(the_goal_decides_between_many_small_objects_and_a_large_one),
        cmocka_unit_test(a_loop_that_does_not_fit_is_held_in_part),
        cmocka_unit_test(objects_that_return_after_a_fixed_gap_are_waited_for),
        cmocka_unit_test(expired_copies_make_way_at_once),
        cmocka_unit_test(a_live_cache_tells_it_each_time_to_live),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
