/* Copies that expire while they are still wanted: one finding for each lifetime. */
#include "advice/lines.h"

static bool gain_with(advice_study *study, const group_set *groups, mine_time ttl, hit_ratios *gain)
{
    scenario changed = study->now;
    for (size_t group = 0; group < GROUP_LIMIT; group++)
        if (groups->has[group])
            changed.limits.ttl[group] = ttl;
    return gain_of(study, &changed, gain);
}

static void write_lines(advice_study *study, const group_set *groups, mine_time ttl,
                        mine_time longer)
{
    if (lines_for(study, MINE_NGINX)) {
        lines_add(study,
                  "# Best is to set %s where the lifetime is set now: on your proxy_cache_valid,\n"
                  "# or as max-age=%lld at the origin. These lines overrule the origin instead.\n",
                  lines_duration(longer).text, (long long)(longer / MINE_SECOND));
        lines_switch_off(study,
                         "First check that the origin sends a max-age, in one Cache-Control.");
        lines_add(study, IN_HTTP "map $upstream_http_cache_control $mine_unfit {\n    default 1;\n"
                                 "    \"~*private|no-store|no-cache|age=0\" 1;\n"
                                 "    \"~*max-?age=[1-9]\" 0;\n}\n");
        lines_own_location(study, groups);
        lines_add(study,
                  "# Copy any outer proxy_no_cache here too: one in a location replaces them.\n"
                  "proxy_no_cache $mine_unfit;\nproxy_ignore_headers Cache-Control Expires;\n"
                  "proxy_cache_valid 200 %s;\n",
                  lines_duration(longer).text);
    } else if (lines_for(study, MINE_VARNISH)) {
        lines_add(study, "sub vcl_backend_response {\n    if (bereq.url ~ \"^");
        lines_groups(study, groups);
        lines_add(
            study,
            "\" &&\n        beresp.status == 200 && beresp.ttl >= %llds && beresp.ttl < %s) {\n"
            "        set beresp.ttl = %s;\n    }\n}\n",
            (long long)MAX(ttl / MINE_SECOND / 2, 1), lines_duration(longer).text,
            lines_duration(longer).text);
    }
}

static bool weigh_lifetime(advice_study *study, const group_set *groups, mine_time ttl)
{
    finding_draft draft = {.kind = MINE_FINDING_TTL};
    if (!gain_with(study, groups, MINE_FOREVER, &draft.gain))
        return false;
    if (!gain_matters(draft.gain))
        return true;
    mine_time longer = ttl;
    hit_ratios gain = {0};
    while (!gain_is_enough(gain, draft.gain) && duration_after(longer) != MINE_FOREVER)
        if (!gain_with(study, groups, longer = duration_after(longer), &gain))
            return false;

    const prose where = groups_in_words(study, groups);
    prose_add(&draft.subject, "%lld", (long long)(ttl / MINE_SECOND));
    prose_add(&draft.title, "Keep copies fresh for longer than %s", mine_format_duration(ttl).text);
    prose_add(&draft.advice,
              "Copies expire %s after they are fetched, for %s. A lifetime of %s would gain %.1f "
              "points of hits. First check how old this content may be, or purge a URL when it "
              "changes.",
              mine_format_duration(ttl).text, where.text, lines_duration(longer).text,
              100 * gain.hits);
    if (study->inferred.inactive < longer)
        prose_add(&draft.advice, " Raise the idle limit of %s with it, to gain more.",
                  mine_format_duration(study->inferred.inactive).text);
    write_lines(study, groups, ttl, longer);
    return finding_add(study, &draft);
}

bool find_ttl(advice_study *study)
{
    const log_survey *survey = &study->survey;
    /* A group in which the cache never had a copy only took on the lifetime of the others. */
    group_set left = {0};
    for (uint32_t i = 0; i < survey->log->count; i++)
        left.has[survey_group(survey, i)] |= study->role[i] == ROLE_CACHED;
    for (uint32_t first = 0; first < survey->group_count; first++) {
        const mine_time ttl = study->ttl[first];
        if (!left.has[first] || ttl == MINE_FOREVER)
            continue;
        group_set groups = {0};
        bool is_only = true;
        for (uint32_t group = 0; group < survey->group_count; group++) {
            groups.has[group] = left.has[group] && study->ttl[group] == ttl;
            left.has[group] &= !groups.has[group];
            is_only &= study->ttl[group] == ttl;
        }
        for (uint32_t group = 0; is_only && group < survey->group_count; group++)
            groups.has[group] = true;
        if (!weigh_lifetime(study, &groups, ttl))
            return false;
    }
    return true;
}
