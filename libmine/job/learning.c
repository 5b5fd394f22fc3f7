/* Mines the first part of the log, as far as there is enough to mine. */
#include "base/macros.h"
#include "base/text.h"
#include "job/state.h"

#define TOKEN_ITERATIONS 5U

/* Turns a stage's complaint about its data into a warning. Any other failure stands. */
static bool forgive(job_state *job, const char *consequence, const mine_error *error)
{
    if (error->status != MINE_BAD_INPUT)
        return false;
    mine_note(&job->runtime, MINE_WARNING, "%s: %s", consequence, error->message);
    return true;
}

static bool learn_from(job_state *job, const mine_visits *visits, mine_model **model,
                       mine_error *error)
{
    mine_job_options options = *job->options;
    /* Where nothing repeats, no effort finds a pattern. */
    if (job->is_futile) {
        options.rules.predictor = false;
        options.topics.start = MINE_START_RANDOM;
        options.topics.iterations = MIN(options.topics.iterations, TOKEN_ITERATIONS);
    }
    *model = mine_model_mine(visits, options.embedded, &options.rules, &job->runtime, error);
    if (!*model)
        return false;
    if ((*model)->rules.contexts.count == 0)
        mine_note(&job->runtime, MINE_WARNING,
                  "there is too little to mine for rules: in %s session%s, no click from one page "
                  "to another came often enough",
                  mine_format_count(visits->session_count).text, plural(visits->session_count));
    if (mine_plsa_train(*model, visits, &options.topics, &job->runtime, error))
        return true;
    mine_model_free(*model);
    *model = NULL;
    if (forgive(job, "there is too little to mine for topics", error))
        *model = mine_model_mine(visits, options.embedded, &options.rules, NULL, error);
    return *model != NULL;
}

bool job_learn(job_state *job, mine_model **model, mine_error *error)
{
    mine_log_check_mining(job->log, &job->runtime);
    mine_visits *visits = mine_visits_new(job->log, job->options->until, error);
    if (!visits)
        return forgive(job, "only policies that need no model are compared", error);
    const bool ok = learn_from(job, visits, model, error);
    mine_visits_free(visits);
    return ok;
}
