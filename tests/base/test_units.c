#include "support.h"

#include <mine/units.h>

#include "base/array.h"
#include "base/calendar.h"
#include "base/random.h"
#include "base/text.h"

TEST(sizes_are_powers_of_1024)
{
    static const struct {
        const char *text;
        uint64_t bytes;
    } cases[] = {{"0", 0},
                 {"4096", 4096},
                 {"1k", 1024},
                 {"500M", 524288000},
                 {"1.5G", 1610612736},
                 {"2GiB", 2147483648},
                 {"0.1K", 102},
                 {"7B", 7}};
    mine_error error;
    uint64_t bytes;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        SUCCEEDS(mine_parse_size(mine_text_of(cases[i].text), &bytes, &error));
        assert_int_equal(bytes, cases[i].bytes);
    }
    static const char *const wrong[] = {"", "M", "-1", "1X", "1.2.3", "1e3", "99999999999P", "."};
    for (size_t i = 0; i < COUNT_OF(wrong); i++) {
        assert_false(mine_parse_size(mine_text_of(wrong[i]), &bytes, &error));
        assert_int_equal(error.status, MINE_BAD_USAGE);
    }
}

TEST(durations_take_a_unit_or_mean_seconds)
{
    mine_error error;
    mine_time duration;
    SUCCEEDS(mine_parse_duration(TEXT("30m"), &duration, &error));
    assert_int_equal(duration, 1800000000);
    SUCCEEDS(mine_parse_duration(TEXT("250ms"), &duration, &error));
    assert_int_equal(duration, 250000);
    SUCCEEDS(mine_parse_duration(TEXT("0.1"), &duration, &error));
    assert_int_equal(duration, 100000);
    assert_false(mine_parse_duration(TEXT("-5s"), &duration, &error));
    assert_false(mine_parse_duration(TEXT("5 parsecs"), &duration, &error));
}

TEST(a_share_of_a_count_is_exact_and_rounds_down)
{
    mine_error error;
    mine_share share;
    SUCCEEDS(mine_parse_share(TEXT("29%"), &share, &error));
    assert_int_equal(mine_share_of(share, 100), 29); /* In doubles, 0.29 * 100 is below 29. */
    SUCCEEDS(mine_parse_share(TEXT("0.25%"), &share, &error));
    assert_int_equal(mine_share_of(share, 1599), 3);
    assert_int_equal(mine_share_of(MINE_WHOLE / 2, UINT64_MAX), UINT64_MAX / 2);
    assert_int_equal(mine_share_of(2 * MINE_WHOLE, UINT64_MAX), UINT64_MAX);
}

TEST(a_cut_is_a_share_or_a_time)
{
    mine_error error;
    mine_cut cut;
    SUCCEEDS(mine_parse_cut(TEXT("1995-08-29T23:53:25-04:00"), &cut, &error));
    assert_int_equal(cut.kind, MINE_CUT_TIME);
    assert_int_equal(cut.time, 809754805 * MINE_SECOND);
    SUCCEEDS(mine_parse_cut(TEXT("@12.5"), &cut, &error));
    assert_int_equal(cut.time, 12500000);
    assert_false(mine_parse_cut(TEXT("150%"), &cut, &error));
    assert_false(mine_parse_cut(TEXT("50"), &cut, &error));
    assert_false(mine_parse_cut(TEXT("2023-02-29"), &cut, &error));
}

TEST(the_calendar_undoes_the_c_library)
{
    mine_error error;
    gsl_rng *random = random_new(1, 0, &error);
    SUCCEEDS(random);
    for (int i = 0; i < 10000; i++) {
        const mine_time time = (mine_time)gsl_ran_flat(random, -6e16, 2e17);
        const civil_time civil = calendar_from_time(time);
        mine_time back;
        REQUIRE(calendar_to_time(&civil, &back));
        assert_int_equal(back, time);
    }
    free(random);
}

TEST(labels_read_as_people_write_them)
{
    assert_string_equal(mine_format_count(1234567).text, "1,234,567");
    assert_string_equal(mine_format_size(1023).text, "1023B");
    assert_string_equal(mine_format_size(1536).text, "1.5K");
    assert_string_equal(mine_format_duration(5400 * MINE_SECOND).text, "1.5h");
    assert_string_equal(mine_format_time(809754805 * MINE_SECOND).text, "1995-08-30T03:53:25Z");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sizes_are_powers_of_1024),
        cmocka_unit_test(durations_take_a_unit_or_mean_seconds),
        cmocka_unit_test(a_share_of_a_count_is_exact_and_rounds_down),
        cmocka_unit_test(a_cut_is_a_share_or_a_time),
        cmocka_unit_test(the_calendar_undoes_the_c_library),
        cmocka_unit_test(labels_read_as_people_write_them),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
