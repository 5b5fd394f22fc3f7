#include "shared/log_options.h"

static bool run(tool_state *tool, log_settings *settings)
{
    mine_output *output = tool_binary_output(tool);
    mine_visits *visits = output ? log_load_visits(tool, settings) : NULL;
    mine_model *model = visits ? mine_model_mine(visits, settings->embedded, &settings->rules,
                                                 &tool->runtime, &tool->error)
                               : NULL;
    mine_visits_free(visits);
    const bool ok = model && mine_model_write(model, output, &tool->error);
    mine_model_free(model);
    return ok;
}

int main(int argc, char **argv)
{
    tool_state tool;
    log_settings settings;
    bool no_predictor = false;
    tool_start(&tool, "ngram-mine", "[OPTION]... [LOG]...",
               "Mine rules from a session's last pages to its next one, into a model.",
               "ngram-mine --until 50% -o rules.bin access.log");
    log_offer_until(&tool, &settings);
    log_offer_rules(&tool, &settings);
    TOOL_OPTIONS(
        &tool, "Mining",
        OPTION_FLAG("no-predictor", 0, &no_predictor,
                    "leave out the next-page predictor, so that prefetching goes by the rules"));
    log_offer_embedded(&tool, &settings);
    log_offer_cacheable(&tool, &settings);
    log_offer(&tool, &settings);
    const bool parsed = tool_parse(&tool, argc, argv);
    settings.rules.predictor = !no_predictor;
    return tool_finish(&tool, parsed && run(&tool, &settings));
}
