/* loggen: writes synthetic logs. */
#include <mine/synth.h>

#include "shared/tool.h"

#define REQUEST_LIMIT 1e12

static bool run(tool_state *tool, mine_synth_options *options)
{
    if (tool->operand_count)
        return MINE_FAIL(&tool->error, MINE_BAD_USAGE,
                         "unexpected '%s': no file is read; -o FILE names the output",
                         tool->operands[0]);
    if (!tool_was_given(tool, "site-seed"))
        options->site_seed = options->seed;
    mine_output *output = tool_output(tool);
    return output && mine_synth_site(options, output, &tool->runtime, &tool->error);
}

int main(int argc, char **argv)
{
    tool_state tool;
    mine_synth_options options = mine_synth_defaults();
    tool_start(&tool, "loggen", "[OPTION]...", "Write a synthetic log in the Combined format.",
               "loggen --requests 100000 -o access.log");
    TOOL_OPTIONS(
        &tool, "Options",
        OPTION_BIG_COUNT("requests", 'n', &options.requests, 1, REQUEST_LIMIT,
                         "write N lines (default 100000)"),
        OPTION_TIME("start", 0, &options.start, "begin at TIME (default 2024-01-01)"),
        OPTION_BIG_COUNT("site-seed", 0, &options.site_seed, 0, (double)UINT64_MAX,
                         "seed the site apart from its traffic (default: --seed)"),
        OPTION_COUNT("pages", 0, &options.pages, 1, MINE_SYNTH_PAGE_LIMIT, "(default 2000)"),
        OPTION_COUNT("topics", 0, &options.topics, 1, MINE_SYNTH_TOPIC_LIMIT, "(default 8)"),
        OPTION_COUNT("users", 0, &options.users, 1, MINE_SYNTH_USER_LIMIT, "(default 2000)"),
        OPTION_FLAG("drift", 0, &options.drift, "let pages and popularity change with the date"));
    tool_offer_seed(&tool, &options.seed);
    return tool_finish(&tool, tool_parse(&tool, argc, argv) && run(&tool, &options));
}
