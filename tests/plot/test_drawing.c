#include "support.h"

#include <math.h>

#include "base/random.h"
#include "base/text.h"
#include "plot/axis.h"
#include "plot/markup.h"
#include "report/shortlist.h"

static void assert_ticks(plot_axis axis, const char *expected)
{
    mine_text rest = mine_text_of(expected);
    for (size_t i = 0; i < axis.tick_count; i++)
        assert_text(text_take(&rest, '|'), axis.ticks[i].label.text);
    assert_text(rest, "");
}

TEST(ticks_are_round_in_their_unit)
{
    assert_ticks(axis_fit(AXIS_RATIO, 0.41, 0.88), "40%|50%|60%|70%|80%|90%");
    assert_ticks(axis_fit(AXIS_BYTES, 1000, 9000), "1K|2K|4K|8K");
    assert_ticks(axis_fit(AXIS_WAIT, 700, 1900), "0|0.5 s|1 s|1.5 s|2 s");
    assert_ticks(axis_fit(AXIS_COUNT, 1, 3), "1|2|3");
    assert_ticks(axis_fit(AXIS_TIME, 79200, 93600), "22:00|23:00|2 Jan|01:00|02:00");
    assert_ticks(axis_fit(AXIS_DIFFERENCE, -0.2, 0.02), "−20|−10|−5|−2|−1|0|+1|+2");
}

TEST(a_ratio_axis_never_passes_the_whole)
{
    assert_near(axis_fit(AXIS_RATIO, 1, 1).high, 1, 1e-9);
}

TEST(every_axis_holds_its_values_and_its_ticks)
{
    mine_error error;
    gsl_rng *random = random_new(1, 0, &error);
    REQUIRE(random);
    for (int trial = 0; trial < 5000; trial++) {
        const axis_unit unit = (axis_unit)(trial % (AXIS_TIME + 1));
        const bool small = unit == AXIS_RATIO || unit == AXIS_DIFFERENCE;
        const double scale = small ? 0.5 : pow(10, 10 * gsl_rng_uniform(random));
        const double low = (unit == AXIS_BYTES) + scale * gsl_rng_uniform(random);
        const double high = low + (trial % 5 ? scale * pow(gsl_rng_uniform(random), 8) : 0);
        const plot_axis axis = axis_fit(unit, low, high);
        assert_true(axis.tick_count > 0);
        assert_true(axis_place(&axis, low) > -1e-6 && axis_place(&axis, high) < 1 + 1e-6);
        for (size_t i = 0; i < axis.tick_count; i++)
            assert_near(axis_place(&axis, axis.ticks[i].value), 0.5, 0.5 + 1e-6);
    }
    free(random);
}

static void assert_shortened(const char *text, size_t limit, const char *expected)
{
    mine_error error;
    mine_output *output = mine_output_open_memory(&error);
    REQUIRE(output);
    markup_shortened(output, mine_text_of(text), limit);
    assert_text(mine_output_text(output), expected);
    mine_output_close(output);
}

TEST(shortening_splits_no_character_and_no_entity)
{
    assert_shortened("<éé>", 4, "&lt;éé&gt;");
    assert_shortened("<éabcdeé>", 5, "&lt;é…é&gt;");
    assert_shortened("a\xff", 4, "a%FF");
}

TEST(a_shortlist_keeps_the_highest_and_the_earliest_of_equals)
{
    shortlist best = {0};
    for (uint32_t item = 0; item < 1000; item++)
        shortlist_offer(&best, item % 100, item, 0);
    assert_int_equal(best.count, SHORTLIST_LIMIT);
    for (uint32_t rank = 0; rank < best.count; rank++)
        assert_int_equal(best.entries[rank].list, 99 - rank / 10 + 100 * (rank % 10));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ticks_are_round_in_their_unit),
        cmocka_unit_test(a_ratio_axis_never_passes_the_whole),
        cmocka_unit_test(every_axis_holds_its_values_and_its_ticks),
        cmocka_unit_test(shortening_splits_no_character_and_no_entity),
        cmocka_unit_test(a_shortlist_keeps_the_highest_and_the_earliest_of_equals),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
