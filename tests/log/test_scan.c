#include "support.h"

#include "log/filter.h"
#include "log/format/numbers.h"
#include "log/format/values.h"
#include "log/row.h"

TEST(vector_searches_agree_with_plain_ones)
{
    char bytes[50];
    for (int byte = 0; byte < 256; byte++) {
        for (size_t place = 0; place < sizeof bytes; place++) {
            memset(bytes, 'a', sizeof bytes);
            bytes[place] = (char)byte;
            for (size_t length = place; length <= sizeof bytes; length += 7) {
                const mine_text text = {bytes, length};
                assert_int_equal(find_control(text), find_control_plain(text));
                assert_int_equal(find_either(text, '"', '\xe9'),
                                 find_either_plain(text, '"', '\xe9'));
            }
        }
    }
}

TEST(an_escaped_backslash_does_not_protect_a_quote)
{
    static const struct {
        char text[32];
        size_t place;
        bool escaped;
    } cases[] = {{"a\"b\\", 1, false},
                 {"a\\\"b\\\\\"c\"", 6, true},
                 {"a\\", 2, true},
                 {"fifteen letters\\\"x\"", 18, true}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        bool escaped = false;
        assert_int_equal(find_closing_quote(mine_text_of(cases[i].text), &escaped), cases[i].place);
        assert_int_equal(escaped, cases[i].escaped);
    }
}

TEST(numbers_that_overflow_are_refused)
{
    uint64_t value = 0;
    assert_true(read_number(TEXT("18446744073709551615"), &value));
    assert_true(value == UINT64_MAX);
    assert_false(read_number(TEXT("18446744073709551616"), &value));
    assert_false(read_number(TEXT(""), &value));
}

TEST(exponents_are_spelled_out)
{
    decimal_digits digits;
    assert_text(number_without_exponent(TEXT("1e+05"), &digits), "100000.0");
    assert_text(number_without_exponent(TEXT("1.2345E2"), &digits), "123.450");
    assert_text(number_without_exponent(TEXT("1e99"), &digits), "");
}

TEST(a_star_gives_back_what_the_rest_needs)
{
    assert_true(pattern_matches(TEXT("*ab*ab"), TEXT("aababab"), false));
    assert_false(pattern_matches(TEXT("*ab*ab"), TEXT("aab"), false));
    assert_false(pattern_matches(TEXT("a?"), TEXT("ab"), false));
    assert_true(pattern_matches(TEXT("A*"), TEXT("a"), true));
}

TEST(fast_rows_are_those_of_the_public_writer)
{
    mine_error error;
    mine_output *output = mine_output_open_memory(&error);
    SUCCEEDS(output);
    byte_array rows = {0};
    for (uint64_t power = 1, digits = 1; digits <= 20; power *= 10, digits++) {
        for (uint64_t number = power - 1; number <= power + 1; number++) {
            const mine_time time = (mine_time)(number / 2);
            const mine_request request = {.time = digits % 2 ? time : -time,
                                          .url = TEXT("/a"),
                                          .status = (uint32_t)number,
                                          .bytes = number,
                                          .cache = (mine_verdict)(digits % 5),
                                          .has_duration = digits % 3,
                                          .duration = time};
            SUCCEEDS(row_append(&rows, &request, &error));
            mine_write_request(output, &request);
            mine_write_cache_columns(output, &request);
            mine_write_char(output, '\n');
        }
    }
    assert_true(text_equal((mine_text){rows.items, rows.count}, mine_output_text(output)));
    free(rows.items);
    mine_output_close(output);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(vector_searches_agree_with_plain_ones),
        cmocka_unit_test(an_escaped_backslash_does_not_protect_a_quote),
        cmocka_unit_test(numbers_that_overflow_are_refused),
        cmocka_unit_test(exponents_are_spelled_out),
        cmocka_unit_test(a_star_gives_back_what_the_rest_needs),
        cmocka_unit_test(fast_rows_are_those_of_the_public_writer),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
