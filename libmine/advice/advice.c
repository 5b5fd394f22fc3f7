/* Learns how the cache works, then asks each kind of finding what it would gain. */
#include <math.h>

#include "advice/study.h"
#include "base/runtime.h"
#include "base/text.h"

static const struct {
    const char *name;
    bool (*find)(advice_study *study);
} kinds[] = {
    [MINE_FINDING_PARAMETER] = {"parameter", find_parameter},
    [MINE_FINDING_PARAMETER_ORDER] = {"parameter_order", find_parameter_order},
    [MINE_FINDING_HOSTS] = {"hosts", find_hosts},
    [MINE_FINDING_CRAWLER] = {"crawler", find_crawler},
    [MINE_FINDING_TTL] = {"ttl", find_ttl},
    [MINE_FINDING_INACTIVE] = {"inactive", find_inactive},
    [MINE_FINDING_PURGE] = {"purge", find_purge},
    [MINE_FINDING_SIZE] = {"size", find_size},
    [MINE_FINDING_NEVER_STORED] = {"never_stored", find_never_stored},
    [MINE_FINDING_RANGES] = {"ranges", find_ranges},
    [MINE_FINDING_STAMPEDE] = {"stampede", find_stampede},
    [MINE_FINDING_STATUS] = {"status", find_status},
    [MINE_FINDING_VARIES] = {"varies", find_varies},
};

const char *mine_finding_name(mine_finding_kind kind)
{
    return kind < COUNT_OF(kinds) ? kinds[kind].name : "-";
}

mine_advice_options mine_advice_defaults(void)
{
    return (mine_advice_options){.cache_bytes = UINT64_MAX, .ttl = MINE_FOREVER};
}

static mine_inferred nothing_inferred(void)
{
    return (mine_inferred){
        .cache_bytes = UINT64_MAX,
        .ttl = MINE_FOREVER,
        .inactive = MINE_FOREVER,
        .min_uses = 1,
        .agreement = NAN,
        .explained = NAN,
        .summary = "The log has no cache verdicts, so we cannot tell the cache's size, lifetimes "
                   "or purges, nor see stampedes, variants, or replies that are never stored."};
}

static request_role first_role(const log_survey *survey, uint32_t request)
{
    const uint8_t reply = survey->reply[request];
    if (!survey->has_verdicts)
        return (reply == REPLY_WHOLE || reply == REPLY_PART) &&
                       !survey->is_private[survey->log->object[request]]
                   ? ROLE_CACHED
                   : ROLE_OUTSIDE;
    if (reply == REPLY_OTHER || survey->verdict[request] == MINE_VERDICT_NONE)
        return ROLE_OUTSIDE;
    return survey->verdict[request] == MINE_VERDICT_PASS ? ROLE_PASSED : ROLE_CACHED;
}

static bool renew_keys(advice_study *study)
{
    request_keys_clear(&study->now.keys);
    return request_keys_init(&study->now.keys, &study->survey, study->merged, study->varies,
                             study->error);
}

/* Call study_clear even if it fails. */
static bool study_init(advice_study *study, const mine_log *log, const mine_advice_options *options,
                       mine_error *error)
{
    *study = (advice_study){.options = *options,
                            .error = error,
                            .now.limits = cache_limits_new(options->cache_bytes, options->ttl),
                            .inferred = nothing_inferred()};
    if (log->count == 0)
        return MINE_FAIL(error, MINE_BAD_INPUT, "nothing to advise on: the input has no requests");
    if (options->has_server && options->server != MINE_NGINX && options->server != MINE_VARNISH)
        return MINE_FAIL(error, MINE_BAD_USAGE, "advice has lines for nginx and Varnish only");
    if (!survey_init(&study->survey, log, error) || !survey_privacy(&study->survey, error) ||
        !(study->now.role = study->role = NEW(uint8_t, log->count, error)) ||
        !(study->merged = NEW(uint32_t, study->survey.object_count, error)))
        return false;
    for (size_t group = 0; group < GROUP_LIMIT; group++)
        study->ttl[group] = MINE_FOREVER;
    for (uint32_t object = 0; object < study->survey.object_count; object++)
        study->merged[object] = object;
    for (uint32_t i = 0; i < log->count; i++)
        study->role[i] = (uint8_t)first_role(&study->survey, i);

    return queries_examine(study) && hosts_examine(study) &&
           (!study->survey.has_verdicts || (varies_examine(study) && encodings_examine(study))) &&
           renew_keys(study) &&
           (!study->survey.has_verdicts ||
            (storage_examine(study) && stampede_examine(study) && infer_limits(study)));
}

static void free_findings(mine_finding *findings, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        free(findings[i].subject);
        free(findings[i].title);
        free(findings[i].advice);
        free(findings[i].lines);
    }
    free(findings);
}

static void study_clear(advice_study *study)
{
    survey_clear(&study->survey);
    request_keys_clear(&study->now.keys);
    queries_free(study->queries);
    hosts_free(study->hosts);
    free_findings(study->findings.items, study->findings.count);
    free(study->merged);
    free(study->role);
    free(study->purges.items);
    free(study->lines.items);
}

static int compare_findings(const void *left, const void *right)
{
    const mine_finding *a = left;
    const mine_finding *b = right;
    if (a->hit_gain != b->hit_gain)
        return a->hit_gain < b->hit_gain ? 1 : -1;
    if (a->byte_gain != b->byte_gain)
        return a->byte_gain < b->byte_gain ? 1 : -1;
    return a->kind != b->kind ? (int)a->kind - (int)b->kind : strcmp(a->subject, b->subject);
}

static void set_summary(advice_study *study, const prose *words)
{
    text_copy_printable(mine_text_of(words->text), study->inferred.summary,
                        sizeof study->inferred.summary);
}

/* Limits hide each other: a copy that would outlive one falls to the next. */
static bool weigh_limits_together(advice_study *study)
{
    double alone = 0;
    for (size_t i = 0; i < study->findings.count; i++) {
        const mine_finding *finding = &study->findings.items[i];
        if (finding->kind >= MINE_FINDING_TTL && finding->kind <= MINE_FINDING_SIZE)
            alone += finding->hit_gain;
    }
    scenario changed = study->now;
    changed.limits = cache_limits_new(UINT64_MAX, MINE_FOREVER);
    changed.limits.min_uses = study->now.limits.min_uses;
    memcpy(changed.limits.fetch, study->now.limits.fetch, sizeof changed.limits.fetch);
    hit_ratios together = {0};
    if (study->inferred.known && !gain_of(study, &changed, &together))
        return false;
    if (together.hits < alone + 2 * LEAST_GAIN)
        return true;
    prose words = {0};
    prose_add(&words, "%s Lifting all its limits together would gain %.1f points of hits.",
              study->inferred.summary, 100 * together.hits);
    set_summary(study, &words);
    return true;
}

/* Keys are merged on the evidence of sizes alone. */
static void mention_missing_sizes(advice_study *study)
{
    if (study->survey.bytes > 0)
        return;
    prose words = {0};
    prose_add(&words,
              "%s The log has no sizes, so we cannot tell whether parameters or hosts split one "
              "reply over many keys.",
              study->inferred.summary);
    set_summary(study, &words);
}

/* Takes the study's findings. */
static void conclude(advice_study *study, mine_advice *advice)
{
    const log_survey *survey = &study->survey;
    const uint32_t count = survey->log->count;
    traffic hits = {0};
    traffic passes = {0};
    for (uint32_t i = 0; i < count; i++)
        if (survey->verdict[i] == MINE_VERDICT_HIT || survey->verdict[i] == MINE_VERDICT_PASS)
            traffic_add(survey->verdict[i] == MINE_VERDICT_HIT ? &hits : &passes, study, i);
    *advice = (mine_advice){.findings = study->findings.items,
                            .count = study->findings.count,
                            .has_verdicts = survey->has_verdicts,
                            .hit_ratio = hits.requests / count,
                            .byte_hit_ratio = hits.bytes / MAX(survey->bytes, 1),
                            .passed_share = passes.requests / count,
                            .crawler_share = study->crawler_requests / count,
                            .inferred = study->inferred};
    study->findings.items = NULL;
    study->findings.count = 0;
    if (advice->count)
        qsort(advice->findings, advice->count, sizeof *advice->findings, compare_findings);
    if (survey->has_verdicts)
        return;
    advice->hit_ratio = study->replayed.hits;
    advice->byte_hit_ratio = study->replayed.bytes;
    advice->log_format = study->options.has_server && study->options.server == MINE_VARNISH
                             ? MINE_VARNISH_LOG_FORMAT
                             : MINE_NGINX_LOG_FORMAT;
}

mine_advice *mine_advise(const mine_log *log, const mine_advice_options *options,
                         const mine_runtime *runtime, mine_error *error)
{
    advice_study study;
    runtime_progress(runtime, "advising", "steps", 0, COUNT_OF(kinds) + 1);
    bool ok = study_init(&study, log, options, error) &&
              scenario_replay(&study.now, &study.survey, &study.replayed, error);
    for (size_t kind = 0; ok && kind < COUNT_OF(kinds); kind++) {
        runtime_progress(runtime, "advising", "steps", kind + 1, COUNT_OF(kinds) + 1);
        ok = kinds[kind].find(&study);
    }
    runtime_progress_end(runtime);
    ok = ok && weigh_limits_together(&study);
    mine_advice *advice = ok ? NEW(mine_advice, 1, error) : NULL;
    if (advice) {
        mention_missing_sizes(&study);
        conclude(&study, advice);
    }
    study_clear(&study);
    return advice;
}

void mine_advice_free(mine_advice *advice)
{
    if (advice)
        free_findings(advice->findings, advice->count);
    free(advice);
}

bool mine_infer_cache(const mine_log *log, mine_inferred *inferred, mine_error *error)
{
    *inferred = nothing_inferred();
    if (!mine_log_has(log, MINE_COLUMN_VERDICT))
        return true;
    const mine_advice_options options = mine_advice_defaults();
    advice_study study;
    const bool ok = study_init(&study, log, &options, error);
    if (ok)
        *inferred = study.inferred;
    study_clear(&study);
    return ok;
}
