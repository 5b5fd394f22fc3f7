/* Says what was left out of a log, and which option would help. */
#include "base/text.h"
#include "log/log_details.h"

/* In fewer requests than this, one client proves nothing. */
#define FEWEST_FOR_A_PROXY 50

#define DYNAMIC_ADVICE                                                                             \
    "have dynamic URLs and are left out; --dynamic keep takes them in, and querycache says how "   \
    "many a semantic cache would answer"

static double percent_of(const mine_log *log, uint64_t count)
{
    return 100.0 * (double)count / log->count;
}

void log_check_clients(const mine_log *log, const mine_runtime *runtime)
{
    if (log->count < FEWEST_FOR_A_PROXY)
        return;
    /* Boyer and Moore's majority vote. */
    uint32_t leader = 0;
    for (uint32_t i = 0, lead = 0; i < log->count; i++) {
        if (lead == 0)
            leader = log->client[i];
        lead = log->client[i] == leader ? lead + 1 : lead - 1;
    }
    uint32_t votes = 0;
    for (uint32_t i = 0; i < log->count; i++)
        votes += log->client[i] == leader;
    mine_text client = mine_strings_get(log->clients, leader);
    client = text_take(&client, '\t');
    if (percent_of(log, votes) >= 90 && client.length)
        mine_note(runtime, MINE_WARNING,
                  "%.0f%% of the requests come from one address, %.*s; if that is a proxy, "
                  "sessions mean little: --forwarded-for takes the client from X-Forwarded-For",
                  percent_of(log, votes), MINE_TEXT_ARGS(text_head(client, 100)));
    else if (percent_of(log, votes) >= 90)
        mine_note(runtime, MINE_WARNING, "the log names no clients, so sessions mean little");
}

/* The rule that left out the most, of those that an option can usefully widen. */
static const char *advice_for(const mine_log *log, uint64_t *count)
{
    const struct {
        uint64_t count;
        const char *advice;
    } causes[] = {
        {log->left_out.dynamic, DYNAMIC_ADVICE},
        {log->left_out.partial, "are 206 (partial) replies and are left out; --statuses 200,206 "
                                "replays each as a request for its whole object"},
        {log->left_out.not_modified, "are 304 (not modified) replies and are left out; --statuses "
                                     "200,304 replays them at the size of their 200 replies"},
        {log->left_out.size, "are left out for their size; --unit-size counts objects, not bytes"},
        {log->left_out.method, "are left out for their method; --methods takes others in"},
        {log->left_out.status - log->left_out.partial - log->left_out.not_modified,
         "are left out for their status; --statuses takes others in"},
    };
    size_t worst = 0;
    for (size_t i = 1; i < COUNT_OF(causes); i++)
        if (causes[i].count > causes[worst].count)
            worst = i;
    *count = causes[worst].count;
    return causes[worst].advice;
}

bool mine_log_check_replay(const mine_log *log, const mine_runtime *runtime, mine_error *error)
{
    if (log->count == 0)
        return MINE_FAIL(error, MINE_BAD_INPUT, "nothing to replay: the input has no requests");
    if ((log->replayed == 0 || log->replay == MINE_REPLAY_LOGGED) && !log->has_sizes &&
        !log->unit_size)
        return MINE_FAIL(error, MINE_BAD_INPUT,
                         "the log has no sizes (IIS logs them only if sc-bytes is chosen), so "
                         "there are no bytes to cache; --unit-size counts objects instead");
    uint64_t count;
    const char *advice = advice_for(log, &count);
    if (log->replayed == 0)
        return MINE_FAIL(error, MINE_BAD_INPUT, "nothing to replay: %.0f%% of the requests %s",
                         percent_of(log, count), advice);

    const mine_left_out *out = &log->left_out;
    mine_note(runtime, MINE_SUMMARY,
              "replaying %s of %s requests; left out: %s by method, %s by status, %s dynamic, "
              "%s by size",
              mine_format_count(log->replayed).text, mine_format_count(log->count).text,
              mine_format_count(out->method).text, mine_format_count(out->status).text,
              mine_format_count(out->dynamic).text, mine_format_count(out->size).text);
    if (percent_of(log, log->replayed) < 50)
        mine_note(runtime, MINE_WARNING, "%.0f%% of the requests %s", percent_of(log, count),
                  advice);
    return true;
}

void mine_log_check_mining(const mine_log *log, const mine_runtime *runtime)
{
    if (log->left_out.dynamic > log->count / 2)
        mine_note(runtime, MINE_WARNING, "%.0f%% of the requests " DYNAMIC_ADVICE,
                  percent_of(log, log->left_out.dynamic));
}
