#include "support.h"

#include <mine/output.h>

#include <math.h>

#include "base/text.h"

static void check_table(mine_table_format format, const char *expected)
{
    mine_error error;
    mine_output *output = mine_output_open_memory(&error);
    SUCCEEDS(output);
    mine_table *table = mine_table_open(output, format, "url count ratio", &error);
    SUCCEEDS(table);
    mine_table_string(table, "/a\t\"b\"");
    mine_table_count(table, 1234567);
    mine_table_real(table, 0.5, 2);
    mine_table_string(table, "");
    mine_table_count(table, 0);
    mine_table_real(table, NAN, 2);
    SUCCEEDS(mine_table_finish(table, &error));
    assert_text(mine_output_text(output), expected);
    mine_output_close(output);
}

TEST(tsv_escapes_only_control_bytes)
{
    check_table(MINE_TABLE_TSV, "url\tcount\tratio\n/a%09\"b\"\t1234567\t0.50\n-\t0\t-\n");
}

TEST(an_aligned_table_sets_numbers_to_the_right)
{
    check_table(MINE_TABLE_ALIGNED, "url         count  ratio\n"
                                    "/a%09\"b\"  1234567   0.50\n"
                                    "-               0      -\n");
}

TEST(json_has_an_object_a_row_and_null_for_absent_values)
{
    check_table(MINE_TABLE_JSON,
                "[\n{\"url\": \"/a\\u0009\\\"b\\\"\", \"count\": 1234567, \"ratio\": 0.50},\n"
                "{\"url\": null, \"count\": 0, \"ratio\": null}\n]\n");
}

TEST(a_table_tells_the_format_that_it_settled_on)
{
    static const mine_table_format cases[][2] = {{MINE_TABLE_AUTO, MINE_TABLE_TSV},
                                                 {MINE_TABLE_ALIGNED, MINE_TABLE_ALIGNED},
                                                 {MINE_TABLE_JSON, MINE_TABLE_JSON}};
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        mine_error error;
        mine_output *output = mine_output_open_memory(&error);
        SUCCEEDS(output);
        mine_table *table = mine_table_open(output, cases[i][0], "url", &error);
        SUCCEEDS(table);
        assert_int_equal(mine_table_format_of(table), cases[i][1]);
        SUCCEEDS(mine_table_finish(table, &error));
        mine_output_close(output);
    }
}

TEST(json_strings_are_utf8_and_cannot_end_a_script)
{
    mine_error error;
    mine_output *output = mine_output_open_memory(&error);
    SUCCEEDS(output);
    mine_write_json(output, TEXT("\xc3\xa9\xe9\xed\xa0\x80</"));
    assert_text(mine_output_text(output), "\"\xc3\xa9%E9%ED%A0%80\\u003c/\"");
    mine_output_close(output);
}

TEST(times_have_a_fraction_only_where_there_is_one)
{
    mine_error error;
    mine_output *output = mine_output_open_memory(&error);
    SUCCEEDS(output);
    static const mine_time times[] = {5000000, 5047000, -1500000};
    for (size_t i = 0; i < 3; i++) {
        mine_write_time(output, times[i]);
        mine_write_char(output, ' ');
    }
    assert_text(mine_output_text(output), "5 5.047 -1.5 ");
    mine_output_close(output);
}

TEST(messages_hold_no_control_bytes)
{
    mine_error error;
    mine_error_set(&error, MINE_BAD_INPUT, "bad '%s'", "\033[2J\xc2\x9b\xc3\xa9");
    mine_error_prefix(&error, "a.log:%d: ", 3);
    assert_string_equal(error.message, "a.log:3: bad '%1B[2J%C2%9B\xc3\xa9'");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tsv_escapes_only_control_bytes),
        cmocka_unit_test(an_aligned_table_sets_numbers_to_the_right),
        cmocka_unit_test(json_has_an_object_a_row_and_null_for_absent_values),
        cmocka_unit_test(a_table_tells_the_format_that_it_settled_on),
        cmocka_unit_test(json_strings_are_utf8_and_cannot_end_a_script),
        cmocka_unit_test(times_have_a_fraction_only_where_there_is_one),
        cmocka_unit_test(messages_hold_no_control_bytes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
