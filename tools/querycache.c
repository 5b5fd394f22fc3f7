/* querycache: what a semantic cache would answer of a log's query URLs. */
#include <mine/query.h>

#include "shared/network_options.h"
#include "shared/reader_options.h"

typedef struct {
    reader_settings reader;
    mine_log_options log;
    mine_source_options sources;
    mine_query_report report;
    const char *source_path, *rules_path, *data_path, *bandwidth;
    bool assets, explain, answers, suggest, print_rules;
} query_settings;

static bool check_usage(tool_state *tool, query_settings *settings)
{
    if (settings->explain + settings->answers + settings->suggest + settings->print_rules > 1)
        return MINE_FAIL(&tool->error, MINE_BAD_USAGE,
                         "give only one of --explain, --answers, --suggest and --print-rules");
    if (settings->answers && !settings->data_path)
        return MINE_FAIL(&tool->error, MINE_BAD_USAGE, "--answers needs --data");
    if (settings->print_rules && !settings->rules_path &&
        !(settings->data_path && (settings->source_path || settings->sources.assume_filters)))
        return MINE_FAIL(&tool->error, MINE_BAD_USAGE,
                         "--print-rules needs --data, with --source or --assume-filters");
    mine_query_report *report = &settings->report;
    if (settings->explain || settings->answers)
        report->rows = settings->explain ? MINE_QUERY_EXPLAIN : MINE_QUERY_ANSWERS;
    else if (tool_was_given(tool, "cache"))
        return MINE_FAIL(&tool->error, MINE_BAD_USAGE, "--cache goes with --explain or --answers");
    if (!tool_was_given(tool, "cache") && (settings->rules_path || settings->sources.induce))
        report->kind = MINE_QUERY_KNOWLEDGE;
    const bool uses_rules =
        report->rows == MINE_QUERY_SUMMARY || report->kind == MINE_QUERY_KNOWLEDGE;
    settings->sources.induce |= uses_rules && settings->data_path && !settings->rules_path;
    network_doubt_delay(tool, "latency", report->latency);
    return network_read_bandwidth(tool, settings->bandwidth, &report->bandwidth) &&
           mine_query_report_check(report, &tool->error);
}

static bool open_optional(tool_state *tool, const char *path, mine_input **input)
{
    *input = path ? mine_input_open(path, &tool->error) : NULL;
    return !path || *input;
}

static mine_sources *load_sources(tool_state *tool, const query_settings *settings)
{
    mine_source_options options = settings->sources;
    const bool opened = open_optional(tool, settings->source_path, &options.description) &&
                        open_optional(tool, settings->rules_path, &options.rules) &&
                        open_optional(tool, settings->data_path, &options.data);
    mine_sources *sources =
        opened ? mine_sources_read(&options, &tool->runtime, &tool->error) : NULL;
    mine_input_close(options.description);
    mine_input_close(options.rules);
    mine_input_close(options.data);
    return sources;
}

static bool study_log(tool_state *tool, query_settings *settings, mine_sources *sources,
                      mine_output *output)
{
    mine_inputs *inputs = reader_prepare(tool, &settings->reader) ? tool_inputs(tool) : NULL;
    settings->log.reader = settings->reader.options;
    const mine_runtime *runtime = &tool->runtime;
    mine_log *log = inputs ? mine_log_read(inputs, &settings->log, runtime, &tool->error) : NULL;
    mine_queries *queries = NULL;
    bool ok = log != NULL;
    if (ok && settings->suggest) {
        ok = mine_query_suggest(log, settings->assets, output, runtime, &tool->error);
    } else if (ok) {
        queries = mine_queries_new(log, sources, settings->assets, runtime, &tool->error);
        ok = queries &&
             mine_query_report_write(&settings->report, queries, output, runtime, &tool->error);
    }
    mine_queries_free(queries);
    mine_log_free(log);
    return ok;
}

static bool run(tool_state *tool, query_settings *settings)
{
    tool->writes = MINE_FILE_REQUESTS; /* With --explain. */
    mine_output *output = check_usage(tool, settings) ? tool_output(tool) : NULL;
    mine_sources *sources = output ? load_sources(tool, settings) : NULL;
    if (sources && settings->print_rules)
        mine_sources_write_rules(sources, output);
    const bool ok =
        sources && (settings->print_rules || study_log(tool, settings, sources, output));
    mine_sources_free(sources);
    return ok;
}

static void offer_sources(tool_state *tool, query_settings *settings)
{
    mine_source_options *sources = &settings->sources;
    TOOL_OPTIONS(
        tool, "Sources",
        OPTION_STRING("source", 0, "FILE", &settings->source_path,
                      "what the parameters mean; see mine-source(5)"),
        OPTION_FLAG("assume-filters", 0, &sources->assume_filters,
                    "take undescribed parameters for equality filters: an upper estimate"),
        OPTION_STRING("data", 0, "FILE", &settings->data_path,
                      "answer the queries from this CSV table"),
        OPTION_STRING("rules", 0, "FILE", &settings->rules_path, "what is known about the data"),
        OPTION_FLAG("induce", 0, &sources->induce,
                    "induce rules from --data (the default without --rules)"),
        OPTION_COUNT("premises", 0, &sources->rule_premises, 0, MINE_PREMISE_LIMIT,
                     "an induced rule tests up to N attributes (default 3)"),
        OPTION_COUNT("support", 0, &sources->rule_support, 1, UINT32_MAX,
                     "and holds for at least N rows (default: a thousandth of them)"));
}

static void offer_report(tool_state *tool, query_settings *settings)
{
    mine_query_report *report = &settings->report;
    TOOL_OPTIONS(
        tool, "Caches",
        OPTION_STRING("size", 's', "LIST", &report->sizes,
                      "budgets such as 200K,5%,unlimited (default unlimited)"),
        OPTION_STRING("policy", 'p', "LIST", &report->policies,
                      "lru (the default), mru, or lru,mru"),
        OPTION_DURATION("latency", 0, &report->latency, "of a request to a source (default 200ms)"),
        OPTION_STRING("bandwidth", 0, "RATE", &settings->bandwidth,
                      "from a source, as in 10Mbit, or 30K for bytes a second (default 1M)"));
    TOOL_OPTIONS(
        tool, "Instead of the summary",
        OPTION_FLAG("explain", 0, &settings->explain, "print each query's match and view"),
        OPTION_FLAG("answers", 0, &settings->answers, "print the rows of each answer"),
        OPTION_CHOICE("cache", 0, "none|exact|semantic|knowledge", &report->kind,
                      "the cache that those follow (default: knowledge with --rules or --induce, "
                      "else semantic)"),
        OPTION_FLAG("suggest", 0, &settings->suggest, "draft a description from the log"),
        OPTION_FLAG("print-rules", 0, &settings->print_rules, "print the rules; no log is read"));
}

int main(int argc, char **argv)
{
    tool_state tool;
    query_settings settings = {.log = mine_query_log_defaults(),
                               .sources = mine_source_defaults(),
                               .report = mine_query_report_defaults()};
    tool_start(&tool, "querycache", "[OPTION]... [LOG]...",
               "Tell how many of a log's query URLs a semantic cache would answer.",
               "querycache --assume-filters access.log");
    offer_sources(&tool, &settings);
    offer_report(&tool, &settings);
    TOOL_OPTIONS(&tool, "What counts as a query",
                 OPTION_STRING("methods", 0, "LIST", &settings.log.cacheable.methods,
                               "these methods, or all (default GET)"),
                 OPTION_STRING("statuses", 0, "LIST", &settings.log.cacheable.statuses,
                               "these statuses, or all (default 200, 204, 304 and redirects)"),
                 OPTION_FLAG("assets", 0, &settings.assets, "also static assets, as app.css?v=3"));
    reader_offer(&tool, &settings.reader);
    tool_offer_format(&tool, &settings.report.format);
    tool_offer_threads(&tool);
    return tool_finish(&tool, tool_parse(&tool, argc, argv) && run(&tool, &settings));
}
