#include "support.h"

#include <mine/reader.h>

#include "base/text.h"

#define ROW_COUNT 60000 /* Enough to go round the ring of blocks. */

typedef struct {
    mine_inputs *inputs;
    mine_reader *reader;
    mine_runtime runtime;
} reading;

static void start(reading *run, mine_text log, uint32_t threads, bool strict)
{
    mine_error error;
    mine_reader_options options = mine_reader_defaults();
    options.strict = strict;
    run->runtime = (mine_runtime){.threads = threads};
    run->inputs = mine_inputs_of(mine_input_open_memory("sample", log, &error), &error);
    SUCCEEDS(run->inputs);
    run->reader = mine_reader_open(run->inputs, &options, &run->runtime, &error);
    SUCCEEDS(run->reader);
}

static void finish(reading *run)
{
    mine_reader_close(run->reader);
    mine_inputs_free(run->inputs);
}

/* Row i has i bytes. The columns swap places now and then, and the last line is unreadable. */
static mine_output *numbered_log(void)
{
    const uint32_t rows_a_header = 7001;
    mine_error error;
    mine_output *log = mine_output_open_memory(&error);
    SUCCEEDS(log);
    for (uint32_t i = 0; i < ROW_COUNT; i++) {
        const bool swapped = i / rows_a_header % 2;
        if (i % rows_a_header == 0)
            mine_write_string(log, swapped ? "time,bytes,url\n" : "bytes,time,url\n");
        mine_writef(log, "%u,%u,/%080u\n", swapped ? 1 : i, swapped ? i : 1, i);
    }
    mine_write_string(log, "bad\n");
    return log;
}

TEST(steps_give_every_request_in_order_on_any_number_of_threads)
{
    mine_output *log = numbered_log();
    for (uint32_t threads = 1; threads <= 3; threads++) {
        reading run;
        start(&run, mine_output_text(log), threads, threads == 2);
        mine_error error;
        mine_request request;
        mine_step step;
        uint64_t count = 0;
        while ((step = mine_reader_next(run.reader, &request, &error)) == MINE_RECORD)
            assert_int_equal(request.bytes, count++);
        assert_int_equal(count, ROW_COUNT);
        assert_int_equal(step, threads == 2 ? MINE_ERROR : MINE_END);
        assert_int_equal(mine_reader_next(run.reader, &request, &error), step);
        finish(&run);
    }
    mine_output_close(log);
}

typedef struct {
    uint64_t count, limit;
} counter;

static bool count_requests(void *context, const mine_request *requests, size_t count,
                           mine_error *error)
{
    counter *seen = context;
    for (size_t i = 0; i < count; i++, seen->count++)
        if (seen->count == seen->limit || requests[i].bytes != seen->count)
            return MINE_FAIL(error, MINE_BAD_INPUT, "stopped");
    return true;
}

TEST(a_visitor_sees_every_request_and_the_counts_add_up)
{
    mine_output *log = numbered_log();
    reading run;
    start(&run, mine_output_text(log), 3, false);
    mine_error error;
    counter seen = {.limit = UINT64_MAX};
    SUCCEEDS(mine_reader_visit(run.reader, count_requests, &seen, &error));
    const mine_line_counts counts = mine_reader_counts(run.reader);
    assert_int_equal(seen.count, ROW_COUNT);
    assert_int_equal(counts.directives, 9);
    assert_int_equal(counts.rejects, 1);
    assert_int_equal(counts.lines, ROW_COUNT + 10);
    finish(&run);
    mine_output_close(log);
}

TEST(a_visitor_can_stop_the_reading)
{
    mine_output *log = numbered_log();
    reading run;
    start(&run, mine_output_text(log), 3, false);
    mine_error error;
    counter seen = {.limit = 10000};
    assert_false(mine_reader_visit(run.reader, count_requests, &seen, &error));
    assert_string_equal(error.message, "stopped");
    assert_int_equal(seen.count, 10000);
    finish(&run);
    mine_output_close(log);
}

TEST(a_session_stream_gives_its_marks)
{
    reading run;
    start(&run,
          TEXT(MINE_REQUEST_COLUMNS "\tsession\tkind\tcontainer\n"
                                    "1.5\tc\tGET\t/a.gif\t200\t1\t-\t-\t-\t7\tembedded\t/a\n"),
          1, true);
    mine_error error;
    mine_request request;
    SUCCEEDS(mine_reader_next(run.reader, &request, &error) == MINE_RECORD);
    assert_int_equal(request.time, 1500000);
    assert_int_equal(request.session, 7);
    assert_int_equal(request.kind, MINE_EMBEDDED);
    assert_text(request.container, "/a");
    assert_text(request.host, "");
    finish(&run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(steps_give_every_request_in_order_on_any_number_of_threads),
        cmocka_unit_test(a_visitor_sees_every_request_and_the_counts_add_up),
        cmocka_unit_test(a_visitor_can_stop_the_reading),
        cmocka_unit_test(a_session_stream_gives_its_marks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
