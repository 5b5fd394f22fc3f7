/* Requests for parts of a file, which are never stored. */
#include "advice/unstored.h"

static void write_lines(advice_study *study, const group_set *groups)
{
    if (lines_for(study, MINE_NGINX)) {
        lines_add(study, RAW_PATH_MAP "# Leave out any line of yours that names $http_range.\n");
        lines_own_location(study, groups);
        lines_add(study, "slice 1m;\nproxy_cache_key $scheme$host$mine_path?$args$slice_range;\n"
                         "proxy_set_header Range $slice_range;\nproxy_http_version 1.1;\n"
                         "# If the origin sends no lifetime, add 206 to your proxy_cache_valid.\n");
    } else if (lines_for(study, MINE_VARNISH)) {
        lines_add(study, "# Before your own vcl_recv. Varnish then fetches a file once, and serves "
                         "ranges from it.\n");
        lines_vcl(study, "recv",
                  "req.method == \"GET\" && req.http.Range && !req.http.Cookie && "
                  "!req.http.Authorization &&\n        ",
                  groups, "return (hash)");
    }
}

static bool report(advice_study *study, const unstored_replies *replies)
{
    const group_set groups = group_alone(replies->group);
    const prose where = groups_in_words(study, &groups);
    finding_draft draft = {.kind = MINE_FINDING_RANGES, .gain = replies->gain};
    prose_add(&draft.subject, "%s", survey_pattern(&study->survey, replies->group));
    prose_add(&draft.title, "Cache the ranges of %s", where.text);
    prose_add(&draft.advice,
              "%s requests for parts of %s get a 206 that is not stored. Store these files whole, "
              "or in slices. The gain counts one miss for each file; slices miss once each. First "
              "check that the cache has room for them, and that a file never changes under its "
              "name.",
              mine_format_count(replies->requests).text, where.text);
    unstored_warn(study, &groups, &draft.advice);
    write_lines(study, &groups);
    return finding_add(study, &draft);
}

bool find_ranges(advice_study *study)
{
    return unstored_find(study, REPLY_PART, REPLY_PART, report);
}
