/* Copies that are dropped for being idle. */
#include "advice/lines.h"

bool find_inactive(advice_study *study)
{
    const mine_time inactive = study->inferred.inactive;
    finding_draft draft = {.kind = MINE_FINDING_INACTIVE};
    scenario changed = study->now;
    changed.limits.inactive = MINE_FOREVER;
    if (inactive != MINE_FOREVER && !gain_of(study, &changed, &draft.gain))
        return false;
    if (!gain_matters(draft.gain))
        return true;

    prose_add(&draft.subject, "%lld", (long long)(inactive / MINE_SECOND));
    prose_add(&draft.title, "Keep idle copies for longer than %s",
              mine_format_duration(inactive).text);
    prose_add(&draft.advice,
              "A copy is dropped once nobody has asked for it for %s, however fresh it is. In "
              "nginx that is the inactive= of proxy_cache_path, which is 10m unless it is set. "
              "Raise it to %s, and let the cache's size decide what goes. No copy is served past "
              "its lifetime for that; check that the disk has room for max_size.",
              mine_format_duration(inactive).text, lines_duration(long_inactive(study)).text);
    if (lines_for(study, MINE_NGINX))
        lines_cache_path(study, study->inferred.cache_bytes);
    else if (lines_for(study, MINE_VARNISH))
        lines_add(study,
                  "# Varnish has no idle limit, but a short ttl with a long grace acts like one.\n"
                  "sub vcl_backend_response {\n    set beresp.grace = %s;\n}\n",
                  lines_duration(long_inactive(study)).text);
    return finding_add(study, &draft);
}
