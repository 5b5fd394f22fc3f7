#include "support.h"

#include <mine/log.h>

#include "base/text.h"

#define LINE(second, request, rest)                                                                \
    "c - - [01/Jan/2026:00:00:0" #second " +0000] \"" request " HTTP/1.1\" " rest "\n"

/* Not in time order, so that the columns have to be sorted. */
static const char sample[] = LINE(3, "POST /c", "404 1 \"-\" \"three\" BYPASS application/json")
    LINE(1, "GET /a", "200 1 \"-\" \"one\"")
        LINE(2, "HEAD /b", "304 0 \"-\" \"two\" HIT 0.000 \"text/html; charset=utf-8\"");

static mine_log *read_log(const char *text, unsigned columns)
{
    mine_error error;
    mine_log_options options = mine_log_defaults();
    options.keep = MINE_KEEP_REPLAY;
    options.columns = columns;
    mine_inputs *inputs =
        mine_inputs_of(mine_input_open_memory("sample", mine_text_of(text), &error), &error);
    SUCCEEDS(inputs);
    mine_log *log = mine_log_read(inputs, &options, &(mine_runtime){.threads = 1}, &error);
    SUCCEEDS(log);
    mine_inputs_free(inputs);
    return log;
}

TEST(columns_follow_their_requests_into_time_order)
{
    static const uint32_t statuses[] = {200, 304, 404};
    static const mine_method methods[] = {MINE_METHOD_GET, MINE_METHOD_HEAD, MINE_METHOD_OTHER};
    static const mine_verdict verdicts[] = {MINE_VERDICT_NONE, MINE_VERDICT_HIT, MINE_VERDICT_PASS};
    static const mine_content contents[] = {MINE_CONTENT_UNKNOWN, MINE_CONTENT_PAGE,
                                            MINE_CONTENT_OTHER};
    static const char *const agents[] = {"one", "two", "three"};
    mine_log *log = read_log(sample, MINE_COLUMN_ALL);
    for (uint32_t i = 0; i < 3; i++) {
        assert_int_equal(mine_log_status(log, i), statuses[i]);
        assert_int_equal(mine_log_method(log, i), methods[i]);
        assert_int_equal(mine_log_verdict(log, i), verdicts[i]);
        assert_int_equal(mine_log_content(log, i), contents[i]);
        assert_int_equal(mine_log_duration(log, i), i == 1 ? 0 : -1);
        assert_text(mine_log_agent(log, i), agents[i]);
    }
    mine_log_free(log);
}

TEST(a_column_is_held_only_if_it_is_asked_for_and_logged)
{
    mine_log *log = read_log(sample, MINE_COLUMN_VERDICT | MINE_COLUMN_OBJECT_BYTES);
    assert_true(mine_log_has(log, MINE_COLUMN_VERDICT));
    assert_false(mine_log_has(log, MINE_COLUMN_OBJECT_BYTES));
    assert_false(mine_log_has(log, MINE_COLUMN_DURATION));
    assert_false(mine_log_has(log, MINE_COLUMN_AGENT));
    assert_int_equal(mine_log_status(log, 2), 200);
    mine_log_free(log);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(columns_follow_their_requests_into_time_order),
        cmocka_unit_test(a_column_is_held_only_if_it_is_asked_for_and_logged),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
