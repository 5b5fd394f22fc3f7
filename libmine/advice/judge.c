/* Judges the best fit to the verdicts, and turns what can be trusted into the cache's limits. */
#include "advice/judge.h"

#include <math.h>

#include "advice/fit_search.h"
#include "base/text.h"

/* A cache is known if its fit explains this share of the repeated misses. */
#define LEAST_EXPLAINED 0.7
/* Fewer hits after a long idle time may only show that lines are missing from the log. */
#define FEWEST_SURVIVORS 20

typedef struct {
    double repeats, right, misses, explained, expired;
} fit_score;

typedef struct {
    double count, missed;
} miss_rate;

static const char *const explanation_words[EXPLANATION_COUNT] = {
    "a lifetime", "a limit on idle time", "the cache's size", "purges"};

static fit_score score_of(const cache_fit *fit)
{
    fit_score score = {0};
    for (uint32_t i = 0; i < fit->table->count; i++) {
        const repeat *one = &fit->table->items[i];
        const bool missed = one->verdict != MINE_VERDICT_HIT;
        /* A copy from before the log may expire at any time. */
        if (missed && !fit->applies[i] && !one->age_is_known && fit->limits[BY_TTL])
            continue;
        score.repeats++;
        score.right += missed == (fit->applies[i] != 0);
        score.misses += missed;
        score.explained += missed && fit->applies[i];
        score.expired += one->verdict == MINE_VERDICT_EXPIRED;
    }
    return score;
}

static void count_miss(miss_rate *rate, bool missed)
{
    rate->count++;
    rate->missed += missed;
}

/* A true limit is a cliff: requests miss just beyond it, and hit just short of it. A measure that
 * only goes along with the true one shows a slope. */
static bool is_sharp(const cache_fit *fit, explanation which)
{
    const repeat_measure measures[] = {MEASURE_AGE, MEASURE_IDLE, MEASURE_DEPTH + fit->order};
    /* A log shows only roughly what a copy takes up, so that edge is blurred. */
    const float blur = which == BY_SIZE ? 1.2F : 1;
    miss_rate short_of = {0};
    miss_rate beyond = {0};
    for (uint32_t i = 0; which != BY_PURGE && i < fit->table->count; i++) {
        const ranked_repeat ranked = fit->table->ranked[measures[which]][i];
        const repeat *one = &fit->table->items[ranked.repeat];
        const fitted_limit limits[] = {fit->ttl[one->group], fit->inactive, fit->size};
        const float lost = limits[which].lost;
        const bool missed =
            which == BY_TTL ? one->verdict != MINE_VERDICT_HIT : one->verdict == MINE_VERDICT_MISS;
        /* An expired copy that is logged as such shows that the other limits spared it. */
        const unsigned others = ~(1U << which | (unsigned)fit->table->tells_expiry << BY_TTL);
        if (!(fit->applies[ranked.repeat] & others) && ranked.value >= lost / 2 / blur &&
            ranked.value < lost * 1.5F * blur &&
            (ranked.value < lost / blur || ranked.value >= lost * blur))
            count_miss(ranked.value < lost ? &short_of : &beyond, missed);
    }
    return short_of.missed <= 0.2 * short_of.count + 1 && beyond.missed >= 0.85 * beyond.count - 1;
}

/* Finds the rival, if any, that explains about as much without this explanation. */
static bool find_rival(const cache_fit *fit, explanation which, explanation *rival,
                       mine_error *error)
{
    cache_fit other;
    const bool ok = fit_init(&other, fit->table, error) &&
                    fit_search(&other, ALL_EXPLANATIONS & ~(1U << which), error);
    *rival = EXPLANATION_COUNT;
    if (ok && fit_cost(&other) <= fit_cost(fit) + fit_cost(fit) / 20 + 4)
        for (explanation i = 0; i < EXPLANATION_COUNT; i++)
            if (other.limits[i] > fit->limits[i])
                *rival = i;
    fit_clear(&other);
    return ok;
}

static bool set_limits(advice_study *study, const cache_fit *fit)
{
    cache_limits *limits = &study->now.limits;
    limits->order = fit->order;
    limits->bytes = fit->limits[BY_SIZE] ? (uint64_t)fit->size.kept : UINT64_MAX;
    limits->inactive = fitted_time(fit->inactive);
    for (size_t group = 0; group < GROUP_LIMIT; group++)
        limits->ttl[group] = fitted_time(fit->ttl[group]);
    for (size_t i = 0; i < fit->purges.count; i++)
        if (!ARRAY_PUSH(&study->purges, fit->table->items[fit->purges.items[i]].request,
                        study->error))
            return false;
    limits->purges = study->purges.items;
    limits->purge_count = study->purges.count;
    return true;
}

static mine_time idle_survived(const repeat_table *table)
{
    uint32_t hits = 0;
    for (uint32_t i = 0; i < table->count; i++) {
        const ranked_repeat idle = table->ranked[MEASURE_IDLE][i];
        if (table->items[idle.repeat].verdict == MINE_VERDICT_HIT && ++hits == FEWEST_SURVIVORS)
            return (mine_time)idle.value * MINE_SECOND;
    }
    return 0;
}

/* The fit has only the explanations that are sure. */
static void set_inferred(advice_study *study, const cache_fit *fit)
{
    mine_inferred *inferred = &study->inferred;
    const log_survey *survey = &study->survey;
    if (fit->limits[BY_SIZE]) {
        const double bytes = MIN((double)fit->size.lost, 1.1 * fit->size.kept);
        const double unit = pow(10, MAX(floor(log10(MAX(bytes, 1))) - 2, 0));
        inferred->cache_bytes = (uint64_t)(round((bytes + fit->size.kept) / 2 / unit) * unit);
    }
    inferred->inactive = fitted_round_time(fit->inactive, 0);
    inferred->purges = (uint32_t)fit->purges.count;
    inferred->idle_survived = idle_survived(fit->table);
    for (uint32_t group = 0; group < survey->group_count; group++)
        study->ttl[group] = fitted_round_time(fit->ttl[group], study->now.limits.grace);
    uint64_t most = 0;
    for (uint32_t group = 0; group < survey->group_count; group++) {
        uint64_t requests = 0;
        for (uint32_t other = 0; other < survey->group_count; other++)
            requests += study->ttl[other] == study->ttl[group] ? survey->facts[other].requests : 0;
        if (requests > most)
            inferred->ttl = study->ttl[group];
        most = MAX(most, requests);
    }
}

static void describe_limits(const advice_study *study, const cache_fit *fit, prose *words)
{
    const mine_inferred *inferred = &study->inferred;
    mine_time shortest = MINE_FOREVER;
    mine_time longest = 0;
    for (uint32_t group = 0; group < study->survey.group_count; group++)
        if (study->ttl[group] != MINE_FOREVER) {
            shortest = MIN(shortest, study->ttl[group]);
            longest = MAX(longest, study->ttl[group]);
        }
    if (fit->limits[BY_SIZE])
        prose_add(words, "The cache holds about %s%s. ", label_size(inferred->cache_bytes).text,
                  fit->order == EVICTS_FIFO ? ", first in, first out" : "");
    if (shortest < longest)
        prose_add(words, "Copies last from %s to %s, by group. ",
                  mine_format_duration(shortest).text, mine_format_duration(longest).text);
    else if (longest)
        prose_add(words, "Copies%s last %s. ", inferred->ttl == longest ? "" : " in some groups",
                  mine_format_duration(longest).text);
    if (fit->limits[BY_INACTIVE])
        prose_add(words, "A copy goes after %s without a request. ",
                  mine_format_duration(inferred->inactive).text);
    if (inferred->purges)
        prose_add(words, "Everything went %s. ",
                  inferred->purges == 1 ? "once" : label_printf("%u times", inferred->purges).text);
    if (inferred->min_uses > 1)
        prose_add(words, "A reply is stored at request number %u for it. ", inferred->min_uses);
}

/* True if most of what the lifetimes explain is logged as expired, which needs no inference. */
static bool expiry_is_logged(const cache_fit *fit)
{
    miss_rate rate = {0};
    for (uint32_t i = 0; i < fit->table->count; i++)
        if (fit->applies[i] == 1U << BY_TTL)
            count_miss(&rate, fit->table->items[i].verdict == MINE_VERDICT_EXPIRED);
    return rate.missed > 0.8 * rate.count;
}

/* Between frequent purges no copy grows old, so a time limit near their period claims the misses of
 * those that went unseen. Fits again without such a limit. */
static bool refit_without_shadows(const advice_study *study, cache_fit *fit)
{
    const mine_time *time = study->survey.log->time;
    float longest_ttl = 0;
    for (size_t group = 0; group < GROUP_LIMIT; group++)
        longest_ttl = MAX(longest_ttl, fit->ttl[group].lost);
    const float limits[] = {
        [BY_TTL] = fit->table->tells_expiry ? 0 : longest_ttl, [BY_INACTIVE] = fit->inactive.lost};
    unsigned allowed = ALL_EXPLANATIONS;
    for (size_t which = 0; which < COUNT_OF(limits); which++) {
        size_t near = 0;
        for (size_t i = 1; i < fit->purges.count; i++) {
            const mine_time gap = time[fit->table->items[fit->purges.items[i]].request] -
                                  time[fit->table->items[fit->purges.items[i - 1]].request];
            near += (double)gap < 1.3 * limits[which] * MINE_SECOND;
        }
        if (near >= MAX(fit->purges.count / 4, 5))
            allowed &= ~(1U << BY_INACTIVE | (unsigned)!fit->table->tells_expiry << BY_TTL);
    }
    return allowed == ALL_EXPLANATIONS || fit_search(fit, allowed, study->error);
}

/* Leaves the explanations that the replay should follow. Returns the score of the best fit. */
static fit_score keep_trusted(advice_study *study, cache_fit *fit)
{
    const fit_score best = score_of(fit);
    const bool keeps_ttl = expiry_is_logged(fit);
    bool sharp[EXPLANATION_COUNT];
    for (explanation which = 0; which < EXPLANATION_COUNT; which++)
        sharp[which] = (which == BY_TTL && keeps_ttl) || is_sharp(fit, which);
    for (explanation which = 0; which < EXPLANATION_COUNT; which++)
        if (!sharp[which])
            fit_drop(fit, which);
    const fit_score score = score_of(fit);
    const double unexplained = (score.misses - score.explained) * fit->table->stride;
    study->inferred.known =
        score.repeats > 0 && (score.explained >= LEAST_EXPLAINED * score.misses ||
                              unexplained < LEAST_GAIN * study->survey.log->count);
    for (explanation which = 0; which < EXPLANATION_COUNT; which++)
        if (!study->inferred.known && !(which == BY_TTL && keeps_ttl))
            fit_drop(fit, which);
    return study->inferred.known ? score : best;
}

bool fit_judge(advice_study *study, cache_fit *fit)
{
    mine_inferred *inferred = &study->inferred;
    if (!refit_without_shadows(study, fit))
        return false;
    const fit_score score = keep_trusted(study, fit);
    inferred->agreement = score.repeats > 0 ? score.right / score.repeats : NAN;
    inferred->explained = score.misses > 0 ? score.explained / score.misses : 1;
    prose doubts = {0};
    explanation rivals[EXPLANATION_COUNT];
    for (explanation which = 0; which < EXPLANATION_COUNT; which++) {
        rivals[which] = EXPLANATION_COUNT;
        if (inferred->known && fit->limits[which] &&
            !find_rival(fit, which, &rivals[which], study->error))
            return false;
    }
    if ((inferred->known || fit->limits[BY_TTL]) && !set_limits(study, fit))
        return false;
    for (explanation which = 0; which < EXPLANATION_COUNT; which++)
        if (rivals[which] != EXPLANATION_COUNT) {
            prose_add(&doubts, "We cannot tell %s from %s: they fit about as well. ",
                      explanation_words[which], explanation_words[rivals[which]]);
            fit_drop(fit, which);
        }
    set_inferred(study, fit);

    prose words = {0};
    describe_limits(study, fit, &words);
    prose_add(&words, "%s", doubts.text);
    if (score.repeats == 0)
        prose_add(&words, "We cannot tell the cache's limits: no stored reply is asked for again.");
    else if (!inferred->known)
        prose_add(&words,
                  "We cannot tell why stored replies miss again: no size, lifetime, idle limit or "
                  "purge draws a clear line. The best fit reproduces %s of the verdicts on "
                  "repeated requests, and %s of their misses. The log may mix several caches.",
                  label_percent(inferred->agreement).text, label_percent(inferred->explained).text);
    else
        prose_add(&words, "%s reproduces %s of the verdicts on repeated requests.",
                  words.text[0] ? "The fitted cache" : "A cache with no limit on size or time",
                  label_percent(inferred->agreement).text);
    inferred->known &= !doubts.text[0];
    text_copy_printable(mine_text_of(words.text), inferred->summary, sizeof inferred->summary);
    return true;
}
