/* cachereplay: hit ratios of cache policies on a log or a plain trace. */
#include <stdlib.h>
#include <string.h>

#include <mine/explain.h>
#include <mine/hypertext.h>
#include <mine/plugin.h>

#include "shared/cluster.h"
#include "shared/log_options.h"

typedef struct {
    tool_state tool;
    tool_cluster cluster;
    log_settings log;
    mine_replay_options replay;
    option_list model_paths, plugin_paths;
    const char *site_path, *export_path, *sample;
    mine_trace_format input_format;
    mine_table_format format;
    bool explains, lists_policies;

    mine_output *output, *export;
    mine_plugins *plugins;
    mine_model *model;
    mine_log *explained_log; /* Otherwise the trace owns its log. */
    mine_trace *trace;
    mine_results *results;
} command;

static void offer_options(command *self)
{
    mine_replay_options *replay = &self->replay;
    TOOL_OPTIONS(
        &self->tool, "Options",
        OPTION_STRING(
            "policy", 'p', "LIST", &replay->policies,
            "as in lru,gdsf:admit=all, or all (default: lru, gdsf, what the model "
            "allows of ngram-gdsf, pn-gram and ipn-gram, s3fifo, sieve, forecast, pfoo-l)"),
        OPTION_LIST("plugin", 0, "FILE", &self->plugin_paths,
                    "load policies of your own from this shared object; with no --policy, they "
                    "run after the default ones"),
        OPTION_FLAG("list-policies", 0, &self->lists_policies,
                    "describe the policies and their parameters"),
        OPTION_STRING(
            "size", 's', "LIST", &replay->sizes,
            "cache sizes, as in 500M,1%,unlimited, or a logarithmic range FIRST..LAST:COUNT, as in "
            "1M..1G:100 (default 0.25%,0.5%,1%,2%,5%,10% of all objects' bytes)"),
        OPTION_REAL("target-hit-ratio", 0, "RATIO", &replay->target_hit_ratio, 0, 1,
                    "find the size that each policy needs for this hit ratio, as in 0.9"),
        OPTION_REAL("target-byte-hit-ratio", 0, "RATIO", &replay->target_byte_hit_ratio, 0, 1,
                    "likewise for the byte hit ratio"),
        OPTION_FLAG("explain", 0, &self->explains,
                    "count the requests by cause and by group of URLs, in place of the ratios"),
        OPTION_CUT("warmup", 0, &replay->warmup,
                   "replay this much without scoring it (default: what the model learned from)"),
        OPTION_STRING("sample", 0, "RATE|auto", &self->sample,
                      "replay this share of the objects, as in 0.01, and estimate the ratios and "
                      "their errors; auto samples only a large log"),
        OPTION_DURATION("ttl", 0, &replay->ttl, "an older copy is a miss (default: none expires)"),
        OPTION_SIZE("overhead", 0, &replay->overhead, "each copy takes this much more room"),
        OPTION_SIZE("block", 0, &replay->block, "a copy's room is a multiple of this, as in 4K"),
        OPTION_DURATION("interval", 0, &replay->interval, "give a row for each window of time"),
        OPTION_COUNT("interval-requests", 0, &replay->interval_requests, 1, UINT32_MAX,
                     "give a row for each N scored requests"),
        OPTION_COUNT("top-pages", 0, &replay->top_pages, 1, 100000,
                     "a topic predicts its N likeliest pages (default 10)"),
        OPTION_STRING("site", 0, "FILE", &self->site_path,
                      "take documents, paths and regions from a site file of loggen"),
        OPTION_CHOICE("input-format", 0, "auto|log|oracleGeneral|text", &self->input_format,
                      "text is lines of time, id and size (default auto)"),
        OPTION_STRING("export", 0, "FILE", &self->export_path,
                      "also write the replayed requests as an oracleGeneral trace"));
    tool_offer_models(&self->tool, &self->model_paths);
    log_offer(&self->tool, &self->log);
    log_offer_cacheable(&self->tool, &self->log);
    tool_offer_format(&self->tool, &self->format);
    tool_offer_seed(&self->tool, &replay->seed);
}

static bool check_usage(command *self)
{
    tool_state *tool = &self->tool;
    const mine_replay_options *replay = &self->replay;
    const char *fault = NULL;
    if ((tool_was_given(tool, "target-hit-ratio") && replay->target_hit_ratio == 0) ||
        (tool_was_given(tool, "target-byte-hit-ratio") && replay->target_byte_hit_ratio == 0))
        fault = "a target is a ratio above 0";
    else if (replay->sizes && (replay->target_hit_ratio > 0 || replay->target_byte_hit_ratio > 0))
        fault = "a target finds the size: leave out --size";
    else if (tool_was_given(tool, "interval") && replay->interval == 0)
        fault = "--interval is longer than 0";
    else if (replay->interval && replay->interval_requests)
        fault = "give either --interval or --interval-requests";
    else if (self->export_path && self->log.log.cacheable.replay == MINE_REPLAY_LOGGED)
        fault =
            "an export has one size for each object, as a classic replay does: leave out --replay";
    else if (self->explains && (replay->interval || replay->interval_requests))
        fault = "--explain is of the whole run: leave out the interval";
    if (fault)
        return MINE_FAIL(&tool->error, MINE_BAD_USAGE, "%s", fault);
    return !self->sample ||
           mine_parse_sample(mine_text_of(self->sample), &self->replay.sample, &tool->error);
}

static bool load_plugins(command *self)
{
    self->plugins =
        mine_plugins_load(self->plugin_paths.items, self->plugin_paths.count, &self->tool.error);
    if (!self->plugins)
        return false;
    self->replay.own = mine_plugins_policies(self->plugins);
    self->replay.adds_own = true;
    return true;
}

static bool load_model(command *self)
{
    mine_error *error = &self->tool.error;
    if (self->model_paths.count == 0 && !self->site_path)
        return true;
    self->model = mine_model_load(self->model_paths.items, self->model_paths.count, error);
    self->replay.model = self->model;
    return self->model && (!self->site_path || mine_site_load(self->model, self->site_path, error));
}

/* An export to standard output takes the place of the results. */
static bool only_exports(const command *self)
{
    const char *results = self->tool.output_path;
    return self->export_path && strcmp(self->export_path, "-") == 0 &&
           (!results || strcmp(results, "-") == 0);
}

static bool open_outputs(command *self)
{
    tool_state *tool = &self->tool;
    if (!cluster_leads(&self->cluster)) {
        self->log.reader.rejects_path = NULL;
        return true;
    }
    tool->reads_traces = true;
    if (self->export_path &&
        !(self->export = tool_open_as(tool, self->export_path, MINE_FILE_TRACE)))
        return false;
    if (self->export && mine_output_is_terminal(self->export))
        return MINE_FAIL(&tool->error, MINE_BAD_USAGE,
                         "an export is binary: name a file, as in --export web.oracleGeneral");
    /* mpirun gives its ranks a terminal even when its own output is a pipe. */
    if (self->format == MINE_TABLE_AUTO && getenv("OMPI_COMM_WORLD_SIZE"))
        self->format = MINE_TABLE_TSV;
    return only_exports(self) || (self->output = tool_output(tool));
}

static bool holds_a_log(command *self, bool *is_log)
{
    mine_inputs *inputs = tool_inputs(&self->tool);
    mine_input *first = inputs ? mine_inputs_first(inputs, &self->tool.error) : NULL;
    mine_trace_format format = self->input_format;
    if (first && format == MINE_TRACE_UNKNOWN)
        format = mine_trace_detect_with(first, &self->log.reader.options, &self->tool.error);
    *is_log = format == MINE_TRACE_LOG;
    return first && format != MINE_TRACE_UNKNOWN;
}

static mine_trace *read_trace(command *self)
{
    tool_state *tool = &self->tool;
    bool is_log;
    if (!holds_a_log(self, &is_log))
        return NULL;
    if (!is_log && self->model) {
        mine_error_set(&tool->error, MINE_BAD_USAGE,
                       "a plain trace has no URLs or clients for a model to work on: leave out "
                       "--model and --site");
        return NULL;
    }
    if (is_log) {
        self->log.log.keep = self->model ? MINE_KEEP_SESSIONS : MINE_KEEP_REPLAY;
        self->log.log.columns |= self->explains ? MINE_COLUMN_STATUS : 0;
        mine_log *log = log_load(tool, &self->log);
        if (!log || !self->explains)
            return log ? mine_trace_take_log(log, &tool->runtime, &tool->error) : NULL;
        self->explained_log = log;
        return mine_trace_of_log(log, &tool->runtime, &tool->error);
    }
    if (!log_prepare(tool, &self->log))
        return NULL;
    return mine_trace_read(tool->inputs, self->input_format, &self->log.log, &tool->runtime,
                           &tool->error);
}

static bool explain(command *self)
{
    mine_error *error = &self->tool.error;
    mine_explanation *explanation =
        mine_explain(self->trace, &self->replay, &self->tool.runtime, error);
    const bool ok =
        explanation && mine_explanation_write(explanation, self->output, self->format, error);
    mine_explanation_free(explanation);
    return ok;
}

static bool run(command *self)
{
    mine_error *error = &self->tool.error;
    if (!load_plugins(self))
        return false;
    if (self->lists_policies)
        return open_outputs(self) &&
               (!self->output ||
                mine_policies_write(self->replay.own, self->output, self->format, error));
    if (!check_usage(self) || !cluster_join(&self->tool, &self->cluster) ||
        !cluster_check_inputs(&self->tool, &self->cluster) || !load_model(self) ||
        !mine_replay_check(&self->replay, error) || !open_outputs(self) ||
        !(self->trace = read_trace(self)))
        return false;
    if (self->export && !mine_trace_export(self->trace, self->export, error))
        return false;
    if (only_exports(self))
        return true;
    if (self->explains)
        return !self->output || explain(self);
    self->replay.cluster = self->cluster.ranks;
    self->results = mine_replay(self->trace, &self->replay, &self->tool.runtime, error);
    return self->results &&
           (!self->output || mine_results_write(self->results, self->output, self->format, error));
}

int main(int argc, char **argv)
{
    command self = {.replay = mine_replay_defaults()};
    tool_start(&self.tool, "cachereplay", "[OPTION]... [LOG]...",
               "Replay logs or plain traces through cache policies, and print the hit ratios.",
               "cachereplay --policy lru,gdsf --size 1%,500M access.log");
    offer_options(&self);
    const bool ok = tool_parse(&self.tool, argc, argv) && run(&self);
    mine_results_free(self.results);
    mine_trace_free(self.trace);
    mine_log_free(self.explained_log);
    mine_model_free(self.model);
    mine_plugins_free(self.plugins);
    return cluster_finish(&self.tool, &self.cluster, ok);
}
