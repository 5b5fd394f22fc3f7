/* plsa-train: learns topics, rules and embedded objects from logs, or topics from a matrix. */
#include <unistd.h>

#include <mine/plsa.h>

#include "shared/log_options.h"

#define DEFAULT_MODEL "m.bin"

typedef struct {
    log_settings log;
    mine_plsa_options plsa;
    uint32_t variant; /* A mine_variant, or MINE_VARIANTS for both. */
    const char *holdout, *labels_path, *likelihood_path;
} train_settings;

static void offer_options(tool_state *tool, train_settings *settings)
{
    mine_plsa_options *plsa = &settings->plsa;
    TOOL_OPTIONS(tool, "Topics",
                 OPTION_COUNT("topics", 'k', &plsa->topic_count, 1, MINE_TOPIC_LIMIT,
                              "learn N topics (default 20)"),
                 OPTION_CHOICE("variant", 0, "plain|similar|both", &settings->variant,
                               "PLSA, PLSA smoothed over similar users, or both (the default)"),
                 OPTION_REAL("smoothing", 0, "A", &plsa->smoothing, 0, 1,
                             "take this share of a user's topics from similar users (default 1)"),
                 OPTION_REAL("tolerance", 0, "X", &plsa->tolerance, 0, 1,
                             "stop at this relative change (default 1e-5; 0 never stops early)"),
                 OPTION_COUNT("iterations", 0, &plsa->iterations, 1, 100000000,
                              "stop after N iterations at most (default 300)"),
                 OPTION_COUNT("restarts", 0, &plsa->restarts, 1, 100000,
                              "keep the best of N starts (default 1)"),
                 OPTION_CHOICE("init", 0, "spectral|random", &plsa->start,
                               "where EM starts from (default spectral)"),
                 OPTION_CHOICE("rows", 0, "users|sessions", &plsa->rows,
                               "what has a mixture of topics (default users)"),
                 OPTION_STRING("labels", 0, "FILE", &settings->labels_path,
                               "name the columns of a Matrix Market input, one a line"),
                 OPTION_CHOICE("kernel", 0, "auto|sparse|dense", &plsa->kernel,
                               "how to compute EM (default: by the density)"));
    TOOL_OPTIONS(tool, "Judging the topics",
                 OPTION_STRING("log-likelihood", 0, "FILE", &settings->likelihood_path,
                               "write the log-likelihood of each iteration as TSV"),
                 OPTION_STRING("holdout", 0, "PERCENT", &settings->holdout,
                               "keep this share of the rows out, and report their perplexity"));
    log_offer(tool, &settings->log);
    log_offer_until(tool, &settings->log);
    log_offer_cacheable(tool, &settings->log);
    log_offer_rules(tool, &settings->log);
    log_offer_embedded(tool, &settings->log);
    tool_offer_seed(tool, &plsa->seed);
    tool_offer_threads(tool);
}

static bool prepare(tool_state *tool, train_settings *settings)
{
    settings->plsa.variants[MINE_PLAIN] = settings->variant != MINE_SIMILAR;
    settings->plsa.variants[MINE_SIMILAR] = settings->variant != MINE_PLAIN;
    return !settings->holdout ||
           mine_parse_share(mine_text_of(settings->holdout), &settings->plsa.holdout, &tool->error);
}

static mine_output *open_model(tool_state *tool)
{
    if (tool->output_path || !isatty(STDOUT_FILENO))
        return tool_binary_output(tool);
    if (access(DEFAULT_MODEL, F_OK) != 0)
        return tool_open(tool, DEFAULT_MODEL);
    mine_error_set(&tool->error, MINE_BAD_USAGE,
                   DEFAULT_MODEL " exists, and a model is not for a terminal: add -o FILE");
    return NULL;
}

static mine_model *train_on_matrix(tool_state *tool, const train_settings *settings,
                                   mine_input *input)
{
    mine_error *error = &tool->error;
    mine_input *names = NULL;
    if (settings->labels_path && !(names = mine_input_open(settings->labels_path, error)))
        return NULL;
    mine_matrix *matrix = mine_matrix_read(input, error);
    mine_strings *labels = matrix ? mine_matrix_read_labels(matrix, names, error) : NULL;
    mine_model *model =
        labels ? mine_plsa_train_matrix(matrix, labels, &settings->plsa, &tool->runtime, error)
               : NULL;
    mine_strings_free(labels);
    mine_matrix_free(matrix);
    mine_input_close(names);
    return model;
}

static mine_model *train_on_logs(tool_state *tool, train_settings *settings)
{
    mine_visits *visits = log_load_visits(tool, &settings->log);
    mine_model *model = visits ? mine_model_mine(visits, settings->log.embedded,
                                                 &settings->log.rules, &tool->runtime, &tool->error)
                               : NULL;
    if (model && !mine_plsa_train(model, visits, &settings->plsa, &tool->runtime, &tool->error)) {
        mine_model_free(model);
        model = NULL;
    }
    mine_visits_free(visits);
    return model;
}

static bool run(tool_state *tool, train_settings *settings)
{
    mine_error *error = &tool->error;
    mine_inputs *inputs = prepare(tool, settings) ? tool_inputs(tool) : NULL;
    mine_output *output = inputs ? open_model(tool) : NULL;
    mine_output *likelihood = NULL;
    if (!output ||
        (settings->likelihood_path && !(likelihood = tool_open(tool, settings->likelihood_path))))
        return false;
    mine_input *first = mine_inputs_first(inputs, error);
    mine_text start;
    if (!first || !mine_input_peek(first, &start, error))
        return false;
    mine_model *model = mine_matrix_detect(start) ? train_on_matrix(tool, settings, first)
                                                  : train_on_logs(tool, settings);
    const bool ok =
        model && mine_model_write(model, output, error) &&
        (!likelihood || mine_plsa_write_likelihood(model, likelihood, MINE_TABLE_TSV, error));
    mine_model_free(model);
    if (ok && !tool->output_path && isatty(STDOUT_FILENO))
        mine_note(&tool->runtime, MINE_SUMMARY, "wrote " DEFAULT_MODEL);
    return ok;
}

int main(int argc, char **argv)
{
    tool_state tool;
    train_settings settings = {.plsa = mine_plsa_defaults(), .variant = MINE_VARIANTS};
    tool_start(&tool, "plsa-train", "[OPTION]... [LOG... | MATRIX]",
               "Learn a model of topics, rules and embedded objects from logs.",
               "plsa-train -k 20 --until 50% -o m.bin access.log");
    offer_options(&tool, &settings);
    return tool_finish(&tool, tool_parse(&tool, argc, argv) && run(&tool, &settings));
}
