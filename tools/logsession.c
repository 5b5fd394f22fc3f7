#include "shared/log_options.h"

static bool run(tool_state *tool, log_settings *settings)
{
    mine_output *output = tool_output(tool);
    mine_log *log = output ? log_load(tool, settings) : NULL;
    const bool ok = log && mine_log_write_sessions(log, output, &tool->runtime, &tool->error);
    mine_log_free(log);
    return ok;
}

int main(int argc, char **argv)
{
    tool_state tool;
    log_settings settings;
    tool_start(&tool, "logsession", "[OPTION]... [LOG]...",
               "Sort requests by time, cut them into sessions, and mark embedded objects.",
               "logsession access.log | plsa-train -k 20 -o m.bin");
    tool.writes = MINE_FILE_REQUESTS;
    log_offer(&tool, &settings);
    reader_offer_shard(&tool, &settings.reader);
    settings.log.keep = MINE_KEEP_ALL;
    return tool_finish(&tool, tool_parse(&tool, argc, argv) && run(&tool, &settings));
}
