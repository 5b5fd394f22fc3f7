#include <mine/dump.h>
#include <mine/report.h>

#include "shared/log_options.h"

typedef struct {
    tool_state tool;
    option_list models;
    mine_dump_options dump;
    log_settings log;
    const char *log_path, *plot_path;
    bool keep_counting;
} dumper;

static void offer_options(dumper *self)
{
    tool_state *tool = &self->tool;
    TOOL_OPTIONS(
        tool, "Options",
        OPTION_STRING("section", 's', "LIST", &self->dump.sections,
                      "show only these: facts, topics, similar_topics, audiences, rules, embedded, "
                      "paths, regions, objects, convergence, clients; or all"),
        OPTION_COUNT("top", 0, &self->dump.top_pages, 1, UINT32_MAX,
                     "show N pages or folders of each topic (default 10)"));
    tool_offer_models(tool, &self->models);
    tool_offer_format(tool, &self->dump.format);
    TOOL_OPTIONS(
        tool, "The next page",
        OPTION_STRING("predict", 0, "LOG", &self->log_path,
                      "show the 20 likeliest next pages for each view in LOG that follows "
                      "the model's span, and score them"),
        OPTION_FLAG("keep-counting", 0, &self->keep_counting,
                    "learn from each view once it has been seen"),
        OPTION_STRING("calibration", 0, "FILE", &self->plot_path,
                      "plot how often guesses came true against their probability, as SVG"));
    log_offer_views(tool, &self->log);
    log_offer(tool, &self->log);
}

static bool check_usage(dumper *self)
{
    tool_state *tool = &self->tool;
    if (!self->log_path && (self->keep_counting || self->plot_path))
        return MINE_FAIL(&tool->error, MINE_BAD_USAGE, "--%s needs --predict",
                         self->plot_path ? "calibration" : "keep-counting");
    return !self->log_path || !(self->dump.sections || tool_was_given(tool, "top")) ||
           MINE_FAIL(&tool->error, MINE_BAD_USAGE,
                     "--predict goes with neither --section nor --top");
}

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

/* Sessions are cut as the model's were, unless the options say otherwise. */
static mine_log *read_log(dumper *self, const mine_facts *facts)
{
    tool_state *tool = &self->tool;
    if (!tool_was_given(tool, "gap"))
        self->log.sessions.gap = facts->session_gap;
    if (!tool_was_given(tool, "max-duration"))
        self->log.sessions.duration = facts->session_duration;
    mine_inputs_free(tool->inputs);
    tool->inputs = mine_inputs_new(&self->log_path, 1, &tool->error);
    return tool->inputs ? log_load(tool, &self->log) : NULL;
}

static bool predict(dumper *self, const mine_model *model, mine_output *output)
{
    tool_state *tool = &self->tool;
    const mine_next_options options = {
        .keep_counting = self->keep_counting, .output = output, .format = self->dump.format};
    mine_output *plot = NULL;
    if (!mine_next_check(model, &tool->error) ||
        (self->plot_path && !(plot = tool_open(tool, self->plot_path))))
        return false;
    mine_log *log = read_log(self, &model->facts);
    mine_next_score score;
    const bool ok =
        log && mine_next_test(model, log, &options, &score, &tool->runtime, &tool->error);
    mine_log_free(log);
    return ok && (!plot || mine_calibration_draw(&score, plot, &tool->error));
}

static bool run(dumper *self)
{
    tool_state *tool = &self->tool;
    const option_list *paths = &self->models;
    mine_output *output = check_usage(self) ? tool_output(tool) : NULL;
    mine_model *model = output ? mine_model_load(paths->items, paths->count, &tool->error) : NULL;
    const bool ok = model &&
                    ((paths->count > 0 && tool->operand_count == 0) || read_models(tool, model)) &&
                    (self->log_path ? predict(self, model, output)
                                    : mine_model_dump(model, &self->dump, output, &tool->error));
    mine_model_free(model);
    return ok;
}

int main(int argc, char **argv)
{
    dumper self = {.dump = mine_dump_defaults()};
    tool_start(&self.tool, "modeldump", "[OPTION]... [MODEL]...",
               "Show what a model holds, or what it expects each visitor in a log to view next.",
               "modeldump --section rules m.bin");
    offer_options(&self);
    return tool_finish(&self.tool, tool_parse(&self.tool, argc, argv) && run(&self));
}
