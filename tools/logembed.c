#include "shared/log_options.h"

static bool run(tool_state *tool, log_settings *settings, mine_table_format format)
{
    mine_output *output = tool_output(tool);
    mine_visits *visits = output ? log_load_visits(tool, settings) : NULL;
    mine_embedded embedded = {0};
    const bool ok = visits &&
                    mine_embedded_mine(&embedded, visits, settings->embedded, &tool->error) &&
                    mine_embedded_write(&embedded, visits->objects, output, format, &tool->error);
    mine_embedded_clear(&embedded);
    mine_visits_free(visits);
    return ok;
}

int main(int argc, char **argv)
{
    tool_state tool;
    log_settings settings;
    mine_table_format format;
    tool_start(&tool, "logembed", "[OPTION]... [LOG]...",
               "List the objects that each page embeds, and how often they come with it.",
               "logembed --embed-probability 0.5 access.log");
    log_offer_until(&tool, &settings);
    log_offer_embedded(&tool, &settings);
    log_offer_cacheable(&tool, &settings);
    log_offer(&tool, &settings);
    tool_offer_format(&tool, &format);
    return tool_finish(&tool, tool_parse(&tool, argc, argv) && run(&tool, &settings, format));
}
