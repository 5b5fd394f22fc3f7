#include "job/settings_change.h"

#include <inttypes.h>
#include <math.h>

#include "base/text.h"
#include "report/results.h"

#define LEAST_GAIN 0.01

/* The gains over the trace's last `now->requests`, as shares of those. Where the server's own
 * verdicts did better than the model of its present settings, they are the baseline. */
static void compare(const mine_trace *trace, const mine_tally *now, const mine_tally *tuned,
                    double gain[GOALS])
{
    double logged[GOALS] = {0};
    for (uint32_t position = trace->count - (uint32_t)now->requests; position < trace->count;
         position++) {
        if (mine_log_verdict(trace->log, mine_trace_row(trace, position)) == MINE_VERDICT_HIT) {
            logged[GOAL_HITS]++;
            logged[GOAL_BYTES] += (double)mine_trace_bytes(trace, position);
        }
    }
    gain[GOAL_HITS] =
        ((double)tuned->hits - fmax((double)now->hits, logged[GOAL_HITS])) / (double)now->requests;
    gain[GOAL_BYTES] =
        ((double)tuned->hit_bytes - fmax((double)now->hit_bytes, logged[GOAL_BYTES])) /
        fmax((double)now->bytes, 1);
}

/* Like every change's, the gain is over the whole log. But the first half chose the settings, so it
 * counts for no more than the second half's. */
static bool measure_gains(job_state *job, const mine_trace *trace, const mine_tuning *tuning,
                          double gain[GOALS], mine_error *error)
{
    prose policies = {0};
    prose_add(&policies, "%s,%s", mine_server_format(&tuning->present).text,
              mine_server_format(&tuning->tuned).text);
    const mine_label size = label_printf("%" PRIu64, tuning->facts.cache_bytes);
    mine_replay_options replay = mine_replay_defaults();
    replay.policies = policies.text;
    replay.sizes = size.text;
    replay.ttl = tuning->facts.ttl;
    replay.seed = job->options->replay.seed;
    mine_results *whole = mine_replay(trace, &replay, &job->quiet, error);
    if (!whole)
        return false;
    double later[GOALS];
    compare(trace, &tuning->present_tally, &tuning->tuned_tally, later);
    compare(trace, &whole->rows[0].tally, &whole->rows[whole->count - 1].tally, gain);
    const log_overview *all = &job->report->diagnosis.overview;
    const double replayed[GOALS] = {
        (double)trace->count / (double)all->requests,
        fmin((double)whole->rows[0].tally.bytes / fmax((double)all->bytes, 1), 1)};
    for (report_goal goal = 0; goal < GOALS; goal++)
        gain[goal] = fmin(gain[goal], later[goal]) * replayed[goal];
    mine_results_free(whole);
    return true;
}

static bool has_finding(const mine_advice *advice, mine_finding_kind kind)
{
    for (size_t i = 0; advice && i < advice->count; i++)
        if (advice->findings[i].kind == kind)
            return true;
    return false;
}

bool settings_change_add(job_state *job, const mine_trace *trace, const mine_tuning *tuning,
                         const mine_advice *advice, mine_error *error)
{
    const bool is_said = tuning->step_count == 1 && strcmp(tuning->steps[0].key, "inactive") == 0 &&
                         has_finding(advice, MINE_FINDING_INACTIVE);
    /* The file's first paragraph holds the ratios, which the page gives in its own way. */
    const char *rest = strstr(tuning->config, "\n#\n");
    report_change change = {.lines = rest ? rest + strlen("\n#\n") : tuning->config};
    report_diagnosis *diagnosis = &job->report->diagnosis;
    diagnosis->is_advised = true;
    const bool repairs = tuning->verdict == MINE_TUNE_REPAIRS;
    if (is_said || !(repairs || tuning->verdict == MINE_TUNE_GAINS))
        return true;
    if (!measure_gains(job, trace, tuning, change.gain, error))
        return false;
    if (!repairs && change.gain[GOAL_HITS] < LEAST_GAIN)
        return true;
    prose title = {0};
    prose words = {0};
    prose_add(&title, "Tune %s for a cache of %s", mine_server_name(tuning->tuned.server),
              label_size(tuning->facts.cache_bytes).text);
    for (size_t i = 0; i < tuning->step_count; i++) {
        const mine_tune_step *step = &tuning->steps[i];
        prose_add(&words, "%s%s from %s to %s", i ? ", " : "Change ", step->key, step->from.text,
                  step->to.text);
    }
    prose_add(&words,
              ". %sThese were chosen on the first half of the log, and tried on the second. "
              "cachetune says what each adds.",
              repairs ? "The present ones make fetches fail. " : "");
    change.title = title.text;
    change.advice = words.text;
    return diagnosis_add_change(diagnosis, change, error);
}
