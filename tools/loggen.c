#include <mine/flights.h>
#include <mine/synth.h>

#include <string.h>

#include "shared/tool.h"

#define REQUEST_LIMIT 1e12
#define WORKLOADS "site|A|B|C|D|uni-uni|uni-sem|sem-uni|sem-sem"

/* Places in WORKLOADS. */
enum {
    FIRST_HYPERDB = 1,
    FIRST_FLIGHTS = 5
};

typedef enum {
    FOR_SITE = 1,
    FOR_HYPERDB = 2,
    FOR_FLIGHTS = 4
} generator;

typedef struct {
    uint32_t workload;
    mine_synth_options site; /* Also the options that the others share with it. */
    mine_hyperdb_options hyperdb;
    const char *site_path, *data_path, *source_path;
} loggen_settings;

static bool check_options_apply(tool_state *tool, generator chosen)
{
    static const struct {
        const char *option;
        unsigned generators;
        const char *workloads;
    } uses[] = {
        {"pages", FOR_SITE | FOR_HYPERDB, "site, A, B, C or D"},
        {"topics", FOR_SITE, "site"},
        {"users", FOR_SITE, "site"},
        {"drift", FOR_SITE, "site"},
        {"site", FOR_HYPERDB, "A, B, C or D"},
        {"regions", FOR_HYPERDB, "A, B, C or D"},
        {"mu", FOR_HYPERDB, "A, B, C or D"},
        {"data", FOR_FLIGHTS, "uni-uni, uni-sem, sem-uni or sem-sem"},
        {"source", FOR_FLIGHTS, "uni-uni, uni-sem, sem-uni or sem-sem"},
    };
    if (tool->operand_count)
        return MINE_FAIL(&tool->error, MINE_BAD_USAGE,
                         "unexpected '%s': no file is read; -o FILE names the output",
                         tool->operands[0]);
    for (size_t i = 0; i < sizeof uses / sizeof uses[0]; i++)
        if (tool_was_given(tool, uses[i].option) && !(uses[i].generators & chosen))
            return MINE_FAIL(&tool->error, MINE_BAD_USAGE, "--%s needs --workload %s",
                             uses[i].option, uses[i].workloads);
    return true;
}

static bool check_outputs_differ(tool_state *tool, const loggen_settings *settings)
{
    const char *const paths[] = {tool->output_path ? tool->output_path : "-", settings->site_path,
                                 settings->data_path, settings->source_path};
    for (size_t i = 1; i < sizeof paths / sizeof paths[0]; i++)
        for (size_t j = 0; paths[i] && j < i; j++)
            if (paths[j] && strcmp(paths[i], paths[j]) == 0 && strcmp(paths[i], "/dev/null") != 0)
                return MINE_FAIL(&tool->error, MINE_BAD_USAGE, "two outputs would go to '%s'",
                                 paths[i]);
    return true;
}

/* Leaves `output` NULL if there is no path. */
static bool open_extra(tool_state *tool, const char *path, mine_output **output)
{
    *output = path ? tool_open(tool, path) : NULL;
    return !path || *output;
}

static bool write_hyperdb(tool_state *tool, const loggen_settings *settings, mine_output *output)
{
    mine_hyperdb_options options = settings->hyperdb;
    options.workload = settings->workload - FIRST_HYPERDB;
    options.requests = settings->site.requests;
    options.seed = settings->site.seed;
    options.site_seed = settings->site.site_seed;
    options.start = settings->site.start;
    if (tool_was_given(tool, "pages"))
        options.documents = settings->site.pages;
    mine_output *site;
    return open_extra(tool, settings->site_path, &site) &&
           mine_synth_hyperdb(&options, output, site, &tool->runtime, &tool->error);
}

static bool write_flights(tool_state *tool, const loggen_settings *settings, mine_output *output)
{
    mine_flights_options options = mine_flights_defaults();
    options.workload = settings->workload - FIRST_FLIGHTS;
    if (tool_was_given(tool, "requests"))
        options.requests = settings->site.requests;
    options.seed = settings->site.seed;
    options.table_seed = settings->site.site_seed;
    options.start = settings->site.start;
    mine_output *data;
    mine_output *source;
    if (!open_extra(tool, settings->data_path, &data) ||
        !open_extra(tool, settings->source_path, &source))
        return false;
    if (source)
        mine_flights_source(source);
    return (!data || mine_flights_table(&options, data, &tool->error)) &&
           mine_flights_log(&options, output, &tool->runtime, &tool->error);
}

static bool run(tool_state *tool, loggen_settings *settings)
{
    const generator chosen = settings->workload >= FIRST_FLIGHTS   ? FOR_FLIGHTS
                             : settings->workload >= FIRST_HYPERDB ? FOR_HYPERDB
                                                                   : FOR_SITE;
    if (!check_options_apply(tool, chosen) || !check_outputs_differ(tool, settings))
        return false;
    if (!tool_was_given(tool, "site-seed"))
        settings->site.site_seed = settings->site.seed;
    tool->writes = MINE_FILE_SYNTHETIC_LOG;
    mine_output *output = tool_output(tool);
    if (!output)
        return false;
    if (chosen == FOR_SITE)
        return mine_synth_site(&settings->site, output, &tool->runtime, &tool->error);
    return (chosen == FOR_HYPERDB ? write_hyperdb : write_flights)(tool, settings, output);
}

static void offer_options(tool_state *tool, loggen_settings *settings)
{
    mine_synth_options *site = &settings->site;
    TOOL_OPTIONS(tool, "Options",
                 OPTION_CHOICE("workload", 0, WORKLOADS, &settings->workload,
                               "a site, a HyperDB or flight queries (default site)"),
                 OPTION_BIG_COUNT("requests", 'n', &site->requests, 1, REQUEST_LIMIT,
                                  "write N lines (default 100000; 1000 flight queries)"),
                 OPTION_TIME("start", 0, &site->start, "begin at TIME (default 2024-01-01)"),
                 OPTION_BIG_COUNT("site-seed", 0, &site->site_seed, 0, (double)UINT64_MAX,
                                  "seed the site apart from its traffic (default: --seed)"));
    TOOL_OPTIONS(
        tool, "The site",
        OPTION_COUNT("pages", 0, &site->pages, 1, MINE_SYNTH_PAGE_LIMIT,
                     "N pages, or HyperDB documents (default 2000; more for A and B)"),
        OPTION_COUNT("topics", 0, &site->topics, 1, MINE_SYNTH_TOPIC_LIMIT,
                     "N planted topics, one a directory (default 8)"),
        OPTION_COUNT("users", 0, &site->users, 1, MINE_SYNTH_USER_LIMIT,
                     "N users, and about as many visits a day (default 2000)"),
        OPTION_FLAG("drift", 0, &site->drift, "let pages and popularity change with the date"));
    TOOL_OPTIONS(tool, "HyperDB (A, B, C, D)",
                 OPTION_STRING("site", 0, "FILE", &settings->site_path,
                               "write its structure to FILE, for cachereplay --site"),
                 OPTION_COUNT("regions", 0, &settings->hyperdb.regions, 1, MINE_SYNTH_TOPIC_LIMIT,
                              "N semantic regions (default 20)"),
                 OPTION_REAL("mu", 0, "P", &settings->hyperdb.mu, 0, 1,
                             "the probability of a re-issue (default 0.7)"));
    TOOL_OPTIONS(tool, "Flight queries",
                 OPTION_STRING("data", 0, "FILE", &settings->data_path,
                               "write the table to FILE, for querycache --data"),
                 OPTION_STRING("source", 0, "FILE", &settings->source_path,
                               "write the description to FILE, for querycache --source"));
    tool_offer_seed(tool, &site->seed);
}

int main(int argc, char **argv)
{
    tool_state tool;
    loggen_settings settings = {.site = mine_synth_defaults(), .hyperdb = mine_hyperdb_defaults()};
    tool_start(&tool, "loggen", "[OPTION]...", "Write a synthetic log in the Combined format.",
               "loggen --requests 100000 -o access.log");
    offer_options(&tool, &settings);
    return tool_finish(&tool, tool_parse(&tool, argc, argv) && run(&tool, &settings));
}
