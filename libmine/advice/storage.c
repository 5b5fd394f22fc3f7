/* Finds the replies that the cache does not store: after they miss, the next request misses too,
 * where a stored reply would have been there. It judges each kind of reply in each group, and then
 * single keys. */
#include "advice/idle_rates.h"
#include "advice/study.h"

/* The hits that must be missing, in a group and for one key. */
#define FEWEST_FOR_GROUP 8
#define FEWEST_FOR_KEY 12
/* Misses that come sooner after the first may have overlapped its fetch. */
#define LONG_AFTER (30 * MINE_SECOND)

typedef struct {
    mine_time first, last;
    float expected;
    uint8_t missed_reply; /* The kind of the last request, if it missed. */
    bool seen, ever_found, is_late;
} key_trials;

typedef struct {
    idle_rates rates;
    uint32_t tried, found, late;
    bool is_unstored;
} kind_trials;

typedef struct {
    advice_study *study;
    key_trials *keys;
    kind_trials (*kinds)[REPLY_KINDS]; /* By group. */
    mine_time long_after;
} storage_walk;

/* With `chance`, adds up what each key should have found; without, counts the trials by kind. */
static void walk_trials(storage_walk *walk, const double *chance)
{
    const log_survey *survey = &walk->study->survey;
    for (uint32_t key = 0; key < walk->study->now.keys.count; key++)
        walk->keys[key] = (key_trials){0};
    for (uint32_t i = 0; i < survey->log->count; i++) {
        if (walk->study->role[i] != ROLE_CACHED)
            continue;
        key_trials *key = &walk->keys[walk->study->now.keys.of_request[i]];
        const mine_time now = survey->log->time[i];
        const bool found = survey_found(survey, i);
        if (!key->seen)
            *key = (key_trials){.first = now, .seen = true};
        if (key->missed_reply != REPLY_OTHER) {
            kind_trials *kind = &walk->kinds[survey_group(survey, i)][key->missed_reply];
            const bool is_late = now - key->first >= walk->long_after;
            key->is_late |= is_late;
            if (chance) {
                key->expected += (float)chance[idle_step(now - key->last)];
            } else {
                idle_rates_add(&kind->rates, now - key->last, found);
                kind->tried++;
                kind->found += found;
                kind->late += is_late;
            }
        }
        key->ever_found |= found;
        key->last = now;
        key->missed_reply = found ? REPLY_OTHER : survey->reply[i];
    }
}

/* Of the kinds that are plainly stored. */
static idle_rates usual_rates(const storage_walk *walk)
{
    idle_rates usual = {0};
    for (uint32_t group = 0; group < walk->study->survey.group_count; group++)
        for (size_t reply = 0; reply < REPLY_KINDS; reply++) {
            const kind_trials *kind = &walk->kinds[group][reply];
            for (size_t step = 0; kind->found * 20 > kind->tried && step < IDLE_STEPS; step++) {
                usual.tried[step] += kind->rates.tried[step];
                usual.found[step] += kind->rates.found[step];
            }
        }
    return usual;
}

static void judge_kinds(storage_walk *walk, const idle_rates *usual)
{
    const uint32_t group_count = walk->study->survey.group_count;
    for (size_t reply = REPLY_WHOLE; reply < REPLY_KINDS; reply++) {
        idle_outcome site = {0};
        for (uint32_t group = 0; group < group_count; group++) {
            kind_trials *kind = &walk->kinds[group][reply];
            const idle_outcome outcome = idle_rates_compare(&kind->rates, usual);
            site.expected += outcome.expected;
            site.found += outcome.found;
            kind->is_unstored = outcome.expected >= FEWEST_FOR_GROUP && kind->late >= 3 &&
                                outcome.found <= outcome.expected / 50;
        }
        /* What is stored nowhere is not stored in the small groups either. */
        for (uint32_t group = 0; group < group_count; group++)
            walk->kinds[group][reply].is_unstored |=
                reply != REPLY_WHOLE && site.expected >= FEWEST_FOR_GROUP && site.found == 0;
    }
}

static void mark_unstored(storage_walk *walk)
{
    advice_study *study = walk->study;
    const log_survey *survey = &study->survey;
    for (uint32_t i = 0; i < survey->log->count; i++) {
        if (study->role[i] != ROLE_CACHED)
            continue;
        const key_trials *key = &walk->keys[study->now.keys.of_request[i]];
        const kind_trials *kind = &walk->kinds[survey_group(survey, i)][survey->reply[i]];
        if (kind->is_unstored ? !key->ever_found || survey->reply[i] == REPLY_PART
                              : !key->ever_found && key->is_late && key->expected >= FEWEST_FOR_KEY)
            study->role[i] = ROLE_UNSTORED;
    }
}

bool storage_examine(advice_study *study)
{
    const mine_span span = mine_log_span(study->survey.log);
    storage_walk walk = {
        .study = study,
        .keys = NEW(key_trials, study->now.keys.count, study->error),
        .kinds = memory_new(study->survey.group_count, sizeof *walk.kinds, study->error),
        .long_after = MIN(LONG_AFTER, (span.last - span.first) / 4)};
    const bool ok = walk.keys && walk.kinds;
    if (ok) {
        walk_trials(&walk, NULL);
        const idle_rates usual = usual_rates(&walk);
        double chance[IDLE_STEPS];
        idle_rates_smooth(&usual, chance);
        judge_kinds(&walk, &usual);
        walk_trials(&walk, chance);
        mark_unstored(&walk);
    }
    free(walk.keys);
    free(walk.kinds);
    return ok;
}
