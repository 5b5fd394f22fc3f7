#include "support.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

#include "synth/locality.h"

#define DRAWS 200000
#define LONGEST 50

TEST(distances_pass_a_chi_squared_test_against_one_over_t)
{
    mine_error error;
    gsl_rng *random = random_new(1, 0, &error);
    SUCCEEDS(random);
    double seen[LONGEST + 1] = {0};
    for (int i = 0; i < DRAWS; i++) {
        const size_t distance = locality_distance(random, LONGEST);
        REQUIRE(distance >= 1 && distance <= LONGEST);
        seen[distance]++;
    }
    double harmonic = 0;
    for (int t = 1; t <= LONGEST; t++)
        harmonic += 1.0 / t;
    double statistic = 0;
    for (int t = 1; t <= LONGEST; t++) {
        const double expected = DRAWS / (harmonic * t);
        statistic += (seen[t] - expected) * (seen[t] - expected) / expected;
    }
    assert_true(gsl_cdf_chisq_Q(statistic, LONGEST - 1) > 0.001);
    free(random);
}

static uint32_t count_repeats(uint32_t items, uint32_t draws, double mu)
{
    mine_error error;
    locality_stream stream;
    gsl_rng *random = random_new(2, 0, &error);
    bool *seen = NEW(bool, items, &error);
    SUCCEEDS(random && seen && locality_init(&stream, items, mu, &error));
    uint32_t repeats = 0;
    for (uint32_t i = 0; i < draws; i++) {
        const uint32_t item = locality_next(&stream, random, &error);
        REQUIRE(item < items);
        repeats += seen[item];
        seen[item] = true;
    }
    locality_clear(&stream);
    free(seen);
    free(random);
    return repeats;
}

TEST(the_share_of_repeats_is_mu)
{
    assert_near(count_repeats(DRAWS, DRAWS, 0.3), 0.3 * DRAWS, 4 * sqrt(0.3 * 0.7 * DRAWS));
    assert_int_equal(count_repeats(100, 100, 1), 99);
}

TEST(every_item_comes_once_before_a_new_one_is_a_repeat)
{
    assert_int_equal(count_repeats(100, 100, 0), 0);
    assert_int_equal(count_repeats(100, 130, 0), 30);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(distances_pass_a_chi_squared_test_against_one_over_t),
        cmocka_unit_test(the_share_of_repeats_is_mu),
        cmocka_unit_test(every_item_comes_once_before_a_new_one_is_a_repeat),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
