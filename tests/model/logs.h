/* Small logs for the tests of mining. */
#ifndef TESTS_MODEL_LOGS_H
#define TESTS_MODEL_LOGS_H

#include "support.h"

#include <mine/session.h>

#define HEADER MINE_REQUEST_COLUMNS "\n"
#define GET(time, client, url) #time "\t" client "\tGET\t" url "\t200\t10\t-\t-\t-\n"

static inline mine_log *log_of(const char *stream)
{
    mine_error error;
    mine_input *input = mine_input_open_memory("test", mine_text_of(stream), &error);
    SUCCEEDS(input);
    mine_inputs *inputs = mine_inputs_of(input, &error);
    SUCCEEDS(inputs);
    const mine_log_options options = mine_log_defaults();
    const mine_session_options sessions = mine_session_defaults();
    mine_log *log = mine_log_read(inputs, &options, NULL, &error);
    mine_inputs_free(inputs);
    SUCCEEDS(log && mine_log_cut_sessions(log, &sessions, NULL, &error));
    return log;
}

#endif
