/* cacheadvise: why requests miss, and what to change first. */
#include <mine/advice.h>

#include "shared/log_options.h"

static bool advise(tool_state *tool, log_settings *settings, const mine_advice_options *options,
                   mine_table_format format)
{
    mine_output *output = tool_output(tool);
    mine_log *log = output ? log_load(tool, settings) : NULL;
    mine_advice *advice = log ? mine_advise(log, options, &tool->runtime, &tool->error) : NULL;
    if (advice)
        mine_advice_summarize(advice, &tool->runtime);
    const bool ok = advice && mine_advice_write(advice, output, format, &tool->error);
    mine_advice_free(advice);
    mine_log_free(log);
    return ok;
}

int main(int argc, char **argv)
{
    tool_state tool;
    log_settings settings = {.log = mine_log_defaults()};
    mine_advice_options options = mine_advice_defaults();
    mine_table_format format;
    tool_start(&tool, "cacheadvise", "[OPTION]... [LOG]...",
               "Say why requests miss the cache, and rank what to change by its gain.",
               "cacheadvise --server nginx access.log");
    TOOL_OPTIONS(
        &tool, "Options",
        OPTION_CHOICE("server", 0, "nginx|varnish", &options.server,
                      "give each finding with the lines for this server"),
        OPTION_SIZE("size", 's', &options.cache_bytes,
                    "the cache's size, where the log does not show it (default: no limit)"),
        OPTION_DURATION("ttl", 0, &options.ttl,
                        "the lifetime of a copy, likewise (default: no limit)"));
    tool_offer_format(&tool, &format);
    reader_offer(&tool, &settings.reader);
    tool_offer_threads(&tool);
    settings.log.keep = MINE_KEEP_REPLAY;
    settings.log.columns = MINE_ADVICE_COLUMNS;

    const bool parsed = tool_parse(&tool, argc, argv);
    options.has_server = tool_was_given(&tool, "server");
    return tool_finish(&tool, parsed && advise(&tool, &settings, &options, format));
}
