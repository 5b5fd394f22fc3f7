/* Replies that are the same for everyone, and are never stored. */
#include "advice/unstored.h"

/* The origin is kept from seeing a cookie, so what it sends cannot be one person's. A reply that
 * says "private" or "no-store" is still not stored. */
static void write_lines(advice_study *study, const group_set *groups, bool are_passed)
{
    if (lines_for(study, MINE_NGINX)) {
        if (are_passed)
            lines_add(study,
                      "# Leave your proxy_cache_bypass and proxy_no_cache for cookies out of "
                      "this location.\n");
        lines_add(study, "# If the origin sends no lifetime, add a proxy_cache_valid as well.\n");
        lines_own_location(study, groups);
        lines_add(study, "proxy_set_header Cookie \"\";\nproxy_set_header Authorization \"\";\n"
                         "proxy_ignore_headers Set-Cookie;\nproxy_hide_header Set-Cookie;\n");
    } else if (lines_for(study, MINE_VARNISH)) {
        lines_vcl(study, "recv", VCL_READS " && ", groups, "unset req.http.Cookie");
        lines_vcl(study, "backend_response", "!bereq.uncacheable && ", groups,
                  "unset beresp.http.Set-Cookie");
    }
}

static bool report(advice_study *study, const unstored_replies *replies)
{
    const group_set groups = group_alone(replies->group);
    const prose where = groups_in_words(study, &groups);
    finding_draft draft = {.kind = MINE_FINDING_NEVER_STORED, .gain = replies->gain};
    prose_add(&draft.subject, "%s", survey_pattern(&study->survey, replies->group));
    prose_add(&draft.title, "Let the cache store %s", where.text);
    prose_add(&draft.advice, "%s requests for %s %s", mine_format_count(replies->requests).text,
              where.text,
              replies->are_passed
                  ? "are passed to the origin, though they are for static files. The usual cause "
                    "is a rule that passes every request with a cookie."
                  : "always miss, though clients get replies of the same size. Look at their "
                    "headers: the usual causes are a Set-Cookie, a Cache-Control that forbids "
                    "storing, no lifetime at all, or a limit on size.");
    prose_add(&draft.advice, " Equal sizes are not proof: first check that these replies hold "
                             "nothing personal and need no login.");
    unstored_warn(study, &groups, &draft.advice);
    write_lines(study, &groups, replies->are_passed);
    return finding_add(study, &draft);
}

bool find_never_stored(advice_study *study)
{
    return unstored_find(study, REPLY_WHOLE, REPLY_WHOLE, report);
}
