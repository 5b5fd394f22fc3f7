/* What the findings share: measuring a gain, and recording one. */
#include "advice/study.h"

#include "base/text.h"

#define GROUPS_NAMED 3
#define ENOUGH 0.8

bool traffic_matters(const advice_study *study, traffic some)
{
    return some.requests > 0 &&
           gain_matters((hit_ratios){some.requests / study->survey.log->count,
                                     some.bytes / MAX(study->survey.bytes, 1)});
}

bool gain_matters(hit_ratios gain)
{
    return gain.hits >= LEAST_GAIN || gain.bytes >= LEAST_GAIN;
}

bool gain_is_enough(hit_ratios gain, hit_ratios whole)
{
    return gain.hits + gain.bytes >= ENOUGH * (whole.hits + whole.bytes);
}

bool gain_of(advice_study *study, const scenario *changed, hit_ratios *gain)
{
    hit_ratios after;
    if (!scenario_replay(changed, &study->survey, &after, study->error))
        return false;
    *gain = (hit_ratios){MAX(after.hits - study->replayed.hits, 0),
                         MAX(after.bytes - study->replayed.bytes, 0)};
    return true;
}

bool gain_of_keys(advice_study *study, const uint32_t *merged, const uint8_t *varies,
                  hit_ratios *gain)
{
    scenario changed = study->now;
    const bool ok =
        request_keys_init(&changed.keys, &study->survey, merged, varies, study->error) &&
        gain_of(study, &changed, gain);
    request_keys_clear(&changed.keys);
    return ok;
}

bool gain_of_role(advice_study *study, request_test *chosen, const void *context, request_role role,
                  hit_ratios *gain)
{
    const uint32_t count = study->survey.log->count;
    uint8_t *roles = NEW(uint8_t, count, study->error);
    if (!roles)
        return false;
    for (uint32_t i = 0; i < count; i++)
        roles[i] = chosen(study, i, context) ? (uint8_t)role : study->role[i];
    scenario changed = study->now;
    changed.role = roles;
    const bool ok = gain_of(study, &changed, gain);
    free(roles);
    return ok;
}

static bool copy_text(char **copy, mine_text text, mine_error *error)
{
    if ((*copy = NEW(char, text.length + 1, error)) && text.length)
        memcpy(*copy, text.data, text.length);
    return *copy != NULL;
}

bool finding_add(advice_study *study, const finding_draft *draft)
{
    mine_error *error = study->error;
    const mine_text lines = {study->lines.items, study->lines.count};
    const mine_finding empty = {
        .kind = draft->kind, .hit_gain = draft->gain.hits, .byte_gain = draft->gain.bytes};
    study->lines.count = 0;
    study->lines_are_off = false;
    if (study->lines_failed || !ARRAY_PUSH(&study->findings, empty, error))
        return false;
    mine_finding *finding = &study->findings.items[study->findings.count - 1];
    return copy_text(&finding->subject, mine_text_of(draft->subject.text), error) &&
           copy_text(&finding->title, mine_text_of(draft->title.text), error) &&
           copy_text(&finding->advice, mine_text_of(draft->advice.text), error) &&
           copy_text(&finding->lines, lines, error);
}

bool groups_are_all(const advice_study *study, const group_set *groups)
{
    for (uint32_t group = 0; group < study->survey.group_count; group++)
        if (!groups->has[group] && study->survey.facts[group].requests)
            return false;
    return true;
}

prose groups_in_words(const advice_study *study, const group_set *groups)
{
    const log_survey *survey = &study->survey;
    prose words = {0};
    group_set left = {0};
    uint32_t count = 0;
    for (uint32_t group = 0; group < survey->group_count; group++)
        count += left.has[group] = groups->has[group] && survey->facts[group].requests;
    if (count > 1 && groups_are_all(study, groups)) {
        prose_add(&words, "the whole site");
        return words;
    }
    for (uint32_t named = 0; named < MIN(count, GROUPS_NAMED); named++) {
        uint32_t busiest = MINE_NONE;
        for (uint32_t group = 0; group < survey->group_count; group++)
            if (left.has[group] && (busiest == MINE_NONE || survey->facts[group].requests >
                                                                survey->facts[busiest].requests))
                busiest = group;
        left.has[busiest] = false;
        if (named)
            prose_add(&words, named + 1 == count ? " and " : ", ");
        prose_add(&words, "%s",
                  survey_is_rest(survey, busiest) ? "URLs in no other group"
                                                  : survey_pattern(survey, busiest));
    }
    if (count > GROUPS_NAMED)
        prose_add(&words, " and %u more", count - GROUPS_NAMED);
    return words;
}
