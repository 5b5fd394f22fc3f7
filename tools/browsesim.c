#include <mine/browse.h>

#include <stdlib.h>
#include <string.h>

#include "shared/log_options.h"
#include "shared/network_options.h"

#define DEFAULT_FETCH "demand,lookahead,lookahead:hops=2,incremental"
#define QUERY_LIMIT 1000
#define SESSION_LIMIT 1000000

typedef struct {
    enum {
        WORKLOAD_LOG,
        WORKLOAD_DISSERTATION
    } workload;
    const char *fetch, *think, *network, *shared_network, *bandwidth;
    mine_network overrides;
    mine_scenario scenario; /* What every row shares. */
    mine_search_options search;
    log_settings log;
    option_list models;
    mine_cut warmup;
    mine_table_format format;
} settings;

static bool blame(tool_state *tool, const char *option)
{
    mine_error_prefix(&tool->error, "--%s: ", option);
    return false;
}

static bool choose_networks(tool_state *tool, settings *chosen)
{
    mine_network *network = &chosen->scenario.network;
    if (!mine_network_preset(mine_text_of(chosen->network), network, &tool->error))
        return blame(tool, "network");
    if (!mine_network_preset(mine_text_of(chosen->shared_network), &chosen->scenario.shared_network,
                             &tool->error))
        return blame(tool, "shared-network");
    if (!network_read_bandwidth(tool, chosen->bandwidth, &network->bandwidth))
        return false;
    if (tool_was_given(tool, "rtt"))
        network->round_trip = chosen->overrides.round_trip;
    if (tool_was_given(tool, "seek"))
        network->seek = chosen->overrides.seek;
    if (tool_was_given(tool, "connections"))
        network->connections = chosen->overrides.connections;
    network_doubt_delay(tool, "rtt", network->round_trip);
    network_doubt_delay(tool, "seek", network->seek);
    return true;
}

/* Fails if one of the options, a list that ends in NULL, was given. */
static bool refuse(tool_state *tool, const char *const *options, const char *reason)
{
    for (; *options; options++)
        if (tool_was_given(tool, *options))
            return MINE_FAIL(&tool->error, MINE_BAD_USAGE, "--%s %s", *options, reason);
    return true;
}

/* An option that would do nothing is more likely a mistake than a wish. */
static bool check_combination(tool_state *tool, const settings *chosen)
{
    static const char *const of_searches[] = {
        "graph",         "sessions",   "query-size", "summary-size",
        "contents-size", "clustering", "link-think", NULL};
    mine_error *error = &tool->error;
    if (tool_was_given(tool, "shared-network") && !tool_was_given(tool, "shared-cache"))
        return MINE_FAIL(error, MINE_BAD_USAGE, "--shared-network needs --shared-cache SIZE");
    if (chosen->workload == WORKLOAD_DISSERTATION)
        return !(tool->operand_count || chosen->models.count || tool_was_given(tool, "warmup")) ||
               MINE_FAIL(error, MINE_BAD_USAGE,
                         "--workload dissertation takes no log, --model or --warmup");
    if (!refuse(tool, of_searches, "needs --workload dissertation"))
        return false;
    return chosen->models.count > 0 ||
           MINE_FAIL(error, MINE_BAD_USAGE,
                     "a log needs --model FILE: make one with 'plsa-train --until 50%% -o m.bin "
                     "LOG', or try --workload dissertation");
}

static size_t count_items(const char *list)
{
    size_t count = 1;
    for (; *list; list++)
        count += *list == ',';
    return count;
}

static size_t count_think_times(const settings *chosen)
{
    return chosen->think ? count_items(chosen->think) : 1;
}

static mine_text take_item(const char **list)
{
    const mine_text item = {*list, strcspn(*list, ",")};
    *list += item.length + ((*list)[item.length] == ',');
    return item;
}

/* Each fetch policy at each think time. */
static bool list_scenarios(tool_state *tool, const settings *chosen, mine_scenario *scenarios)
{
    mine_scenario scenario = chosen->scenario;
    const char *fetches = chosen->fetch;
    for (size_t policy = count_items(chosen->fetch); policy > 0; policy--) {
        if (!mine_parse_fetch(take_item(&fetches), &scenario.fetch, &tool->error))
            return blame(tool, "fetch");
        const char *thinks = chosen->think;
        for (size_t time = count_think_times(chosen); time > 0; time--) {
            if (thinks && !mine_parse_duration(take_item(&thinks), &scenario.think, &tool->error))
                return blame(tool, "think");
            *scenarios++ = scenario;
        }
    }
    return true;
}

static mine_workload *load_workload(tool_state *tool, settings *chosen)
{
    if (chosen->workload == WORKLOAD_DISSERTATION)
        return mine_workload_of_searches(&chosen->search, &tool->error);
    mine_model *model = mine_model_load(chosen->models.items, chosen->models.count, &tool->error);
    mine_log *log = model ? log_load(tool, &chosen->log) : NULL;
    mine_workload *workload =
        log ? mine_workload_of_log(log, model, chosen->warmup, &tool->runtime, &tool->error) : NULL;
    mine_log_free(log);
    mine_model_free(model);
    return workload;
}

static bool run(tool_state *tool, settings *chosen)
{
    mine_error *error = &tool->error;
    const size_t count = count_items(chosen->fetch) * count_think_times(chosen);
    mine_scenario *scenarios = calloc(count, sizeof *scenarios);
    mine_waits *waits = calloc(count, sizeof *waits);
    const bool ready =
        ((scenarios && waits) || MINE_FAIL(error, MINE_NO_MEMORY, "out of memory")) &&
        choose_networks(tool, chosen) && list_scenarios(tool, chosen, scenarios) &&
        check_combination(tool, chosen);
    mine_output *output = ready ? tool_output(tool) : NULL;
    mine_workload *workload = output ? load_workload(tool, chosen) : NULL;
    const bool ok =
        workload && mine_browse(workload, scenarios, count, waits, &tool->runtime, error) &&
        mine_waits_write(workload, scenarios, count, waits, output, chosen->format, error);
    if (ok && count_think_times(chosen) == 1)
        mine_waits_summarize(scenarios, count, waits, &tool->runtime);
    mine_workload_free(workload);
    free(scenarios);
    free(waits);
    return ok;
}

static void offer_simulation(tool_state *tool, settings *chosen)
{
    TOOL_OPTIONS(
        tool, "Options",
        OPTION_STRING("fetch", 'f', "LIST", &chosen->fetch,
                      "demand, lookahead or incremental; the last two take :hops=1|2 and "
                      ":threshold=P (default 0.05), and all take :results=single|page|all and "
                      ":part=summary|contents (default " DEFAULT_FETCH ")"),
        OPTION_STRING("think", 0, "LIST", &chosen->think,
                      "think times to sweep, as in 0,500ms,4s (default: the log's own)"),
        OPTION_CHOICE("workload", 0, "log|dissertation", &chosen->workload,
                      "replay a log (the default), or generated searches"),
        OPTION_CUT("warmup", 0, &chosen->warmup,
                   "skip this much of the log (default: the model's span)"));
    tool_offer_models(tool, &chosen->models);
    TOOL_OPTIONS(
        tool, "Network",
        OPTION_STRING("network", 0, "NAME", &chosen->network,
                      "lan, wan (the default), slow-mobile, mobile or broadband; the "
                      "next four options change it"),
        OPTION_DURATION("rtt", 0, &chosen->overrides.round_trip, "the round-trip time"),
        OPTION_STRING("bandwidth", 0, "RATE", &chosen->bandwidth,
                      "as in 10Mbit, or 30K for bytes a second"),
        OPTION_DURATION("seek", 0, &chosen->overrides.seek, "the server's time to find an object"),
        OPTION_COUNT("connections", 0, &chosen->overrides.connections, 1, MINE_CONNECTION_LIMIT,
                     "requests that a client sends at once"));
    TOOL_OPTIONS(tool, "Caches",
                 OPTION_SIZE("cache-size", 0, &chosen->scenario.cache_bytes,
                             "of each client's cache (default 16M)"),
                 OPTION_CHOICE("replacement", 0, "fifo|lru|second-chance|category",
                               &chosen->scenario.replacement,
                               "what a full cache evicts (default lru)"),
                 OPTION_SIZE("shared-cache", 0, &chosen->scenario.shared_bytes,
                             "put a cache of this size between clients and server"),
                 OPTION_STRING("shared-network", 0, "NAME", &chosen->shared_network,
                               "from a client to that cache (default lan)"));
}

static void offer_searches(tool_state *tool, settings *chosen)
{
    mine_search_options *search = &chosen->search;
    TOOL_OPTIONS(
        tool, "The dissertation's workload",
        OPTION_CHOICE("graph", 0, "worm|random", &search->graph, "the link graph (default worm)"),
        OPTION_COUNT("query-size", 0, &search->query_size, 1, QUERY_LIMIT,
                     "results of a search: 10, 20 (the default) or 200 in the dissertation"),
        OPTION_COUNT("sessions", 0, &search->sessions, 1, SESSION_LIMIT,
                     "simulate N sessions (default 1000)"),
        OPTION_SIZE("summary-size", 0, &search->summary_bytes,
                    "of a result's summary (default 125)"),
        OPTION_SIZE("contents-size", 0, &search->contents_bytes,
                    "of a node's contents (default 2500)"),
        OPTION_REAL("clustering", 0, "P", &search->clustering, 0, 1,
                    "the share of summaries that need no seek (default 0.1)"),
        OPTION_DURATION("link-think", 0, &chosen->scenario.link_think,
                        "between the two navigations (default: a quarter of --think, which is 1s "
                        "here unless given)"));
}

int main(int argc, char **argv)
{
    tool_state tool;
    settings chosen = {.fetch = DEFAULT_FETCH,
                       .network = "wan",
                       .shared_network = "lan",
                       .scenario = mine_scenario_defaults(),
                       .search = mine_search_defaults()};
    tool_start(&tool, "browsesim", "[OPTION]... [LOG]...",
               "Simulate how long users wait, with and without prefetching, and at what cost.",
               "browsesim --model m.bin --network mobile access.log");
    offer_simulation(&tool, &chosen);
    offer_searches(&tool, &chosen);
    log_offer(&tool, &chosen.log);
    log_offer_views(&tool, &chosen.log);
    tool_offer_format(&tool, &chosen.format);
    tool_offer_threads(&tool);
    tool_offer_seed(&tool, &chosen.search.seed);
    return tool_finish(&tool, tool_parse(&tool, argc, argv) && run(&tool, &chosen));
}
