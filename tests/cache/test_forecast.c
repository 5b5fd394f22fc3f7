/* forecast's parts against slow references, and the policy on traces whose best answer is known. */
#include <math.h>
#include <stdio.h>

#include <mine/cache.h>

#include "base/random.h"
#include "cache/policy/forecast/learner.h"
#include "cache/policy/forecast/network.h"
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

static double slow_surplus(const demand *expected, double rent)
{
    const double lived = (double)expected->now + HEAD_START;
    double surplus = 0, waiting = 1;
    for (uint32_t step = 0; step < 30000; step++) {
        const double time = expm1(step / 2000.0), span = (time + 1) / 2000;
        double rate = expected->rate[LIFETIME] * lived / (lived + time);
        for (size_t scale = 0; scale < LIFETIME; scale++)
            rate += expected->rate[scale] * exp(-time * scale_decay[scale]);
        surplus += waiting * fmax(rate - rent, 0) * span;
        waiting *= exp(-rate * span);
    }
    return surplus;
}

TEST(surplus_agrees_with_a_fine_integration)
{
    gsl_rng *random = seeded(1);
    fade_table fade;
    fade_table_init(&fade);
    for (size_t trial = 0; trial < 50; trial++) {
        demand expected = {.now = 50000};
        for (size_t scale = 0; scale < LIFETIME; scale++)
            expected.rate[scale] = scale_decay[scale] * (float)gsl_ran_exponential(random, 0.1);
        expected.rate[LIFETIME] = (float)gsl_ran_exponential(random, 1e-4);
        const float rent = (float)pow(10, gsl_ran_flat(random, -5, -2));
        const demand_curve curve = demand_curve_of(&expected, &fade);
        const double slow = slow_surplus(&expected, rent);
        assert_near(curve_surplus(&curve, rent, INFINITY), slow, 0.15 * slow + 0.002);
        assert_true(curve_surplus(&curve, curve.first, INFINITY) == 0);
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
                const float miss =
                    logf(batch.weight[i][scale]) + fabsf(batch.features[i][scale % 2]);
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

/* The forecast rate just after a request, averaged over the end of a trace in which each of 200
 * objects is as likely as any other, except that a request is repeated at once with `echo`. */
static double learned_rate(double echo)
{
    mine_error error;
    gsl_rng *random = seeded(3);
    object_history history = {.setup = &nameless, .ghosts_per_held = 1};
    rate_learner *learner = learner_new(NULL, 1, false, &error);
    SUCCEEDS(learner);
    double total = 0;
    for (uint32_t now = 0, object = 0; now < 20000; now++) {
        object = gsl_rng_uniform(random) < echo ? object : random_below(random, 200);
        const uint32_t slot = request(&history, learner, object, now);
        float rate[SCALE_COUNT];
        learner_rates(learner, slot, &history.records[slot], now, rate);
        total += now >= 19000 ? scales_sum(rate) : 0;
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
    rate_learner *learner = learner_new(context, 1, false, &error);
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
        float rate[SCALE_COUNT];
        learner_rates(learner, slot, record, now, rate);
        total[returns[now]] += !again && now >= LENGTH - 1000 ? scales_sum(rate) : 0;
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
    mine_cache *cache = mine_cache_new(&choice, &setup, MINE_FOREVER, &error);
    SUCCEEDS(cache);
    for (uint32_t i = 0; i < REQUESTS; i++) {
        const uint32_t object = run->object[i];
        const mine_access access = {object, i, run->size[object], .client = MINE_NONE};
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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(quick_arithmetic_is_as_close_to_libm_as_it_says),
        cmocka_unit_test(surplus_agrees_with_a_fine_integration),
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
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
