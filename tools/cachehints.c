/* cachehints: a model as preload headers, prefetch rules or a warming list, and their score. */
#include <string.h>

#include <mine/hints.h>

#include "shared/log_options.h"

/* The choices of --format: those of mine_hint_format, then those of mine_table_format. */
#define FORMATS "nginx|speculation|speculation-nginx|warm|table|tsv|json"
#define FIRST_TABLE (MINE_HINTS_WARM + 1)

typedef struct {
    log_settings log;
    option_list model_paths, exclude;
    uint32_t format;
    mine_hint_limits limits; /* As typed: each replaces the defaults of both kinds. */
    mine_hint_options options;
    mine_hint_layout layout;

    mine_model *model;
    mine_log *later; /* To score the hints on; NULL if there is none. */
} hints_run;

static void offer_options(tool_state *tool, hints_run *run)
{
    tool_offer_models(tool, &run->model_paths);
    TOOL_OPTIONS(
        tool, "Options",
        OPTION_CHOICE("format", 'f', FORMATS, &run->format,
                      "what to write: an nginx map of preload headers (the default); Speculation "
                      "Rules as JSON, or as nginx maps; URLs to warm a cache; or, given a later "
                      "log, the hints' precision, recall and wasted bytes (the default then)"),
        OPTION_STRING("page", 0, "URL", &run->layout.page,
                      "for speculation: the rules of this page, not of the whole site"),
        OPTION_FLAG(
            "nginx-hash", 0, &run->layout.nginx_hash,
            "faster maps for many pages; nginx then needs the hash sizes that the file names"),
        OPTION_STRING("size", 's', "SIZE|PERCENT", &run->options.warm_size,
                      "for warm: the cache to fill (default 10% of all objects)"),
        OPTION_CHOICE("goal", 0, "hits|bytes", &run->options.warm_goal,
                      "for warm: what to fill it for (default hits)"),
        OPTION_STRING("base-url", 0, "URL", &run->layout.base_url,
                      "for warm: put this before each path"));
    TOOL_OPTIONS(tool, "Which hints",
                 OPTION_REAL("min-probability", 0, "P", &run->limits.probability, 0, 1,
                             "at least this likely (default 0.5 to preload; 0.2 to prefetch, or "
                             "0.3 if the model has no predictor)"),
                 OPTION_COUNT("max-hints", 0, &run->limits.count, 1, UINT32_MAX,
                              "at most N for a page (default 8 to preload, 2 to prefetch)"),
                 OPTION_SIZE("max-page-bytes", 0, &run->limits.bytes,
                             "at most this much for a page (default 1M)"),
                 OPTION_SIZE("max-bytes", 0, &run->options.object_bytes, "no larger object"),
                 OPTION_COUNT("min-views", 0, &run->options.min_views, 1, UINT32_MAX,
                              "only for pages seen at least N times (default 3)"),
                 OPTION_COUNT("min-clients", 0, &run->options.min_clients, 1, UINT32_MAX,
                              "only what N different clients fetched (default 5)"),
                 OPTION_SIZE("max-header-bytes", 0, &run->options.header_bytes,
                             "no longer Link header (default 990)"),
                 OPTION_LIST("exclude", 0, "TEXT", &run->exclude,
                             "no URL that holds TEXT; may be repeated"));
    log_offer(tool, &run->log);
    log_offer_until(tool, &run->log);
}

/* An option that is for one format chooses it. --size and --goal also bear on a score. */
static void infer_format(const tool_state *tool, hints_run *run)
{
    const bool fills_a_cache = tool_was_given(tool, "size") || tool_was_given(tool, "goal");
    if (run->layout.page)
        run->format = MINE_HINTS_SPECULATION;
    else if (run->layout.base_url || (fills_a_cache && !run->later))
        run->format = MINE_HINTS_WARM;
    else if (run->later)
        run->format = FIRST_TABLE + MINE_TABLE_AUTO;
}

static bool prepare(tool_state *tool, hints_run *run)
{
    mine_hint_options *options = &run->options;
    if (tool_was_given(tool, "min-probability"))
        options->preload.probability = options->prefetch.probability = run->limits.probability;
    if (tool_was_given(tool, "max-hints"))
        options->preload.count = options->prefetch.count = run->limits.count;
    if (tool_was_given(tool, "max-page-bytes"))
        options->preload.bytes = options->prefetch.bytes = run->limits.bytes;
    options->exclude = run->exclude.items;
    options->exclude_count = run->exclude.count;
    options->hosts = run->log.reader.options.hosts;
    if (!tool_was_given(tool, "format"))
        infer_format(tool, run);
    if (run->layout.page && run->format != MINE_HINTS_SPECULATION)
        return MINE_FAIL(&tool->error, MINE_BAD_USAGE, "--page needs --format speculation");
    if (run->layout.base_url && run->format != MINE_HINTS_WARM)
        return MINE_FAIL(&tool->error, MINE_BAD_USAGE, "--base-url needs --format warm");
    return !run->layout.base_url || strstr(run->layout.base_url, "://") ||
           MINE_FAIL(&tool->error, MINE_BAD_USAGE, "--base-url starts with http:// or https://");
}

static bool wants_score(const hints_run *run)
{
    return run->format >= FIRST_TABLE;
}

/* With no model, it mines the log, and keeps what follows --until to score on. */
static bool mine_logs(tool_state *tool, hints_run *run)
{
    run->later = log_load(tool, &run->log);
    mine_visits *visits = run->later ? log_visits(tool, &run->log, run->later) : NULL;
    if (visits)
        run->model = mine_model_mine(visits, run->log.embedded, &run->log.rules, &tool->runtime,
                                     &tool->error);
    mine_visits_free(visits);
    if (!tool_was_given(tool, "until") && !wants_score(run)) {
        mine_log_free(run->later);
        run->later = NULL;
    }
    return run->model != NULL;
}

static bool read_inputs(tool_state *tool, hints_run *run)
{
    mine_error *error = &tool->error;
    bool has_log = tool->operand_count > 0 || wants_score(run);
    if (run->model_paths.count) {
        run->model = mine_model_load(run->model_paths.items, run->model_paths.count, error);
        if (!run->model)
            return false;
    } else {
        mine_input *first = tool_inputs(tool) ? mine_inputs_first(tool->inputs, error) : NULL;
        mine_text start;
        if (!first || !mine_input_peek(first, &start, error))
            return false;
        if (!mine_model_detect(start))
            return mine_logs(tool, run);
        if (!(run->model = mine_model_new(error)) ||
            mine_inputs_next(tool->inputs, &first, error) != MINE_RECORD ||
            !mine_model_read(run->model, first, error))
            return false;
        has_log = tool->operand_count > 1;
    }
    if (tool_was_given(tool, "until"))
        return MINE_FAIL(error, MINE_BAD_USAGE, "--until is for mining a log, not for a model");
    if (!has_log)
        return !wants_score(run) || MINE_FAIL(error, MINE_BAD_USAGE, "a score needs a later log");
    run->later = log_load(tool, &run->log);
    if (!run->later && tool->operand_count == 0)
        mine_error_prefix(error,
                          "this --format scores the hints on a later log (for hints as JSON, "
                          "use --format speculation): ");
    return run->later != NULL;
}

static bool score_hints(tool_state *tool, const hints_run *run, mine_hint_score *score)
{
    mine_hints *hints = mine_hints_new(run->model, &run->options, &tool->error);
    const bool ok =
        hints && mine_hints_score(hints, run->later, score, &tool->runtime, &tool->error);
    if (ok && wants_score(run))
        mine_hints_advise(hints, score, &tool->runtime);
    mine_hints_free(hints);
    return ok;
}

static bool write_hints(tool_state *tool, hints_run *run, mine_output *output)
{
    mine_error *error = &tool->error;
    if (!tool_was_given(tool, "format"))
        infer_format(tool, run);
    if (!tool_was_given(tool, "min-probability"))
        run->options.prefetch.probability = mine_hint_defaults_for(run->model).prefetch.probability;
    mine_hint_score score;
    if (run->later && !score_hints(tool, run, &score))
        return false;
    if (wants_score(run))
        return mine_hint_score_write(&score, output, run->format - FIRST_TABLE, error);
    mine_hint_layout layout = run->layout;
    layout.format = run->format;
    layout.score = run->later ? &score : NULL;
    run->options.later = run->later;
    mine_hints *hints = mine_hints_new(run->model, &run->options, error);
    const bool ok = hints && mine_hints_write(hints, &layout, output, &tool->runtime, error);
    mine_hints_free(hints);
    return ok;
}

int main(int argc, char **argv)
{
    tool_state tool;
    hints_run run = {.options = mine_hint_defaults()};
    tool_start(&tool, "cachehints", "[OPTION]... --model FILE [LATER-LOG]...",
               "Turn a model into preload headers, prefetch rules or a list to warm a cache.\n"
               "Given a later log, say how well they would have done.",
               "cachehints --model m.bin --format nginx -o preload.conf");
    offer_options(&tool, &run);
    mine_output *output =
        tool_parse(&tool, argc, argv) && prepare(&tool, &run) ? tool_output(&tool) : NULL;
    const bool ok = output && read_inputs(&tool, &run) && write_hints(&tool, &run, output);
    mine_log_free(run.later);
    mine_model_free(run.model);
    return tool_finish(&tool, ok);
}
