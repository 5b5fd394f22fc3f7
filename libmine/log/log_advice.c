/* Says what was left out of a log, and which option would help. */
#include "base/text.h"
#include "base/wording.h"
#include "log/log_details.h"
#include "log/unique_parameter.h"

/* In fewer requests than this, one client proves nothing. */
#define FEWEST_FOR_A_PROXY 50

/* A classic replay may count this many times the logged bytes before the user is told. */
#define HARMLESS_FACTOR 1.1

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

typedef enum {
    LEFT_DYNAMIC,
    LEFT_PARTIAL,
    LEFT_NOT_MODIFIED,
    LEFT_BY_SIZE,
    LEFT_BY_METHOD,
    LEFT_BY_STATUS,
    LEFT_OTHERWISE /* By its method or its status: the flags do not say which. */
} left_reason;
#define REASONS 7

/* The reason that left out the most, and the option that would help. */
static const char *advice_for(const double left_out[REASONS], double *most)
{
    static const char *const advice[REASONS] = {
        [LEFT_DYNAMIC] = DYNAMIC_ADVICE,
        [LEFT_PARTIAL] = "are 206 (partial) replies and are left out; --replay logged replays them "
                         "as a server would, and --statuses 200,206 as requests for whole objects",
        [LEFT_NOT_MODIFIED] = "are 304 (not modified) replies and are left out; --replay logged "
                              "replays them as a server would, and --statuses 200,304 at the size "
                              "of their 200 replies",
        [LEFT_BY_SIZE] = "are left out for their size; --unit-size counts objects, not bytes",
        [LEFT_BY_METHOD] = "are left out for their method; --methods takes others in",
        [LEFT_BY_STATUS] = "are left out for their status; --statuses takes others in",
        [LEFT_OTHERWISE] = "are left out for their method or status; --methods and --statuses "
                           "take others in",
    };
    size_t worst = 0;
    for (size_t i = 1; i < REASONS; i++)
        if (left_out[i] > left_out[worst])
            worst = i;
    *most = left_out[worst];
    return advice[worst];
}

static prose say_requests_left_out(const mine_log *log)
{
    const mine_left_out *out = &log->left_out;
    const double counts[REASONS] = {[LEFT_DYNAMIC] = (double)out->dynamic,
                                    [LEFT_PARTIAL] = (double)out->partial,
                                    [LEFT_NOT_MODIFIED] = (double)out->not_modified,
                                    [LEFT_BY_SIZE] = (double)out->size,
                                    [LEFT_BY_METHOD] = (double)out->method,
                                    [LEFT_BY_STATUS] =
                                        (double)(out->status - out->partial - out->not_modified)};
    double most;
    const char *advice = advice_for(counts, &most);
    prose words = {0};
    prose_add(&words, "%.0f%% of the requests %s", 100 * most / log->count, advice);
    return words;
}

static prose say_unique_parameter(const mine_log *log)
{
    const mine_text name = text_head(unique_parameter_of(log), 80);
    prose words = {0};
    if (name.length)
        prose_add(&words,
                  "the query parameter %.*s hardly ever repeats a value, so no cache can hit; if "
                  "it does not change the reply, --strip-query %.*s leaves it out",
                  MINE_TEXT_ARGS(name), MINE_TEXT_ARGS(name));
    return words;
}

static left_reason reason_of(const mine_log *log, uint32_t request)
{
    const uint8_t flags = log->flags[request];
    if (flags & LOG_WANTED)
        return LEFT_BY_SIZE;
    if (!(flags & MINE_IS_SERVED))
        return LEFT_OTHERWISE;
    if (log->details->traits.items[log->object[request]].dynamic && !(flags & MINE_IS_MINED))
        return LEFT_DYNAMIC;
    return flags & (MINE_IS_SIZED | LOG_NOT_MODIFIED) ? LEFT_OTHERWISE : LEFT_PARTIAL;
}

static void check_bytes_left_out(const mine_log *log, const mine_runtime *runtime)
{
    double total = 0;
    double replayed = 0;
    double bytes[REASONS] = {0};
    for (uint32_t i = 0; i < log->count; i++) {
        total += (double)log->bytes[i];
        *(log->flags[i] & MINE_IS_REPLAYED ? &replayed : &bytes[reason_of(log, i)]) +=
            (double)log->bytes[i];
    }
    double most;
    const char *advice = advice_for(bytes, &most);
    if (replayed < total / 2)
        mine_note(runtime, MINE_WARNING, "%.1f%% of the bytes are in requests that %s",
                  100 * most / total, advice);
}

void log_check_counted_bytes(const mine_log *log, const uint64_t *sizes,
                             const mine_runtime *runtime)
{
    double logged = 0;
    double counted = 0;
    for (uint32_t i = 0; i < log->count; i++) {
        if (log->flags[i] & MINE_IS_REPLAYED) {
            logged += (double)log->bytes[i];
            counted += (double)sizes[log->object[i]];
        }
    }
    if (!log->unit_size && logged > 0 && counted > HARMLESS_FACTOR * logged)
        mine_note(runtime, MINE_WARNING,
                  "the classic replay counts each URL at its largest reply, which makes %.1f times "
                  "the bytes that these requests logged; --replay logged counts them as logged",
                  counted / logged);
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
    const prose parameter = say_unique_parameter(log);
    if (log->replayed == 0)
        return MINE_FAIL(error, MINE_BAD_INPUT, "nothing to replay: %s%s%s", parameter.text,
                         parameter.text[0] ? "; as it is, " : "", say_requests_left_out(log).text);

    const mine_left_out *out = &log->left_out;
    mine_note(runtime, MINE_SUMMARY,
              "replaying %s of %s requests; left out: %s by method, %s by status, %s dynamic, "
              "%s by size",
              mine_format_count(log->replayed).text, mine_format_count(log->count).text,
              mine_format_count(out->method).text, mine_format_count(out->status).text,
              mine_format_count(out->dynamic).text, mine_format_count(out->size).text);
    if (percent_of(log, log->replayed) < 50)
        mine_note(runtime, MINE_WARNING, "%s", say_requests_left_out(log).text);
    if (log->replayed < log->count && log->bytes)
        check_bytes_left_out(log, runtime);
    if (parameter.text[0])
        mine_note(runtime, MINE_WARNING, "%s", parameter.text);
    return true;
}

void mine_log_check_mining(const mine_log *log, const mine_runtime *runtime)
{
    if (log->left_out.dynamic > log->count / 2)
        mine_note(runtime, MINE_WARNING, "%.0f%% of the requests " DYNAMIC_ADVICE,
                  percent_of(log, log->left_out.dynamic));
}
