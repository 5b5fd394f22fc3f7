#include "advice/unstored.h"

#include "log/private_url.h"

typedef struct {
    unstored_replies replies;
    const bool *has_content; /* By object: it was also answered with content. */
} unstored_choice;

static bool could_be_stored(const advice_study *study, uint32_t request, const bool *has_content)
{
    const log_survey *survey = &study->survey;
    const uint32_t object = survey->log->object[request];
    if (study->role[request] == ROLE_PASSED)
        return survey->reply[request] == REPLY_WHOLE && survey_is_asset(survey, object) &&
               !survey->is_private[object];
    /* A redirect or an error that only some clients get depends on who asks. */
    return study->role[request] == ROLE_UNSTORED && !survey->is_private[object] &&
           (survey->reply[request] < REPLY_STATUS || !has_content[object]);
}

static bool is_chosen(const advice_study *study, uint32_t request, const void *context)
{
    const unstored_choice *choice = context;
    return study->survey.reply[request] == choice->replies.reply &&
           survey_group(&study->survey, request) == choice->replies.group &&
           could_be_stored(study, request, choice->has_content);
}

static bool find_in_groups(advice_study *study, unstored_choice choice, unstored_reporter *report)
{
    const log_survey *survey = &study->survey;
    traffic missed[GROUP_LIMIT] = {0};
    uint32_t passed[GROUP_LIMIT] = {0};
    for (uint32_t i = 0; i < survey->log->count; i++)
        if (survey->reply[i] == choice.replies.reply &&
            could_be_stored(study, i, choice.has_content)) {
            traffic_add(&missed[survey_group(survey, i)], study, i);
            passed[survey_group(survey, i)] += study->role[i] == ROLE_PASSED;
        }
    unstored_replies *replies = &choice.replies;
    for (uint32_t group = 0; group < survey->group_count; group++) {
        replies->group = group;
        replies->requests = (uint64_t)missed[group].requests;
        replies->are_passed = passed[group] > missed[group].requests / 2;
        if (traffic_matters(study, missed[group]) &&
            (!gain_of_role(study, is_chosen, &choice, ROLE_CACHED, &replies->gain) ||
             (gain_matters(replies->gain) && !report(study, replies))))
            return false;
    }
    return true;
}

bool unstored_find(advice_study *study, uint8_t first_reply, uint8_t last_reply,
                   unstored_reporter *report)
{
    const log_survey *survey = &study->survey;
    if (!survey->has_verdicts)
        return true;
    bool *has_content = NEW(bool, survey->object_count, study->error);
    bool ok = has_content != NULL;
    for (uint32_t i = 0; ok && i < survey->log->count; i++)
        has_content[survey->log->object[i]] |= survey->reply[i] == REPLY_WHOLE;
    for (uint8_t reply = first_reply; ok && reply <= last_reply; reply++)
        ok = find_in_groups(study, (unstored_choice){{.reply = reply}, has_content}, report);
    free(has_content);
    return ok;
}

void unstored_warn(advice_study *study, const group_set *groups, prose *advice)
{
    const log_survey *survey = &study->survey;
    uint32_t object = MINE_NONE;
    bool is_open_ended = groups_are_all(study, groups);
    for (uint32_t group = 0; group < survey->group_count; group++) {
        if (!groups->has[group])
            continue;
        object = MIN(object, survey->facts[group].delicate);
        is_open_ended |= survey_is_rest(survey, group);
    }
    char path[100];
    if (object != MINE_NONE)
        prose_add(advice, " Keep out URLs such as %s, which seems to be private or to take writes.",
                  private_mask_copy(survey_url(survey, object).path, path, sizeof path).data);
    else if (is_open_ended)
        prose_add(
            advice,
            " So wide a rule also reaches URLs that the log does not show, such as a login page.");
    else
        return;
    lines_switch_off(study, "First narrow the pattern to the URLs that are the same for everyone.");
}
