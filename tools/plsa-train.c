/* plsa-train: learns topics, rules and embedded objects from logs, or topics from a matrix. */
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <mine/plsa.h>

#include "shared/cluster.h"
#include "shared/guard.h"
#include "shared/log_options.h"

#define DEFAULT_MODEL "m.bin"

typedef struct {
    tool_state tool;
    tool_cluster cluster;
    log_settings log;
    mine_plsa_options plsa;
    uint32_t variant; /* A mine_variant, or MINE_VARIANTS for both. */
    const char *topics, *holdout, *labels_path, *likelihood_path, *test_path, *old_path;
    mine_time half_life;
    bool no_predictor;

    mine_output *output, *likelihood; /* NULL on all ranks but the first. */
    mine_inputs *test_inputs;
    mine_model *old, *model;
    mine_update_options update;
} trainer;

static void offer_options(trainer *self)
{
    tool_state *tool = &self->tool;
    mine_plsa_options *plsa = &self->plsa;
    TOOL_OPTIONS(
        tool, "Topics",
        OPTION_STRING("topics", 'k', "N|auto", &self->topics,
                      "learn N topics (default 20), or as many as predict held-out rows best"),
        OPTION_CHOICE("variant", 0, "plain|similar|both", &self->variant,
                      "PLSA, PLSA smoothed over similar users, or both (the default)"),
        OPTION_REAL("smoothing", 0, "A", &plsa->smoothing, 0, 1,
                    "take this share of a user's topics from similar users (default 1)"),
        OPTION_REAL("tolerance", 0, "X", &plsa->tolerance, 0, 1,
                    "run plain EM until this relative change (1e-5; 0 never stops early); by "
                    "default EM stops where held-out rows are predicted best"),
        OPTION_COUNT("iterations", 0, &plsa->iterations, 1, 100000000,
                     "run plain EM for N iterations at most (300)"),
        OPTION_COUNT("restarts", 0, &plsa->restarts, 1, 100000,
                     "keep the best of N starts (default 1)"),
        OPTION_CHOICE("init", 0, "spectral|random", &plsa->start,
                      "where EM starts from (default spectral)"),
        OPTION_CHOICE("rows", 0, "users|sessions", &plsa->rows,
                      "what has a mixture of topics (default users)"),
        OPTION_STRING("labels", 0, "FILE", &self->labels_path,
                      "name the columns of a Matrix Market input, one a line (default: "
                      "its name + .columns, if that exists)"),
        OPTION_CHOICE("kernel", 0, "auto|sparse|dense", &plsa->kernel,
                      "how to compute EM (default: by the density)"));
    TOOL_OPTIONS(tool, "Judging the topics",
                 OPTION_STRING("log-likelihood", 0, "FILE", &self->likelihood_path,
                               "write the log-likelihood of each iteration as TSV"),
                 OPTION_STRING("holdout", 0, "PERCENT", &self->holdout,
                               "keep this share of the rows out, and report their perplexity"),
                 OPTION_STRING("test", 0, "LOG", &self->test_path,
                               "report the perplexity of this other log instead"));
    TOOL_OPTIONS(tool, "Going on from earlier work",
                 OPTION_STRING("update", 0, "MODEL", &self->old_path,
                               "fold the logs into this model, whose own logs are not needed"),
                 OPTION_DURATION("half-life", 0, &self->half_life,
                                 "how fast its evidence fades (default 2w)"),
                 OPTION_STRING("checkpoint", 0, "FILE", &plsa->checkpoint,
                               "save training here as it goes, and resume if FILE exists"));
    log_offer_until(tool, &self->log);
    log_offer_rules(tool, &self->log);
    TOOL_OPTIONS(
        tool, "Mining",
        OPTION_FLAG("no-predictor", 0, &self->no_predictor,
                    "leave out the next-page predictor, so that prefetching goes by the rules"));
    log_offer_embedded(tool, &self->log);
    log_offer_cacheable(tool, &self->log);
    log_offer(tool, &self->log);
    tool_offer_seed(tool, &plsa->seed);
}

static bool parse_topics(trainer *self)
{
    uint64_t count = self->plsa.topic_count;
    self->plsa.choose_topic_count = self->topics && strcmp(self->topics, "auto") == 0;
    if (self->topics && !self->plsa.choose_topic_count &&
        (!mine_parse_count(mine_text_of(self->topics), &count, &self->tool.error) || count < 1 ||
         count > MINE_TOPIC_LIMIT))
        return MINE_FAIL(&self->tool.error, MINE_BAD_USAGE,
                         "--topics: '%.40s' is neither a number from 1 to %d nor auto",
                         self->topics, MINE_TOPIC_LIMIT);
    self->plsa.topic_count = (uint32_t)count;
    return true;
}

static bool check_usage(trainer *self)
{
    mine_error *error = &self->tool.error;
    self->plsa.variants[MINE_PLAIN] = self->variant != MINE_SIMILAR;
    self->plsa.variants[MINE_SIMILAR] = self->variant != MINE_PLAIN;
    self->log.rules.predictor = !self->no_predictor;
    if (self->holdout &&
        !mine_parse_share(mine_text_of(self->holdout), &self->plsa.holdout, error)) {
        mine_error_prefix(error, "--holdout: ");
        return false;
    }
    if (self->holdout && self->test_path)
        return MINE_FAIL(error, MINE_BAD_USAGE, "give --holdout or --test, not both");
    if (tool_was_given(&self->tool, "half-life") && !self->old_path)
        return MINE_FAIL(error, MINE_BAD_USAGE, "--half-life needs --update");
    self->plsa.stop_on_held_out =
        !tool_was_given(&self->tool, "tolerance") && !tool_was_given(&self->tool, "iterations");
    return parse_topics(self) && mine_plsa_check(&self->plsa, error);
}

/* What was not typed stays as it is in the old model. */
static bool load_old(trainer *self)
{
    tool_state *tool = &self->tool;
    if (!(self->old = mine_model_load(&self->old_path, 1, &tool->error)))
        return false;
    const mine_update_options kept = mine_update_defaults(self->old);
    if (!self->topics || self->plsa.choose_topic_count)
        self->plsa.topic_count = kept.plsa.topic_count;
    if (!tool_was_given(tool, "smoothing"))
        self->plsa.smoothing = kept.plsa.smoothing;
    for (size_t i = 0; !tool_was_given(tool, "variant") && i < MINE_VARIANTS; i++)
        self->plsa.variants[i] = kept.plsa.variants[i];
    if (!tool_was_given(tool, "order"))
        self->log.rules.order = kept.rules.order;
    if (!tool_was_given(tool, "gap"))
        self->log.sessions.gap = self->old->facts.session_gap;
    if (!tool_was_given(tool, "max-duration"))
        self->log.sessions.duration = self->old->facts.session_duration;
    self->update = (mine_update_options){
        .half_life = tool_was_given(tool, "half-life") ? self->half_life : kept.half_life,
        .embedded = self->log.embedded,
        .rules = self->log.rules,
        .plsa = self->plsa};
    if (mine_update_check(self->old, &self->update, &tool->error))
        return true;
    mine_error_prefix(&tool->error, "--update %s: ", self->old_path);
    return false;
}

static bool writes_default_model(const trainer *self)
{
    return cluster_leads(&self->cluster) && !self->tool.output_path && isatty(STDOUT_FILENO);
}

static bool open_outputs(trainer *self)
{
    tool_state *tool = &self->tool;
    if (!cluster_leads(&self->cluster)) {
        self->log.reader.rejects_path = NULL;
        return true;
    }
    const bool by_default = writes_default_model(self);
    if (by_default && access(DEFAULT_MODEL, F_OK) == 0)
        return MINE_FAIL(&tool->error, MINE_BAD_USAGE,
                         DEFAULT_MODEL " exists, and a model is not for a terminal: add -o FILE");
    const char *model_path = by_default ? DEFAULT_MODEL : tool->output_path;
    if (self->likelihood_path && strcmp(self->likelihood_path, model_path ? model_path : "-") == 0)
        return MINE_FAIL(&tool->error, MINE_BAD_USAGE,
                         "the model and --log-likelihood cannot go to one place: add -o FILE");
    self->output = by_default ? tool_open(tool, model_path) : tool_binary_output(tool);
    return self->output &&
           (!self->plsa.checkpoint || guard_output(tool, self->plsa.checkpoint, MINE_FILE_OTHER)) &&
           (!self->likelihood_path || (self->likelihood = tool_open(tool, self->likelihood_path)));
}

static bool check_matrix_usage(trainer *self)
{
    static const char *const need_logs[] = {"until", "rows", "update", "test"};
    for (size_t i = 0; i < sizeof need_logs / sizeof *need_logs; i++)
        if (tool_was_given(&self->tool, need_logs[i]))
            return MINE_FAIL(&self->tool.error, MINE_BAD_USAGE, "--%s needs a log, not a matrix",
                             need_logs[i]);
    return self->tool.operand_count <= 1 ||
           MINE_FAIL(&self->tool.error, MINE_BAD_USAGE, "a matrix must be the only input");
}

static bool open_labels(trainer *self, mine_input **labels)
{
    const char *path = self->labels_path;
    char beside[PATH_MAX + 16];
    if (!path && self->tool.operand_count == 1) {
        snprintf(beside, sizeof beside, "%s.columns", self->tool.operands[0]);
        path = access(beside, F_OK) == 0 ? beside : NULL;
        if (path && !guard_input(&self->tool, path))
            return false;
    }
    if (path)
        mine_note(&self->tool.runtime, MINE_SUMMARY, "the pages are named by %s", path);
    return !path || (*labels = mine_input_open(path, &self->tool.error));
}

static bool train_on_matrix(trainer *self, mine_input *input)
{
    mine_error *error = &self->tool.error;
    mine_input *names = NULL;
    if (!check_matrix_usage(self) || !open_labels(self, &names))
        return false;
    mine_matrix *matrix = mine_matrix_read_share(input, self->cluster.ranks, error);
    mine_strings *labels = matrix ? mine_matrix_read_labels(matrix, names, error) : NULL;
    if (labels && cluster_check_inputs(&self->tool, &self->cluster))
        self->model =
            mine_plsa_train_matrix(matrix, labels, &self->plsa, &self->tool.runtime, error);
    mine_strings_free(labels);
    mine_matrix_free(matrix);
    mine_input_close(names);
    return self->model != NULL;
}

static mine_visits *read_visits(trainer *self)
{
    tool_state *tool = &self->tool;
    const mine_cluster *ranks = self->cluster.ranks;
    if (!ranks)
        return log_load_visits(tool, &self->log);
    mine_note(&tool->runtime, MINE_SUMMARY,
              "%u ranks share the clients; the requests and sessions "
              "counted below are those of rank 0",
              ranks->size);
    self->log.reader.options.shard = ranks->rank + 1;
    self->log.reader.options.shards = ranks->size;
    mine_log *log = log_load(tool, &self->log);
    mine_visits *visits = log && cluster_check_inputs(tool, &self->cluster) &&
                                  mine_log_tell_strays(log, ranks, &tool->runtime, &tool->error)
                              ? mine_visits_share(log, self->log.until, ranks, &tool->error)
                              : NULL;
    mine_log_free(log);
    return visits;
}

static bool train_on_logs(trainer *self)
{
    const mine_runtime *runtime = &self->tool.runtime;
    mine_error *error = &self->tool.error;
    if (self->labels_path)
        return MINE_FAIL(error, MINE_BAD_USAGE, "--labels needs a matrix, not a log");
    mine_visits *visits = read_visits(self);
    if (!visits)
        return false;
    self->model =
        self->old ? mine_model_update(self->old, visits, &self->update, runtime, error)
                  : mine_model_mine(visits, self->log.embedded, &self->log.rules, runtime, error);
    const bool ok = self->model && (self->old || mine_plsa_train(self->model, visits, &self->plsa,
                                                                 runtime, error));
    mine_visits_free(visits);
    return ok;
}

/* The log is read as the training logs were, but whatever its times. */
static bool test_model(trainer *self)
{
    const mine_runtime *runtime = &self->tool.runtime;
    mine_error *error = &self->tool.error;
    mine_log_options options = self->log.log;
    options.reader.from = mine_reader_defaults().from;
    options.reader.to = mine_reader_defaults().to;
    mine_log *log = mine_log_read(self->test_inputs, &options, runtime, error);
    mine_visits *visits = log && mine_log_cut_sessions(log, &self->log.sessions, runtime, error)
                              ? mine_visits_share(log, (mine_cut){0}, self->cluster.ranks, error)
                              : NULL;
    mine_log_free(log);
    const bool ok = visits && mine_plsa_test(self->model, visits, &self->plsa, runtime, error);
    mine_visits_free(visits);
    return ok;
}

static bool train(trainer *self)
{
    mine_error *error = &self->tool.error;
    if (self->test_path && (!(self->test_inputs = mine_inputs_new(&self->test_path, 1, error)) ||
                            !mine_inputs_first(self->test_inputs, error)))
        return false;
    mine_input *first = mine_inputs_first(self->tool.inputs, error);
    mine_text start;
    return first && mine_input_peek(first, &start, error) &&
           (mine_matrix_detect(start) ? train_on_matrix(self, first) : train_on_logs(self)) &&
           (!self->test_path || test_model(self));
}

static bool run(trainer *self)
{
    tool_state *tool = &self->tool;
    if (!check_usage(self) || !cluster_join(tool, &self->cluster) || !tool_inputs(tool) ||
        (self->old_path && !load_old(self)) || !open_outputs(self) || !train(self))
        return false;
    return (!self->output || mine_model_write(self->model, self->output, &tool->error)) &&
           (!self->likelihood || mine_plsa_write_likelihood(self->model, self->likelihood,
                                                            MINE_TABLE_TSV, &tool->error));
}

int main(int argc, char **argv)
{
    trainer self = {.plsa = mine_plsa_defaults(), .variant = MINE_VARIANTS};
    tool_start(&self.tool, "plsa-train", "[OPTION]... [LOG... | MATRIX]",
               "Learn a model of topics, rules and embedded objects from logs.",
               "plsa-train -k 20 --until 50% -o m.bin access.log");
    offer_options(&self);
    const bool ok = tool_parse(&self.tool, argc, argv) && run(&self);
    mine_model_free(self.model);
    mine_model_free(self.old);
    mine_inputs_free(self.test_inputs);
    const int status = cluster_finish(&self.tool, &self.cluster, ok);
    if (status == 0 && writes_default_model(&self))
        fputs("plsa-train: wrote the model to " DEFAULT_MODEL "\n", stderr);
    return status;
}
