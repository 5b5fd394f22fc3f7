#include <mine/replay.h>

#include "shared/log_options.h"

typedef struct {
    log_settings log;
    option_list models;
    mine_table_format format;
    mine_replay_options replay;
} settings;

static bool run(tool_state *tool, settings *chosen)
{
    mine_error *error = &tool->error;
    mine_model *model = NULL;
    if (chosen->models.count &&
        !(model = mine_model_load(chosen->models.items, chosen->models.count, error)))
        return false;
    chosen->replay.model = model;
    if (!model)
        chosen->log.log.keep = MINE_KEEP_REPLAY;
    mine_output *output = mine_replay_check(&chosen->replay, error) ? tool_output(tool) : NULL;
    mine_log *log = output ? log_load(tool, &chosen->log) : NULL;
    mine_results *results =
        log ? mine_replay_log(log, &chosen->replay, &tool->runtime, error) : NULL;
    const bool ok = results && mine_results_write(results, output, chosen->format, error);
    mine_results_free(results);
    mine_log_free(log);
    mine_model_free(model);
    return ok;
}

int main(int argc, char **argv)
{
    tool_state tool;
    settings chosen = {.replay = mine_replay_defaults()};
    tool_start(&tool, "cachereplay", "[OPTION]... [LOG]...",
               "Replay a log through cache policies, and print their hit ratios.",
               "cachereplay --model m.bin access.log");
    TOOL_OPTIONS(&tool, "Replay",
                 OPTION_STRING("policy", 'p', "LIST", &chosen.replay.policies, "policies"),
                 OPTION_STRING("size", 's', "LIST", &chosen.replay.sizes, "cache sizes"),
                 OPTION_CUT("warmup", 0, &chosen.replay.warmup, "replay this much unscored"),
                 OPTION_DURATION("ttl", 0, &chosen.replay.ttl, "copies expire at this age"),
                 OPTION_DURATION("interval", 0, &chosen.replay.interval, "a row for each window"),
                 OPTION_COUNT("interval-requests", 0, &chosen.replay.interval_requests, 1,
                              UINT32_MAX, "a row for each N requests"));
    tool_offer_models(&tool, &chosen.models);
    log_offer(&tool, &chosen.log);
    log_offer_cacheable(&tool, &chosen.log);
    tool_offer_format(&tool, &chosen.format);
    tool_offer_threads(&tool);
    tool_offer_seed(&tool, &chosen.replay.seed);
    return tool_finish(&tool, tool_parse(&tool, argc, argv) && run(&tool, &chosen));
}
