/* A referrer is matched by its path alone, among the session's latest views: servers log their own
 * name where it has an alias, and options may have rewritten a query. */
#include "session/referrers.h"

#include "base/text.h"
#include "log/log_details.h"
#include "session/visits.h"

#define REACH 16

static uint32_t path_hash(mine_text url)
{
    const mine_text path = mine_url_split(url).path;
    return (uint32_t)text_hash(path.length ? path : TEXT("/"));
}

typedef struct {
    uint32_t object, path;
    uint32_t previous; /* The session's view before this one, or MINE_NONE. */
} past_view;

static uint32_t find_page(const past_view *views, uint32_t view, mine_text referrer)
{
    const uint32_t path = path_hash(referrer);
    for (uint32_t steps = 0; view != MINE_NONE && steps < REACH; steps++) {
        if (views[view].path == path)
            return views[view].object;
        view = views[view].previous;
    }
    return MINE_NONE;
}

bool referrers_resolve(mine_log *log, mine_error *error)
{
    struct mine_log_details *details = log->details;
    if (!details->referrer.strings)
        return true;
    ARRAY(past_view) views = {0};
    uint32_t *latest = new_ids(log->session_count, error);
    details->referring_page = new_ids(log->count, error);
    bool ok = latest && details->referring_page && ARRAY_RESERVE(&views, 1, error);
    for (uint32_t i = 0; ok && i < log->count; i++) {
        if (!log_is_view(log, i))
            continue;
        const mine_text referrer = text_column_get(&details->referrer, i);
        const mine_name name = mine_name_split(mine_strings_get(log->objects, log->object[i]));
        const past_view view = {log->object[i], path_hash(name.url), latest[log->session[i]]};
        if (referrer.length)
            details->referring_page[i] = find_page(views.items, view.previous, referrer);
        latest[log->session[i]] = (uint32_t)views.count;
        ok = ARRAY_PUSH(&views, view, error);
    }
    free(views.items);
    free(latest);
    return ok;
}
