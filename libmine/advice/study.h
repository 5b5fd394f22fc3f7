/* The state of one call for advice, and the steps that it goes through. */
#ifndef ADVICE_STUDY_H
#define ADVICE_STUDY_H

#include <mine/advice.h>

#include "advice/scenario.h"
#include "base/wording.h"

/* A finding must gain this much, in hits or in bytes. */
#define LEAST_GAIN 0.01

/* Some of the requests: how many, and their bytes. */
typedef struct {
    double requests, bytes;
} traffic;

typedef struct {
    log_survey survey;
    mine_advice_options options;
    mine_error *error;

    /* The cache as it is. The study owns what `now` points to. */
    scenario now;
    uint32_t *merged;            /* By object: the first of those whose key it shares. */
    uint8_t varies[GROUP_LIMIT]; /* A key_variation. */
    uint8_t *role;
    id_array purges;
    hit_ratios replayed;

    /* The limits that are sure enough for a finding, rounded; `now` has them as they fit best. */
    mine_inferred inferred;
    mine_time ttl[GROUP_LIMIT];

    /* What the log shows about merging keys; NULL until it has been looked at. */
    struct query_table *queries;
    struct host_table *hosts;

    double crawler_requests;
    ARRAY(mine_finding) findings;
    byte_array lines; /* Of the finding in hand. */
    bool lines_are_off, lines_failed;
} advice_study;

/* What follows reports a failure in study->error. */

static inline void traffic_add(traffic *sum, const advice_study *study, uint32_t request)
{
    sum->requests++;
    sum->bytes += (double)study->survey.log->bytes[request];
}

/* False if the traffic is too small for a finding, so that no replay need be spent on it. */
bool traffic_matters(const advice_study *study, traffic some);
bool gain_matters(hit_ratios gain);

/* These replay the cache with one change. */
bool gain_of(advice_study *study, const scenario *changed, hit_ratios *gain);
bool gain_of_keys(advice_study *study, const uint32_t *merged, const uint8_t *varies,
                  hit_ratios *gain);
/* Gives `role` to the requests that `chosen` picks. */
typedef bool request_test(const advice_study *study, uint32_t request, const void *context);
bool gain_of_role(advice_study *study, request_test *chosen, const void *context, request_role role,
                  hit_ratios *gain);
/* True if `gain` is most of `whole`. */
bool gain_is_enough(hit_ratios gain, hit_ratios whole);

typedef struct {
    mine_finding_kind kind;
    hit_ratios gain;
    prose subject, title, advice;
} finding_draft;

/* Takes the lines in hand too. */
bool finding_add(advice_study *study, const finding_draft *draft);
/* The busiest patterns and a count of the others, or "the whole site". */
prose groups_in_words(const advice_study *study, const group_set *groups);
/* True if the set has every group that has requests. */
bool groups_are_all(const advice_study *study, const group_set *groups);

/* Learning how the cache works, in this order. Only the first two need no verdicts. */
bool queries_examine(advice_study *study);
bool hosts_examine(advice_study *study);
bool varies_examine(advice_study *study);
bool encodings_examine(advice_study *study);
bool storage_examine(advice_study *study);
bool stampede_examine(advice_study *study);
bool infer_limits(advice_study *study);

void queries_free(struct query_table *queries);
void hosts_free(struct host_table *hosts);

/* One for each kind of finding. */
bool find_parameter(advice_study *study);
bool find_parameter_order(advice_study *study);
bool find_hosts(advice_study *study);
bool find_crawler(advice_study *study);
bool find_ttl(advice_study *study);
bool find_inactive(advice_study *study);
bool find_purge(advice_study *study);
bool find_size(advice_study *study);
bool find_never_stored(advice_study *study);
bool find_ranges(advice_study *study);
bool find_stampede(advice_study *study);
bool find_status(advice_study *study);
bool find_varies(advice_study *study);

#endif
