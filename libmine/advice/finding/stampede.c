/* Requests that miss because the first of them is still being fetched. */
#include <string.h>

#include "advice/lines.h"

/* The time since a run of misses began is counted in whole seconds, up to this. */
#define LONGEST_FETCH 60
#define FEWEST_MISSES 8

typedef struct {
    mine_time began;
    bool is_open; /* No hit has come since. */
} miss_run;

/* Of the requests in open runs: the misses, and the hits that end the runs. */
typedef struct {
    uint32_t misses[LONGEST_FETCH + 1], hits[LONGEST_FETCH + 1];
} run_ends;

/* The seconds since the request's run began, or -1 if it is in none. A miss may begin one. */
static int64_t follow_run(const advice_study *study, miss_run *runs, uint32_t request,
                          int64_t longest)
{
    miss_run *run = &runs[study->now.keys.of_request[request]];
    const mine_time now = study->survey.log->time[request];
    const int64_t seconds = run->is_open ? (now - run->began) / MINE_SECOND : INT64_MAX;
    run->is_open = study->survey.verdict[request] != MINE_VERDICT_HIT;
    if (seconds <= longest)
        return seconds;
    run->began = now;
    return -1;
}

/* The seconds for which nearly all such requests miss, from the start on, or -1. */
static int64_t fetch_seconds(const run_ends *ends)
{
    int64_t best = -1;
    int64_t most = FEWEST_MISSES - 1;
    int64_t score = 0;
    for (int64_t seconds = 0; seconds <= LONGEST_FETCH && score > -FEWEST_MISSES; seconds++) {
        score += (int64_t)ends->misses[seconds] - 2 * (int64_t)ends->hits[seconds];
        if (score > most && (best >= 0 || seconds <= 5)) {
            most = score;
            best = seconds;
        }
        /* Misses that only come back after the hits have begun are a short lifetime. */
        if (best >= 0 && seconds > best && ends->hits[seconds] > ends->misses[seconds])
            break;
    }
    return best;
}

static bool could_wait(const advice_study *study, uint32_t request)
{
    return study->role[request] == ROLE_CACHED &&
           !study->survey.is_private[study->survey.log->object[request]];
}

bool stampede_examine(advice_study *study)
{
    const log_survey *survey = &study->survey;
    /* With no hit at all, nothing shows that a finished fetch would have helped. */
    if (!memchr(survey->verdict, MINE_VERDICT_HIT, survey->log->count))
        return true;
    miss_run *runs = NEW(miss_run, study->now.keys.count, study->error);
    run_ends *ends = NEW(run_ends, survey->group_count, study->error);
    const bool ok = runs && ends;
    for (uint32_t i = 0; ok && i < survey->log->count; i++) {
        const int64_t seconds =
            could_wait(study, i) ? follow_run(study, runs, i, LONGEST_FETCH) : -1;
        run_ends *own = &ends[survey_group(survey, i)];
        if (seconds >= 0)
            (survey->verdict[i] == MINE_VERDICT_HIT ? own->hits : own->misses)[seconds]++;
    }
    int64_t longest[GROUP_LIMIT];
    for (uint32_t group = 0; ok && group < survey->group_count; group++) {
        longest[group] = fetch_seconds(&ends[group]);
        /* The second in which the fetch ends has both misses and hits. */
        longest[group] += longest[group] >= 0;
        study->now.limits.fetch[group] = (longest[group] + 1) * MINE_SECOND - 1;
    }
    for (uint32_t key = 0; ok && key < study->now.keys.count; key++)
        runs[key].is_open = false;
    for (uint32_t i = 0; ok && i < survey->log->count; i++)
        if (could_wait(study, i) &&
            follow_run(study, runs, i, longest[survey_group(survey, i)]) >= 0 &&
            survey->verdict[i] != MINE_VERDICT_HIT)
            study->role[i] = ROLE_OVERLAPS;
    free(runs);
    free(ends);
    return ok;
}

static bool overlaps_in(const advice_study *study, uint32_t request, const void *context)
{
    return study->role[request] == ROLE_OVERLAPS &&
           survey_group(&study->survey, request) == *(const uint32_t *)context;
}

static void write_lines(advice_study *study, const group_set *groups, mine_time fetch)
{
    const mine_label wait = lines_duration(MAX(2 * (fetch + 1), 5 * MINE_SECOND));
    if (lines_for(study, MINE_NGINX)) {
        lines_own_location(study, groups);
        lines_add(study,
                  "proxy_cache_lock on;\nproxy_cache_lock_timeout %s;\nproxy_cache_lock_age %s;\n"
                  "# The lock does not cover a copy that has expired; this does.\n"
                  "proxy_cache_use_stale updating;\n",
                  wait.text, wait.text);
    } else if (lines_for(study, MINE_VARNISH)) {
        lines_add(study, "# Varnish makes requests wait for one fetch, unless your VCL says "
                         "otherwise. After that VCL:\n");
        lines_vcl(study, "recv", "", groups, "set req.hash_ignore_busy = false");
    }
}

static bool report(advice_study *study, uint32_t group, traffic overlaps, hit_ratios gain)
{
    const group_set groups = group_alone(group);
    const prose where = groups_in_words(study, &groups);
    const mine_time fetch = study->now.limits.fetch[group];
    finding_draft draft = {.kind = MINE_FINDING_STAMPEDE, .gain = gain};
    prose_add(&draft.subject, "%s", survey_pattern(&study->survey, group));
    prose_add(&draft.title, "Let requests for %s wait for one fetch", where.text);
    prose_add(&draft.advice,
              "%s requests for %s missed within about %s of another miss for the same URL, while "
              "that was being fetched. Make them wait for the one fetch. First check that all "
              "these replies can be stored: requests for one that cannot would wait in turn.",
              label_tally(overlaps.requests).text, where.text,
              mine_format_duration(fetch + 1 - MINE_SECOND).text);
    write_lines(study, &groups, fetch);
    return finding_add(study, &draft);
}

bool find_stampede(advice_study *study)
{
    traffic overlaps[GROUP_LIMIT] = {0};
    for (uint32_t i = 0; i < study->survey.log->count; i++)
        if (study->role[i] == ROLE_OVERLAPS)
            traffic_add(&overlaps[survey_group(&study->survey, i)], study, i);
    for (uint32_t group = 0; group < study->survey.group_count; group++) {
        hit_ratios gain;
        if (traffic_matters(study, overlaps[group]) &&
            (!gain_of_role(study, overlaps_in, &group, ROLE_CACHED, &gain) ||
             (gain_matters(gain) && !report(study, group, overlaps[group], gain))))
            return false;
    }
    return true;
}
