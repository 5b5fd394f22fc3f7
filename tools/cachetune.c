/* cachetune: the best stock settings of nginx, Varnish or Squid, as that server's configuration. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <mine/advice.h>
#include <mine/config.h>

#include "shared/log_options.h"

typedef struct {
    tool_state tool;
    log_settings log;
    mine_tune_options tune;
    mine_server server;
    const char *current, *results_path, *sample;
    mine_label size; /* Where it was not typed, but found. */

    mine_output *output, *results;
    mine_log *requests;
    mine_trace *trace;
    mine_tuning *tuning;
} command;

static void offer_options(command *self)
{
    mine_tune_options *tune = &self->tune;
    TOOL_OPTIONS(
        &self->tool, "Options",
        OPTION_CHOICE("server", 0, "nginx|varnish|squid", &self->server,
                      "the server to tune (default: that of --current, or nginx)"),
        OPTION_STRING("size", 's', "SIZE", &tune->size,
                      "the cache's size, as in 2G or 2% (default: that of --current or of the "
                      "log's verdicts, or the one that is recommended)"),
        OPTION_STRING("current", 0, "FILE|SETTINGS", &self->current,
                      "your configuration file, or the present settings, as in nginx:inactive=1h "
                      "(default: what the log's verdicts show, or the server as it comes)"),
        OPTION_CHOICE("goal", 0, "hits|bytes", &tune->goal, "the ratio to raise (default hits)"),
        OPTION_DURATION(
            "ttl", 0, &tune->ttl,
            "the content's lifetime (default: what the log's verdicts show, or none expires)"),
        OPTION_CHOICE("size-rule", 0, "auto|never|allow", &tune->size_rule,
                      "whether large objects may be kept out; auto allows it unless the log has "
                      "large ranges or slow large downloads (default auto)"),
        OPTION_STRING(
            "sample", 0, "RATE|auto", &self->sample,
            "replay only this share of the objects, as in 0.01; auto samples only a large log"),
        OPTION_STRING("cache-dir", 0, "DIRECTORY", &tune->cache_dir,
                      "where nginx or Squid is to keep its files"),
        OPTION_STRING("results", 0, "FILE", &self->results_path,
                      "also write the results stream: the present settings first, the tuned last"));
    log_offer(&self->tool, &self->log);
    self->log.log.cacheable.replay = MINE_REPLAY_LOGGED;
    log_offer_cacheable(&self->tool, &self->log);
    tool_offer_seed(&self->tool, &tune->seed);
}

static void take_size(command *self, uint64_t bytes)
{
    if (self->tune.size || bytes == 0)
        return;
    snprintf(self->size.text, sizeof self->size.text, "%" PRIu64, bytes);
    self->tune.size = self->size.text;
}

/* "nginx" or "nginx:...", where "nginx.conf" is a file. */
static bool names_settings(const char *text)
{
    const mine_text name = {text, strcspn(text, ":")};
    mine_server_settings settings;
    mine_error error;
    return mine_server_parse(name, &settings, &error);
}

static bool read_current(command *self)
{
    tool_state *tool = &self->tool;
    const char *text = self->current;
    const mine_server *expected = tool_was_given(tool, "server") ? &self->server : NULL;
    mine_current current = {.settings = mine_server_defaults(self->server)};
    bool ok = true;
    if (text && names_settings(text))
        ok = mine_server_parse(mine_text_of(text), &current.settings, &tool->error);
    else if (text && strchr(text, ' ') && access(text, F_OK) != 0)
        ok = mine_config_parse(mine_text_of(text), "--current", expected, &tool->runtime, &current,
                               &tool->error);
    else if (text)
        ok = mine_config_read(text, expected, &tool->runtime, &current, &tool->error);
    if (ok && expected && current.settings.server != *expected)
        return MINE_FAIL(&tool->error, MINE_BAD_USAGE, "--current is for %s, but --server is %s",
                         mine_server_name(current.settings.server), mine_server_name(*expected));
    self->tune.present = current.settings;
    self->tune.cache_lock = current.cache_lock;
    take_size(self, current.cache_bytes);
    return ok;
}

static bool open_outputs(command *self)
{
    return (self->output = tool_output(&self->tool)) &&
           (!self->results_path || (self->results = tool_open(&self->tool, self->results_path)));
}

static bool needs_inference(const command *self)
{
    return !self->current || !self->tune.size || !tool_was_given(&self->tool, "ttl");
}

static bool read_trace(command *self)
{
    tool_state *tool = &self->tool;
    self->log.log.keep = MINE_KEEP_REPLAY;
    self->log.log.columns |= MINE_TUNE_COLUMNS | (needs_inference(self) ? MINE_ADVICE_COLUMNS : 0);
    mine_input *first = tool_inputs(tool) ? mine_inputs_first(tool->inputs, &tool->error) : NULL;
    if (!first)
        return false;
    const mine_trace_format format = self->log.reader.options.log_format
                                         ? MINE_TRACE_LOG
                                         : mine_trace_detect(first, &tool->error);
    if (format == MINE_TRACE_LOG && (self->requests = log_load(tool, &self->log)))
        self->trace = mine_trace_of_log(self->requests, &tool->runtime, &tool->error);
    else if (format > MINE_TRACE_LOG && log_prepare(tool, &self->log))
        self->trace = mine_trace_read(tool->inputs, MINE_TRACE_UNKNOWN, &self->log.log,
                                      &tool->runtime, &tool->error);
    return self->trace != NULL;
}

/* What the user did not say is taken from the cache that the log's verdicts point to. */
static bool infer_the_rest(command *self)
{
    tool_state *tool = &self->tool;
    mine_tune_options *tune = &self->tune;
    const mine_log *log = self->requests;
    mine_inferred inferred;
    if (!log || log->unit_size || !needs_inference(self) || !mine_log_has(log, MINE_COLUMN_VERDICT))
        return true;
    if (!mine_infer_cache(log, &inferred, &tool->error))
        return false;
    mine_note(&tool->runtime, MINE_SUMMARY, "%s", inferred.summary);
    const bool infers_nginx = !self->current && tune->present.server == MINE_NGINX;
    if (infers_nginx && inferred.idle_survived > tune->present.inactive)
        tune->present.inactive = MINE_LONG_INACTIVE;
    if (!inferred.known)
        return true;
    if (inferred.cache_bytes != UINT64_MAX)
        take_size(self, inferred.cache_bytes);
    if (!tool_was_given(tool, "ttl"))
        tune->ttl = inferred.ttl;
    if (infers_nginx) {
        tune->present.inactive =
            inferred.inactive == MINE_FOREVER ? MINE_LONG_INACTIVE : inferred.inactive;
        tune->present.min_uses = inferred.min_uses ? inferred.min_uses : 1;
    }
    mine_note(&tool->runtime, MINE_SUMMARY,
              "starting from that, where --current, --size and --ttl do not say otherwise");
    return true;
}

static bool print_summary(command *self)
{
    tool_state *tool = &self->tool;
    mine_tuning_warn(self->tuning, &tool->runtime);
    if (tool->quiet)
        return true;
    mine_output *summary = mine_output_open_memory(&tool->error);
    const bool ok = summary && mine_tuning_write(self->tuning, summary, &tool->error);
    if (ok)
        fprintf(stderr, "\n%.*s\n", MINE_TEXT_ARGS(mine_output_text(summary)));
    mine_output_close(summary);
    return ok;
}

static bool run(command *self)
{
    tool_state *tool = &self->tool;
    if (self->sample &&
        !mine_parse_sample(mine_text_of(self->sample), &self->tune.sample, &tool->error))
        return false;
    if (tool_was_given(tool, "unit-size"))
        return MINE_FAIL(
            &tool->error, MINE_BAD_USAGE,
            "a server's cache is set in bytes, so it cannot be tuned with --unit-size");
    if (!read_current(self) || !mine_tune_check(&self->tune, &tool->error) || !open_outputs(self) ||
        !read_trace(self) || !infer_the_rest(self) ||
        !(self->tuning = mine_tune(self->trace, &self->tune, &tool->runtime, &tool->error)) ||
        !print_summary(self))
        return false;
    mine_write_string(self->output, self->tuning->config);
    return !self->results ||
           mine_results_write(self->tuning->results, self->results, MINE_TABLE_TSV, &tool->error);
}

int main(int argc, char **argv)
{
    command self = {.tune = mine_tune_defaults(MINE_NGINX)};
    tool_start(&self.tool, "cachetune", "[OPTION]... [LOG]...",
               "Find the best settings of nginx, Varnish or Squid, and write the configuration.",
               "cachetune --server nginx --size 2G access.log -o mine.conf");
    self.tool.reads_traces = true;
    offer_options(&self);
    const bool ok = tool_parse(&self.tool, argc, argv) && run(&self);
    mine_tuning_free(self.tuning);
    mine_trace_free(self.trace);
    mine_log_free(self.requests);
    return tool_finish(&self.tool, ok);
}
