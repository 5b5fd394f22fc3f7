/* Writes the session stream. */
#include <mine/session.h>

#include "base/runtime.h"
#include "log/log_details.h"

static void write_row(const mine_log *log, uint32_t index, mine_output *output)
{
    const mine_request request = log_request(log, index);
    mine_write_request(output, &request);
    mine_write_char(output, '\t');
    mine_write_count(output, (uint64_t)log->session[index] + 1);
    mine_write_string(output, log->flags[index] & MINE_IS_EMBEDDED ? "\tembedded\t" : "\tpage\t");
    if (log->container[index] == MINE_NONE) {
        mine_write_char(output, '-');
    } else {
        const uint32_t page = log->object[log->container[index]];
        mine_write(output, mine_name_split(mine_strings_get(log->objects, page)).url);
    }
    mine_write_cache_columns(output, &request);
    mine_write_char(output, '\n');
}

bool mine_log_write_sessions(const mine_log *log, mine_output *output, const mine_runtime *runtime,
                             mine_error *error)
{
    if (!log->details->keeps_all || !log->session)
        return MINE_FAIL(error, MINE_BAD_USAGE,
                         "only a log read with MINE_KEEP_ALL and cut into sessions can be written");
    mine_write_string(output,
                      MINE_REQUEST_COLUMNS "\tsession\tkind\tcontainer" MINE_CACHE_COLUMNS "\n");
    for (uint32_t i = 0; i < log->count; i++) {
        if (i % 16384 == 0 && !mine_output_check(output, error))
            break;
        if (i % 16384 == 0 && !mine_output_is_terminal(output))
            runtime_progress(runtime, "writing", "requests", i, log->count);
        write_row(log, i, output);
    }
    runtime_progress_end(runtime);
    return mine_output_check(output, error);
}
