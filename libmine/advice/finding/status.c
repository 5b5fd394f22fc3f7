/* Redirects and "not found" replies that are asked for again and again, and never stored. */
#include "advice/unstored.h"

static void write_lines(advice_study *study, const group_set *groups, uint32_t status)
{
    if (lines_for(study, MINE_NGINX)) {
        lines_own_location(study, groups);
        lines_add(study, "proxy_cache_valid %u 10m;\n", status);
    } else if (lines_for(study, MINE_VARNISH)) {
        lines_vcl(study, "backend_response", label_printf("beresp.status == %u && ", status).text,
                  groups, "set beresp.ttl = 10m");
    }
}

static bool report(advice_study *study, const unstored_replies *replies)
{
    const group_set groups = group_alone(replies->group);
    const prose where = groups_in_words(study, &groups);
    const uint32_t status = kept_statuses[replies->reply - REPLY_STATUS];
    const bool is_temporary = status == 302 || status == 307;
    finding_draft draft = {.kind = MINE_FINDING_STATUS, .gain = replies->gain};
    prose_add(&draft.subject, "%u %s", status, survey_pattern(&study->survey, replies->group));
    prose_add(&draft.title, "Cache the %u replies of %s", status, where.text);
    prose_add(&draft.advice,
              "%s requests for %s get a %u that is never stored, so the origin answers each one. "
              "Mend the links that lead there, or store the reply. First check that %s.",
              mine_format_count(replies->requests).text, where.text, status,
              status < 400 ? "it sends every client to the same place"
                           : "a new URL may take as long to appear as the reply is kept");
    if (is_temporary)
        lines_switch_off(study, "First make sure that the redirect is the same for every client.");
    write_lines(study, &groups, status);
    return finding_add(study, &draft);
}

bool find_status(advice_study *study)
{
    return unstored_find(study, REPLY_STATUS, REPLY_KINDS - 1, report);
}
