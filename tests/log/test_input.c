#include "support.h"

#include <mine/input.h>

#include "base/text.h"

static mine_input *input_of(mine_text bytes)
{
    mine_error error;
    mine_input *input = mine_input_open_memory("sample", bytes, &error);
    SUCCEEDS(input);
    return input;
}

static void expect_line(mine_input *input, const char *expected)
{
    mine_error error;
    mine_text line;
    SUCCEEDS(mine_input_line(input, &line, &error) == MINE_RECORD);
    assert_text(line, expected);
}

TEST(lines_lose_their_ends_and_the_byte_order_mark)
{
    mine_error error;
    mine_text line;
    mine_input *input = input_of(TEXT("\xef\xbb\xbfone\r\n\ntwo"));
    expect_line(input, "one");
    expect_line(input, "");
    expect_line(input, "two");
    assert_int_equal(mine_input_line(input, &line, &error), MINE_END);
    assert_int_equal(mine_input_line_number(input), 3);
    mine_input_close(input);
}

TEST(broken_utf16_becomes_replacement_characters)
{
    /* "x", the pair for U+1F600, a lone high surrogate, "y", and half a unit. */
    mine_input *input = input_of(TEXT("\xff\xfex\0\x3d\xd8\x00\xde\x3d\xd8y\0z"));
    expect_line(input, "x\xf0\x9f\x98\x80\xef\xbf\xbdy\xef\xbf\xbd");
    mine_input_close(input);
}

TEST(peeking_consumes_nothing_and_bytes_are_not_decoded)
{
    mine_error error;
    const mine_text bytes = TEXT("\xff\xfex\0");
    mine_input *input = input_of(bytes);
    mine_text start;
    SUCCEEDS(mine_input_peek(input, &start, &error));
    assert_true(text_equal(start, bytes));
    char buffer[8];
    size_t length;
    SUCCEEDS(mine_input_read(input, buffer, sizeof buffer, &length, &error));
    assert_true(text_equal((mine_text){buffer, length}, bytes));
    mine_input_close(input);
}

TEST(a_line_over_the_limit_is_an_error)
{
    const size_t size = 2 * MINE_LINE_LIMIT + 2;
    char *bytes = malloc(size);
    REQUIRE(bytes);
    memset(bytes, 'x', size);
    bytes[MINE_LINE_LIMIT] = '\n';
    mine_error error;
    mine_text line;
    mine_input *input = input_of((mine_text){bytes, size});
    assert_int_equal(mine_input_line(input, &line, &error), MINE_RECORD);
    assert_int_equal(line.length, MINE_LINE_LIMIT);
    assert_int_equal(mine_input_line(input, &line, &error), MINE_ERROR);
    assert_holds(error.message, "sample:2: ");
    mine_input_close(input);
    free(bytes);
}

TEST(the_first_input_is_still_given_first)
{
    mine_error error;
    mine_inputs *inputs = mine_inputs_of(input_of(TEXT("a")), &error);
    SUCCEEDS(inputs);
    const mine_input *first = mine_inputs_first(inputs, &error);
    mine_input *next;
    assert_int_equal(mine_inputs_next(inputs, &next, &error), MINE_RECORD);
    assert_ptr_equal(next, first);
    assert_int_equal(mine_inputs_next(inputs, &next, &error), MINE_END);
    mine_inputs_free(inputs);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lines_lose_their_ends_and_the_byte_order_mark),
        cmocka_unit_test(broken_utf16_becomes_replacement_characters),
        cmocka_unit_test(peeking_consumes_nothing_and_bytes_are_not_decoded),
        cmocka_unit_test(a_line_over_the_limit_is_an_error),
        cmocka_unit_test(the_first_input_is_still_given_first),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
