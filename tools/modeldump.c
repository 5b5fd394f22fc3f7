#include <mine/dump.h>

#include "shared/tool.h"

static bool read_models(tool_state *tool, mine_model *model)
{
    mine_inputs *inputs = tool_inputs(tool);
    mine_input *input;
    mine_step step = MINE_ERROR;
    while (inputs && (step = mine_inputs_next(inputs, &input, &tool->error)) == MINE_RECORD)
        if (!mine_model_read(model, input, &tool->error))
            return false;
    return step == MINE_END;
}

static bool run(tool_state *tool, const option_list *models, const mine_dump_options *options)
{
    mine_output *output = tool_output(tool);
    mine_model *model = output ? mine_model_load(models->items, models->count, &tool->error) : NULL;
    const bool ok = model &&
                    ((models->count > 0 && tool->operand_count == 0) || read_models(tool, model)) &&
                    mine_model_dump(model, options, output, &tool->error);
    mine_model_free(model);
    return ok;
}

int main(int argc, char **argv)
{
    tool_state tool;
    option_list models;
    mine_dump_options options = mine_dump_defaults();
    tool_start(&tool, "modeldump", "[OPTION]... [MODEL]...",
               "Show a model's topics, rules, embedded objects, regions and training facts.",
               "modeldump --section rules m.bin");
    TOOL_OPTIONS(&tool, "Options",
                 OPTION_STRING("section", 's', "LIST", &options.sections,
                               "show only these: facts, topics, similar_topics, rules, embedded, "
                               "paths, regions, objects, convergence, clients; or all"),
                 OPTION_COUNT("top", 0, &options.top_pages, 1, UINT32_MAX,
                              "show N pages of each topic (default 10)"));
    tool_offer_models(&tool, &models);
    tool_offer_format(&tool, &options.format);
    return tool_finish(&tool, tool_parse(&tool, argc, argv) && run(&tool, &models, &options));
}
