#include <mine/hypertext.h>

#include "shared/log_options.h"

#define TITLE_WEIGHT_LIMIT 1000

static bool run(tool_state *tool, log_settings *settings, const mine_structure_options *options)
{
    mine_output *output = tool_binary_output(tool);
    mine_visits *visits = output ? log_load_visits(tool, settings) : NULL;
    mine_model *model =
        visits ? mine_model_mine(visits, settings->embedded, NULL, &tool->runtime, &tool->error)
               : NULL;
    const bool ok =
        model &&
        mine_structure_mine(&model->structure, visits, options, &tool->runtime, &tool->error) &&
        mine_model_write(model, output, &tool->error);
    mine_visits_free(visits);
    mine_model_free(model);
    return ok;
}

static void offer_structure(tool_state *tool, mine_structure_options *options)
{
    mine_path_options *paths = &options->paths;
    TOOL_OPTIONS(tool, "Options",
                 OPTION_COUNT("regions", 'k', &options->regions, 1, MINE_TOPIC_LIMIT,
                              "find at most N regions (default 20)"),
                 OPTION_CHOICE("cluster-by", 0, "terms|topics", &options->source,
                               "cluster paths by their terms, or by PLSA topics (default terms)"),
                 OPTION_STRING("docroot", 0, "DIR", &options->docroot,
                               "take terms from the site's HTML in DIR, not from its URLs"),
                 OPTION_REAL("title-weight", 0, "OMEGA", &options->title_weight, 0,
                             TITLE_WEIGHT_LIMIT,
                             "the weight of titles and anchor texts against the body (default 2)"));
    TOOL_OPTIONS(tool, "Mining",
                 OPTION_COUNT("path-length", 0, &paths->length, 1, MINE_PATH_LENGTH_LIMIT,
                              "the most pages in a path (default 8)"),
                 OPTION_DURATION("link-time", 0, &paths->link_time,
                                 "the longest time from a path's page to its next (default 2m)"),
                 OPTION_COUNT("support", 0, &paths->thresholds.support, 1, UINT32_MAX,
                              "a path was traversed at least N times (default 3)"),
                 OPTION_REAL("confidence", 0, "P", &paths->thresholds.probability, 0, 1,
                             "and in this share of the walks of its rarer end (default 0.5)"));
    tool_offer_seed(tool, &options->seed);
}

int main(int argc, char **argv)
{
    tool_state tool;
    log_settings settings;
    mine_structure_options options = mine_structure_defaults();
    tool_start(&tool, "region-mine", "[OPTION]... [LOG]...",
               "Mine frequent paths, cluster them into semantic regions, and write a model.",
               "region-mine --until 50% -o regions.bin access.log");
    log_offer_until(&tool, &settings);
    offer_structure(&tool, &options);
    log_offer_embedded(&tool, &settings);
    log_offer_cacheable(&tool, &settings);
    log_offer(&tool, &settings);
    return tool_finish(&tool, tool_parse(&tool, argc, argv) && run(&tool, &settings, &options));
}
