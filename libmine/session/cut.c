/* Cuts each client's requests into sessions. */
#include <mine/session.h>

#include "base/text.h"
#include "log/log_details.h"
#include "session/containers.h"
#include "session/referrers.h"

mine_session_options mine_session_defaults(void)
{
    return (mine_session_options){
        .gap = 1800 * MINE_SECOND, .duration = 86400 * MINE_SECOND, .burst = 30 * MINE_SECOND};
}

static bool cut_by_time(mine_log *log, const mine_session_options *options, mine_error *error)
{
    typedef struct {
        uint32_t first, end; /* The session's first request, and one past its latest. */
    } open_session;
    open_session *by_client = NEW(open_session, mine_strings_count(log->clients), error);
    log->session = NEW(uint32_t, log->count, error);
    if (!by_client || !log->session) {
        free(by_client);
        return false;
    }
    for (uint32_t i = 0; i < log->count; i++) {
        open_session *open = &by_client[log->client[i]];
        if (open->end == 0 || log->time[i] - log->time[open->end - 1] > options->gap ||
            (options->duration && log->time[i] - log->time[open->first] > options->duration)) {
            open->first = i;
            log->session[i] = log->session_count++;
        } else {
            log->session[i] = log->session[open->first];
        }
        open->end = i + 1;
    }
    free(by_client);
    return true;
}

static bool renumber_given(mine_log *log, mine_error *error)
{
    uint32_t *number = new_ids(log->details->given_session_count, error);
    if (!number)
        return false;
    log->session = log->details->given_session;
    log->details->given_session = NULL;
    for (uint32_t i = 0; i < log->count; i++) {
        if (number[log->session[i]] == MINE_NONE)
            number[log->session[i]] = log->session_count++;
        log->session[i] = number[log->session[i]];
    }
    free(number);
    return true;
}

bool mine_log_cut_sessions(mine_log *log, const mine_session_options *options,
                           const mine_runtime *runtime, mine_error *error)
{
    if (log->session)
        return MINE_FAIL(error, MINE_BAD_USAGE, "the log's sessions are already cut");
    const bool given = log->details->given_session != NULL;
    log->session_gap = options->gap;
    log->session_duration = options->duration;
    if (!(given ? renumber_given(log, error) : cut_by_time(log, options, error)) ||
        !containers_mark(log, options->burst, given, error) || !referrers_resolve(log, error))
        return false;
    if (!log->details->keeps_all)
        text_column_clear(&log->details->referrer);

    uint32_t embedded = 0;
    for (uint32_t i = 0; i < log->count; i++)
        embedded += (log->flags[i] & MINE_IS_EMBEDDED) != 0;
    const uint32_t clients = mine_strings_count(log->clients);
    const uint32_t pages = log->count - embedded;
    mine_note(runtime, MINE_SUMMARY,
              "%s session%s of %s client%s: %s page%s, %s embedded object%s%s",
              mine_format_count(log->session_count).text, plural(log->session_count),
              mine_format_count(clients).text, plural(clients), mine_format_count(pages).text,
              plural(pages), mine_format_count(embedded).text, plural(embedded),
              log->synthetic ? " (synthetic)" : "");
    return true;
}
