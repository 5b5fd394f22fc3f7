#include "reader_options.h"

#include <string.h>

#define READING "Reading logs"
#define CHOOSING "Choosing requests"

void reader_offer(tool_state *tool, reader_settings *settings)
{
    *settings = (reader_settings){.options = mine_reader_defaults()};
    mine_reader_options *options = &settings->options;
    tool->reading = options;
    TOOL_OPTIONS(
        tool, READING,
        OPTION_STRING("log-format", 0, "FORMAT", &options->log_format,
                      "an Apache LogFormat, an nginx log_format, or names or numbers of keys or "
                      "columns, as in time=ts,url=path or time=1,id=3,size=2 (default: detected)"),
        OPTION_FLAG("forwarded-for", 0, &options->forwarded_for,
                    "take the client from X-Forwarded-For"),
        OPTION_STRING("zone", 0, "ZONE", &options->zone,
                      "the zone of times that have none, as +05:30 or Europe/Paris (default UTC; "
                      "-0400 for EPA times)"),
        OPTION_STRING("epa-month", 0, "YYYY-MM", &options->epa_month,
                      "the year and month of EPA times (default 1995-08)"),
        OPTION_CHOICE("date-order", 0, "dmy|mdy", &options->date_order,
                      "whether 03/04/2024 has the day or the month first"),
        OPTION_STRING("rejects", 0, "FILE", &settings->rejects_path,
                      "keep the unreadable lines in FILE"),
        OPTION_FLAG("keep-copies", 0, &options->keep_copies,
                    "also read an input that repeats another's content"),
        OPTION_FLAG("strict", 0, &options->strict, "stop at the first unreadable line"));
    TOOL_OPTIONS(
        tool, CHOOSING, OPTION_TIME("from", 0, &options->from, "keep requests at or after TIME"),
        OPTION_TIME("to", 0, &options->to, "keep requests before TIME"),
        OPTION_STRING("host", 0, "PATTERNS", &options->hosts,
                      "keep these hosts; * is any text, and a leading ! leaves out"),
        OPTION_STRING("url", 0, "PATTERNS", &options->urls,
                      "keep these URLs, as in '/docs/*,!*.pdf'"),
        OPTION_STRING("strip-query", 0, "PATTERNS", &options->strip_query,
                      "remove these query parameters, as in 'utm_*', or '*' for all"),
        OPTION_FLAG("sort-query", 0, &options->sort_query, "sort query parameters by name"));
}

void reader_offer_shard(tool_state *tool, reader_settings *settings)
{
    TOOL_OPTIONS(tool, CHOOSING,
                 OPTION_STRING("shard", 0, "I/N", &settings->shard,
                               "keep the clients that hash to shard I of N, from 1"));
}

static bool parse_shard(const char *text, mine_reader_options *options, mine_error *error)
{
    const char *slash = strchr(text, '/');
    uint64_t shard;
    uint64_t shards;
    if (!slash || !mine_parse_count((mine_text){text, (size_t)(slash - text)}, &shard, error) ||
        !mine_parse_count(mine_text_of(slash + 1), &shards, error) || shard < 1 || shard > shards ||
        shards > UINT32_MAX)
        return MINE_FAIL(error, MINE_BAD_USAGE, "--shard: '%s' is not I/N with I from 1 to N",
                         text);
    options->shard = (uint32_t)shard;
    options->shards = (uint32_t)shards;
    return true;
}

bool reader_prepare(tool_state *tool, reader_settings *settings)
{
    if (settings->shard && !parse_shard(settings->shard, &settings->options, &tool->error))
        return false;
    if (!settings->rejects_path || settings->options.rejects)
        return true;
    tool->rejects_path = settings->rejects_path;
    settings->options.rejects = tool_open(tool, settings->rejects_path);
    return settings->options.rejects != NULL;
}
