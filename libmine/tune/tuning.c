/* The whole of a tuning: the size, the search, the scores and the configuration. */
#include <mine/config.h>
#include <mine/tune.h>

#include <inttypes.h>
#include <string.h>

#include "base/runtime.h"
#include "base/text.h"
#include "base/wording.h"
#include "replay/workload.h"
#include "tune/facts.h"
#include "tune/search.h"
#include "tune/settings.h"
#include "tune/summary.h"

typedef struct {
    const mine_trace *trace;
    const mine_tune_options *options;
    trial_book book;
    search_limits limits;
    mine_tuning *tuning;
} tuning_job;

mine_tune_options mine_tune_defaults(mine_server server)
{
    return (mine_tune_options){
        .present = mine_server_defaults(server), .ttl = MINE_FOREVER, .seed = 1, .compares = true};
}

static bool parse_size(const char *size, uint64_t footprint, uint64_t *bytes, mine_error *error)
{
    const mine_text text = mine_text_of(size);
    const bool is_share = text_ends_nocase(text, "%");
    if (!(is_share ? mine_parse_share(text, bytes, error) : mine_parse_size(text, bytes, error)) ||
        *bytes == 0)
        return MINE_FAIL(error, MINE_BAD_USAGE,
                         "--size takes one size above 0, such as 2G or 2%%, not '%.80s'", size);
    if (is_share)
        *bytes = MAX(1, mine_share_of(*bytes, footprint));
    return true;
}

/* Returns the text, for free(). */
static char *configuration_of(const mine_config *config, mine_error *error)
{
    mine_output *output = mine_output_open_memory(error);
    char *copy = NULL;
    if (output && mine_config_write(config, output, error)) {
        const mine_text text = mine_output_text(output);
        if ((copy = NEW(char, text.length + 1, error)))
            memcpy(copy, text.data, text.length);
    }
    mine_output_close(output);
    return copy;
}

bool mine_tune_check(const mine_tune_options *options, mine_error *error)
{
    mine_config config = {.settings = options->present,
                          .facts = {.cache_bytes = 1 << 20, .ttl = options->ttl},
                          .cache_dir = options->cache_dir};
    mine_server_settings present;
    uint64_t bytes;
    if (!mine_server_parse(mine_text_of(mine_server_format(&options->present).text), &present,
                           error) ||
        (options->size && !parse_size(options->size, 0, &bytes, error)))
        return false;
    char *text = configuration_of(&config, error);
    const bool ok = text != NULL;
    free(text);
    return ok;
}

static mine_results *replay_whole(const tuning_job *job, const char *policies, mine_share warmup,
                                  mine_error *error)
{
    const server_charge charge = server_charge_of(job->options->present.server);
    const mine_label size = label_printf("%" PRIu64, job->tuning->facts.cache_bytes);
    mine_replay_options replay = trials_replay_options(&job->book);
    replay.policies = policies;
    replay.sizes = size.text;
    replay.warmup.share = warmup;
    replay.overhead = charge.overhead;
    replay.block = charge.block;
    return mine_replay(job->trace, &replay, &job->book.runtime, error);
}

static bool settle_size(tuning_job *job, mine_error *error)
{
    mine_tuning *tuning = job->tuning;
    tuning->everything_bytes = facts_room_for_everything(job->trace, tuning->present.server);
    if (!search_size(&job->book, tuning->everything_bytes, &tuning->recommended_bytes, error))
        return false;
    tuning->facts.cache_bytes = tuning->recommended_bytes;
    return !job->options->size ||
           parse_size(job->options->size, job->trace->footprint, &tuning->facts.cache_bytes, error);
}

/* Squid passes ranges on and streams large replies, with or without a rule. */
static mine_harm harm_of(const mine_tune_options *options, const mine_site_facts *facts)
{
    if (options->size_rule != MINE_SIZE_RULE_AUTO || options->present.server == MINE_SQUID)
        return MINE_HARM_NONE;
    if (facts->large_ranges)
        return MINE_HARM_RANGES;
    if (facts->slow_downloads)
        return MINE_HARM_SLOW_DOWNLOADS;
    return options->cache_lock ? MINE_HARM_QUEUES : MINE_HARM_NONE;
}

/* What would do harm is taken from the whole trace. It rules settings out, and ranks none. */
static bool settle_limits(tuning_job *job, mine_error *error)
{
    mine_tuning *tuning = job->tuning;
    tuning->harm = harm_of(job->options, &tuning->facts);
    job->limits = (search_limits){
        .cache_bytes = tuning->facts.cache_bytes,
        .largest_object = facts_largest_requested(&job->book.half),
        .allows_size_rule =
            job->options->size_rule != MINE_SIZE_RULE_NEVER && tuning->harm == MINE_HARM_NONE,
        .may_bar_giants = tuning->harm != MINE_HARM_NONE && !job->options->cache_lock};
    /* Where everything fits, keeping something out gains nothing. Squid has a limit to lift. */
    if (tuning->facts.cache_bytes >= tuning->everything_bytes &&
        tuning->present.server != MINE_SQUID)
        job->limits.allows_size_rule = false;
    if (tuning->present.server != MINE_VARNISH)
        return true;
    mine_results *results = replay_whole(job, mine_server_format(&tuning->present).text, 0, error);
    if (!results)
        return false;
    job->limits.present_fails = results->rows[0].tally.failed_fetches > 0;
    mine_results_free(results);
    return true;
}

/* Lists the steps from the present settings to the tuned ones, and names the settings after each.
 * Varnish's go in reverse, since nuke_limit is raised only for the sake of its size rules. */
static bool list_steps(mine_tuning *tuning, byte_array *names, mine_error *error)
{
    mine_policy_choice choice = settings_to_choice(&tuning->present);
    const mine_policy_choice tuned = settings_to_choice(&tuning->tuned);
    const uint32_t count = choice.policy->parameter_count;
    for (uint32_t turn = 0; turn < count; turn++) {
        const uint32_t i = tuning->present.server == MINE_VARNISH ? count - 1 - turn : turn;
        if (choice.values[i] == tuned.values[i])
            continue;
        tuning->steps[tuning->step_count++] =
            (mine_tune_step){.key = choice.policy->parameters[i].key,
                             .from = settings_value(&choice, i),
                             .to = settings_value(&tuned, i)};
        choice.values[i] = tuned.values[i];
        const mine_server_settings settings = settings_of_choice(&choice);
        if (!list_append(names, mine_server_format(&settings).text, error))
            return false;
    }
    return true;
}

/* `rows` are those of the present settings, and then of each step. */
static void take_scores(mine_tuning *tuning, const mine_result *rows)
{
    for (size_t i = 0; i < tuning->step_count; i++) {
        const mine_tally *before = &rows[i].tally, *after = &rows[i + 1].tally;
        mine_tune_step *step = &tuning->steps[i];
        step->tally = *after;
        step->hit_gain =
            ratio_of(after->hits, after->requests) - ratio_of(before->hits, before->requests);
        step->byte_gain =
            ratio_of(after->hit_bytes, after->bytes) - ratio_of(before->hit_bytes, before->bytes);
    }
    tuning->present_tally = rows[0].tally;
    tuning->tuned_tally = rows[tuning->step_count].tally;
}

/* Leaves the rows of the present settings, forecast, the bound and the tuned settings. */
static bool arrange_results(mine_tuning *tuning, size_t yardsticks, mine_error *error)
{
    mine_results *results = tuning->results;
    if (!RESIZE(results->rows, results->count + 1, error))
        return false;
    mine_result *rows = results->rows;
    const mine_result present = rows[yardsticks], tuned = rows[results->count - 1];
    memmove(rows + 1, rows, yardsticks * sizeof *rows);
    rows[0] = present;
    rows[yardsticks + 1] = tuned;
    results->count = yardsticks + 2;
    return true;
}

static bool score(tuning_job *job, mine_error *error)
{
    mine_tuning *tuning = job->tuning;
    const size_t yardsticks = job->options->compares ? 2 : 0;
    byte_array names = {0};
    /* The slow ones go first, so that the others run beside them. */
    if ((!yardsticks || list_append(&names, "forecast,pfoo-l", error)) &&
        list_append(&names, mine_server_format(&tuning->present).text, error) &&
        list_steps(tuning, &names, error))
        tuning->results = replay_whole(job, names.items, MINE_WHOLE / 2, error);
    free(names.items);
    if (!tuning->results)
        return false;
    if (yardsticks) {
        tuning->forecast_tally = tuning->results->rows[0].tally;
        tuning->bound_tally = tuning->results->rows[1].tally;
    }
    take_scores(tuning, tuning->results->rows + yardsticks);
    tuning->logged_tally = facts_logged_tally(job->trace, (uint32_t)tuning->present_tally.requests);
    return arrange_results(tuning, yardsticks, error);
}

static mine_tune_verdict verdict_of(const mine_tuning *tuning, bool present_fails)
{
    const mine_tally *present = &tuning->present_tally, *tuned = &tuning->tuned_tally;
    if (tuning->step_count == 0)
        return MINE_TUNE_KEEP;
    if (tuning->goal == MINE_GOAL_BYTES ? tuned->hit_bytes > present->hit_bytes
                                        : tuned->hits > present->hits)
        return MINE_TUNE_GAINS;
    return present_fails ? MINE_TUNE_REPAIRS : MINE_TUNE_UNCONFIRMED;
}

static bool run_job(tuning_job *job, mine_error *error)
{
    mine_tuning *tuning = job->tuning;
    tuning->facts.ttl = job->options->ttl;
    if (!settle_size(job, error) || !settle_limits(job, error) ||
        !search_settings(&job->book, &job->limits, &tuning->tuned, error) || !score(job, error))
        return false;
    tuning->verdict = verdict_of(tuning, job->limits.present_fails);
    const prose comment = summary_for_configuration(tuning, job->options->size != NULL);
    const mine_config config = {.settings = tuning->tuned,
                                .facts = tuning->facts,
                                .cache_dir = job->options->cache_dir,
                                .comment = comment.text};
    tuning->config = configuration_of(&config, error);
    return tuning->config != NULL;
}

mine_tuning *mine_tune(const mine_trace *trace, const mine_tune_options *options,
                       const mine_runtime *runtime, mine_error *error)
{
    if (trace->count < 2) {
        mine_error_set(error, MINE_BAD_INPUT,
                       "only one request is replayed, and tuning needs two halves of a log");
        return NULL;
    }
    mine_tuning *tuning = mine_tune_check(options, error) ? NEW(mine_tuning, 1, error) : NULL;
    if (!tuning)
        return NULL;
    *tuning = (mine_tuning){
        .goal = options->goal, .present = options->present, .facts = facts_of_trace(trace)};
    tuning_job job = {.trace = trace,
                      .options = options,
                      .book = trials_open(trace, options, runtime),
                      .tuning = tuning};
    const bool ok = run_job(&job, error);
    runtime_progress_end(runtime);
    free(job.book.trials.items);
    if (ok)
        return tuning;
    mine_tuning_free(tuning);
    return NULL;
}

void mine_tuning_free(mine_tuning *tuning)
{
    if (!tuning)
        return;
    free(tuning->config);
    mine_results_free(tuning->results);
    free(tuning);
}
