/* Infers the cache's limits from the verdicts. */
#include "advice/fit_search.h"
#include "advice/judge.h"

/* Varnish's default_grace. */
#define GRACE (10 * MINE_SECOND)

typedef struct {
    repeat_table table;
    cache_fit fit;
} fitted_table;

static bool fit_scene(fitted_table *fitted, const scenario *scene, const advice_study *study)
{
    return repeats_init(&fitted->table, scene, &study->survey, study->error) &&
           fit_init(&fitted->fit, &fitted->table, study->error) &&
           fit_search(&fitted->fit, ALL_EXPLANATIONS, study->error);
}

/* Varnish serves a copy for a grace after its lifetime, and refreshes it meanwhile, so busy copies
 * never miss and their age does not show. No copy hits after being idle for lifetime and grace, and
 * none misses younger than that: where the two ages meet, that is a guess for each group. */
static bool guess_grace(const repeat_table *table, cache_limits *limits)
{
    float youngest_miss[GROUP_LIMIT] = {0};
    float idlest_hit[GROUP_LIMIT] = {0};
    for (uint32_t i = 0; i < table->count; i++) {
        const ranked_repeat age = table->ranked[MEASURE_AGE][i];
        const ranked_repeat idle = table->ranked[MEASURE_IDLE][table->count - 1 - i];
        const repeat *aged = &table->items[age.repeat];
        if (aged->verdict != MINE_VERDICT_HIT && aged->age_is_known)
            youngest_miss[aged->group] = age.value;
        if (table->items[idle.repeat].verdict == MINE_VERDICT_HIT)
            idlest_hit[table->items[idle.repeat].group] = idle.value;
    }
    for (size_t group = 0; group < GROUP_LIMIT; group++) {
        fitted_limit limit = {idlest_hit[group], youngest_miss[group]};
        if (limit.lost < limit.kept || limit.lost * MINE_SECOND <= GRACE + MINE_SECOND)
            continue;
        limit.kept = MAX(limit.kept, limit.lost - MAX(limit.lost / 20, 4));
        limits->ttl[group] = fitted_round_time(limit, GRACE) + GRACE - 1;
        limits->grace = GRACE;
    }
    return limits->grace != 0;
}

static void fitted_clear(fitted_table *fitted)
{
    fit_clear(&fitted->fit);
    repeats_clear(&fitted->table);
}

/* The fit so far, and a spare one for the next guess. */
typedef struct {
    advice_study *study;
    scenario scene; /* What `best` was measured with. */
    fitted_table both[2], *best;
} fit_contest;

/* The guess wins if it costs less than this share of the best so far. */
static bool try_guess(fit_contest *contest, const scenario *guess, double share)
{
    fitted_table *spare = &contest->both[contest->best == contest->both];
    const cache_fit *best = &contest->best->fit;
    if (fit_cost(best) <= 4 * fit_price(best))
        return true;
    fitted_clear(spare);
    if (!fit_scene(spare, guess, contest->study))
        return false;
    if ((double)(fit_cost(&spare->fit) + fit_price(best)) < share * (double)fit_cost(best)) {
        contest->best = spare;
        contest->scene = *guess;
    }
    return true;
}

/* A body that is too large to be stored drives nothing out. */
static bool try_largest(fit_contest *contest, uint64_t bytes)
{
    scenario guess = contest->scene;
    const uint64_t low = MIN(bytes, guess.limits.bytes);
    const uint64_t high = MAX(bytes, guess.limits.bytes);
    guess.limits.bytes = bytes;
    for (uint32_t key = 0; key < guess.keys.count; key++)
        if (guess.keys.size[key] > low && guess.keys.size[key] <= high)
            return try_guess(contest, &guess, 1);
    return true;
}

static uint64_t largest_found(const advice_study *study)
{
    uint64_t largest = 0;
    for (uint32_t i = 0; i < study->survey.log->count; i++)
        if (study->role[i] == ROLE_CACHED && survey_found(&study->survey, i))
            largest = MAX(largest, study->now.keys.size[study->now.keys.of_request[i]]);
    return largest;
}

/* Fits once, and again for each guess that changes what is measured. */
bool infer_limits(advice_study *study)
{
    cache_limits *limits = &study->now.limits;
    if (!repeats_min_uses(&study->now, &study->survey, &limits->min_uses, study->error))
        return false;
    study->inferred.min_uses = limits->min_uses;
    fit_contest contest = {.study = study, .scene = study->now, .best = contest.both};
    contest.scene.limits = cache_limits_new(UINT64_MAX, MINE_FOREVER);
    contest.scene.limits.min_uses = limits->min_uses;

    bool ok = fit_scene(contest.best, &contest.scene, study) &&
              try_largest(&contest, largest_found(study)) &&
              (!contest.best->fit.limits[BY_SIZE] ||
               try_largest(&contest, (uint64_t)contest.best->fit.size.kept));
    scenario guess = contest.scene;
    if (ok && !contest.best->table.tells_expiry && guess_grace(&contest.best->table, &guess.limits))
        ok = try_guess(&contest, &guess, 0.75);
    limits->grace = contest.scene.limits.grace;
    ok = ok && fit_judge(study, &contest.best->fit);
    fitted_clear(&contest.both[0]);
    fitted_clear(&contest.both[1]);
    return ok;
}
