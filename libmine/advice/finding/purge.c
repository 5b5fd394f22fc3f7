/* Moments at which the whole cache was emptied. */
#include "advice/lines.h"

#define MOMENTS_NAMED 3

/* The median time between purges; for a single one, the time since the log began. */
static bool period_of(const advice_study *study, uint32_t *seconds)
{
    const mine_time *time = study->survey.log->time;
    const mine_time start = mine_log_span(study->survey.log).first;
    const id_array *purges = &study->purges;
    uint32_t *gaps = NEW(uint32_t, purges->count, study->error);
    if (!gaps)
        return false;
    for (size_t i = 0; i < purges->count; i++) {
        const mine_time gap = time[purges->items[i]] - (i ? time[purges->items[i - 1]] : start);
        gaps[i] = (uint32_t)MIN(MAX(gap, 0) / MINE_SECOND, UINT32_MAX);
    }
    qsort(gaps + 1, purges->count - 1, sizeof *gaps, compare_ids);
    *seconds = gaps[purges->count > 1 ? 1 + (purges->count - 1) / 2 : 0];
    free(gaps);
    return true;
}

static void write_lines(advice_study *study)
{
    if (lines_for(study, MINE_NGINX))
        lines_add(study,
                  "# Leave the cache's folder alone. Renew one URL, from the server itself, with\n"
                  "#   curl -H 'Cache-Renew: 1' URL\n" IN_HTTP
                  "map $remote_addr:$http_cache_renew $mine_renew {\n    default 0;\n"
                  "    \"~^(?:127\\.0\\.0\\.1|::1):1$\" 1;\n}\n"
                  "# In the location that caches, after a copy of any outer proxy_cache_bypass:\n"
                  "proxy_cache_bypass $mine_renew;\n");
    else if (lines_for(study, MINE_VARNISH))
        lines_add(
            study,
            "# Reload the VCL in place of a restart. Purge one URL, from the server itself, "
            "with\n#   curl -X PURGE URL\n"
            "acl mine_purgers {\n    \"127.0.0.1\";\n    \"::1\";\n}\n"
            "sub vcl_recv {\n    if (req.method == \"PURGE\" && client.ip ~ mine_purgers &&\n"
            "        req.http.X-Forwarded-For !~ \",\") {\n        return (purge);\n    }\n}\n");
}

bool find_purge(advice_study *study)
{
    const size_t count = study->inferred.purges;
    finding_draft draft = {.kind = MINE_FINDING_PURGE};
    scenario changed = study->now;
    changed.limits.purge_count = 0;
    if (count && !gain_of(study, &changed, &draft.gain))
        return false;
    if (!gain_matters(draft.gain))
        return true;
    uint32_t seconds;
    if (!period_of(study, &seconds))
        return false;

    prose_add(&draft.subject, "%u", seconds);
    prose_add(&draft.title, "Stop emptying the whole cache");
    prose_add(&draft.advice, "Every copy was lost at once");
    if (count > 1)
        prose_add(&draft.advice, " %zu times, about every %s", count,
                  mine_format_duration(seconds * MINE_SECOND).text);
    for (size_t i = 0; i < MIN(count, MOMENTS_NAMED); i++)
        prose_add(&draft.advice, "%s %s", i ? "," : ", just before",
                  mine_format_time(study->survey.log->time[study->purges.items[i]]).text);
    prose_add(&draft.advice,
              "%s. Check what ran then: a deployment, a restart, or a plugin that purges "
              "everything. Purge only the URLs that changed, and give changed files new names.",
              count > MOMENTS_NAMED ? " and so on" : "");
    write_lines(study);
    return finding_add(study, &draft);
}
