/* logparse: access logs of any known format, as one request stream. */
#include "shared/reader_options.h"

static bool run(tool_state *tool, reader_settings *settings)
{
    mine_inputs *inputs = reader_prepare(tool, settings) ? tool_inputs(tool) : NULL;
    mine_output *output = inputs ? tool_output(tool) : NULL;
    if (!output)
        return false;
    mine_reader *reader =
        mine_reader_open(inputs, &settings->options, &tool->runtime, &tool->error);
    const bool ok = reader && mine_reader_write(reader, output, &tool->error);
    mine_reader_close(reader);
    return ok;
}

int main(int argc, char **argv)
{
    tool_state tool;
    reader_settings settings;
    tool_start(&tool, "logparse", "[OPTION]... [LOG]...",
               "Write the requests in access logs as TSV. Formats and compression are detected.",
               "logparse access.log > requests.tsv");
    tool.writes = MINE_FILE_REQUESTS;
    reader_offer(&tool, &settings);
    reader_offer_shard(&tool, &settings);
    tool_offer_threads(&tool);
    return tool_finish(&tool, tool_parse(&tool, argc, argv) && run(&tool, &settings));
}
