#include "session/browsing.h"

#include "base/cluster.h"
#include "base/text.h"
#include "log/log_details.h"
#include "session/embedded.h"
#include "session/entries.h"
#include "session/lists.h"

typedef struct {
    const mine_log *log;
    uint32_t end;
    mine_span span;
    const mine_visits *visits;
    mine_browsing *browsing;
    uint32_t *object; /* By object of the log: its id in the visits. */
    bool *crawls;     /* By session of the log: it asked for robots.txt under a browser's name. */
    bool *by_person;  /* By view. */
    mine_error *error;
} gatherer;

/* Views to be counted, each with what followed it. */
typedef struct {
    id_array pages;
    list_builder followers;
} view_list;

mine_browsing *browsing_new(uint32_t count, mine_error *error)
{
    mine_browsing *browsing = NEW(mine_browsing, 1, error);
    if (!browsing || !(browsing->history = NEW(object_history, count, error))) {
        free(browsing);
        return NULL;
    }
    for (; browsing->count < count; browsing->count++)
        browsing->history[browsing->count] = NO_HISTORY;
    return browsing;
}

void browsing_free(mine_browsing *browsing)
{
    if (!browsing)
        return;
    for (size_t table = 0; table < BROWSING_TABLES; table++)
        mine_embedded_clear(&browsing->tables[table]);
    free(browsing->history);
    free(browsing->by_person);
    free(browsing->missing.items);
    free(browsing);
}

void history_join(object_history *history, const object_history *other)
{
    history->first_fetch = MIN(history->first_fetch, other->first_fetch);
    history->last_fetch = MAX(history->last_fetch, other->last_fetch);
    history->last_missing = MAX(history->last_missing, other->last_missing);
    history->was_referrer |= other->was_referrer;
}

bool request_is_missing(const mine_log *log, uint32_t request)
{
    const uint32_t status = mine_log_status(log, request);
    return (status == 404 || status == 410) && mine_log_method(log, request) == MINE_METHOD_GET;
}

static bool names_a_crawler(const mine_log *log, uint32_t request)
{
    const log_signs *signs = &log->details->signs;
    return request < signs->crawler.count && signs->crawler.items[request];
}

static bool is_by_person(const gatherer *from, uint32_t request)
{
    return !names_a_crawler(from->log, request) && !from->crawls[from->log->session[request]];
}

static void index_log(const gatherer *from)
{
    const mine_log *log = from->log;
    for (uint32_t id = 0; id < mine_strings_count(log->objects); id++)
        from->object[id] =
            mine_strings_find(from->visits->objects, mine_strings_get(log->objects, id));
    for (uint32_t i = 0; i < from->end; i++)
        if (log->details->traits.items[log->object[i]].robots && !names_a_crawler(log, i))
            from->crawls[log->session[i]] = true;
}

/* A session's views are in the log's order, so one walk finds the request of each. */
static bool judge_views(const gatherer *from)
{
    const mine_log *log = from->log;
    const mine_visits *visits = from->visits;
    uint32_t *next = NEW(uint32_t, log->session_count, from->error);
    uint32_t *left = NEW(uint32_t, log->session_count, from->error);
    const bool ok = next && left;
    for (uint32_t s = 0; ok && s < visits->session_count; s++) {
        next[visits->session_number[s]] = visits->session_start[s];
        left[visits->session_number[s]] = visits->session_start[s + 1] - visits->session_start[s];
    }
    for (uint32_t i = 0; ok && i < from->end; i++) {
        const uint32_t session = log->session[i];
        if ((log->flags[i] & (MINE_IS_MINED | MINE_IS_EMBEDDED)) == MINE_IS_MINED &&
            left[session] && visits->view_page[next[session]] == from->object[log->object[i]]) {
            from->by_person[next[session]++] = is_by_person(from, i);
            left[session]--;
        }
    }
    free(next);
    free(left);
    return ok;
}

static bool add_view(view_list *views, uint32_t page, const uint32_t *followers, uint32_t count,
                     mine_error *error)
{
    for (uint32_t i = 0; i < count; i++)
        if (!list_add(&views->followers, followers[i], 0, error))
            return false;
    return ARRAY_PUSH(&views->pages, page, error) &&
           list_close(&views->followers, LIST_AS_ADDED, error);
}

static bool list_entries(const gatherer *from, view_list *views)
{
    const mine_log *log = from->log;
    entry_files files;
    id_array own = {0};
    bool ok = entries_find(log, from->end, &files, from->error);
    for (size_t i = 0; ok && i < files.count;) {
        const uint32_t request = files.items[i].page;
        own.count = 0;
        for (const size_t end = entry_end(&files, i); ok && i < end; i++) {
            const uint32_t object = from->object[files.items[i].object];
            if (object != MINE_NONE && !files.items[i].later_page)
                ok = ARRAY_PUSH(&own, object, from->error);
        }
        const uint32_t page = entry_page_in(from->visits->objects,
                                            mine_strings_get(log->objects, log->object[request]));
        if (ok && own.count && page != MINE_NONE && is_by_person(from, request))
            ok = add_view(views, page, own.items, (uint32_t)own.count, from->error);
    }
    free(own.items);
    free(files.items);
    return ok;
}

static bool list_objects(const gatherer *from, view_list *views)
{
    const mine_visits *visits = from->visits;
    for (uint32_t view = 0; view < visits->view_count; view++)
        if (from->by_person[view] &&
            !add_view(views, visits->view_page[view], list_items(&visits->view_objects, view),
                      list_length(&visits->view_objects, view), from->error))
            return false;
    return true;
}

static bool list_clicks(const gatherer *from, view_list *views)
{
    const mine_visits *visits = from->visits;
    for (uint32_t session = 0; session < visits->session_count; session++) {
        const uint32_t *next = NULL;
        for (uint32_t view = visits->session_start[session + 1];
             view-- > visits->session_start[session];) {
            if (!from->by_person[view])
                continue;
            if (!add_view(views, visits->view_page[view], next, next != NULL, from->error))
                return false;
            next = &visits->view_page[view];
        }
    }
    return true;
}

static bool count_table(const gatherer *from, browsing_table table,
                        bool (*list)(const gatherer *from, view_list *views))
{
    view_list views = {.followers.unweighted = true};
    mine_visits listed = {.objects = from->visits->objects, .cluster = from->visits->cluster};
    bool ok = list(from, &views);
    listed.view_page = views.pages.items;
    listed.view_count = (uint32_t)views.pages.count;
    ok = lists_finish(&views.followers, ok, &listed.view_objects, from->error) &&
         embedded_count(&from->browsing->tables[table], &listed, 1, 0, from->error);
    mine_lists_clear(&listed.view_objects);
    free(views.pages.items);
    return ok;
}

static bool gather_histories(const gatherer *from)
{
    const mine_log *log = from->log;
    mine_browsing *browsing = from->browsing;
    bool *listed = NEW(bool, mine_strings_count(log->objects), from->error);
    bool ok = listed != NULL;
    for (uint32_t i = from->end; ok && i-- > 0;) {
        const bool stray = log->time[i] < from->span.first || log->time[i] > from->span.last;
        const uint32_t object = from->object[log->object[i]];
        if (log->flags[i] & MINE_IS_SERVED && object != MINE_NONE && !stray &&
            is_by_person(from, i)) {
            history_join(&browsing->history[object],
                         &(object_history){log->time[i], log->time[i], NEVER, 0});
        } else if (request_is_missing(log, i) && !listed[log->object[i]]) {
            listed[log->object[i]] = true;
            const missing_object missing = {
                text_hash(mine_strings_get(log->objects, log->object[i])),
                MIN(log->time[i], from->span.last)};
            ok = ARRAY_PUSH(&browsing->missing, missing, from->error);
        }
    }
    free(listed);
    const mine_time cut = from->end < log->count ? log->time[from->end] : INT64_MAX;
    for (uint32_t id = 0; id < browsing->count; id++)
        browsing->history[id].was_referrer =
            signs_first_named(&log->details->signs, mine_strings_get(from->visits->objects, id)) <
            cut;
    return ok;
}

static bool share_histories(mine_browsing *browsing, const mine_cluster *cluster, mine_error *error)
{
    const mine_text histories = {(const char *)browsing->history,
                                 browsing->count * sizeof *browsing->history};
    const mine_text own_missing = {(const char *)browsing->missing.items,
                                   browsing->missing.count * sizeof(missing_object)};
    byte_array heard = {0};
    byte_array missing = {0};
    bool ok = true;
    for (uint32_t root = 0; ok && root < cluster->size; root++) {
        heard.count = 0;
        ok = cluster_tell(cluster, root, histories, &heard, error) &&
             cluster_tell(cluster, root, own_missing, &missing, error);
        for (uint32_t id = 0; ok && id < browsing->count; id++)
            history_join(&browsing->history[id], (const object_history *)heard.items + id);
    }
    free(heard.items);
    free(browsing->missing.items);
    browsing->missing.items = (missing_object *)missing.items;
    browsing->missing.count = browsing->missing.capacity = missing.count / sizeof(missing_object);
    return ok;
}

bool browsing_collect(mine_visits *visits, const mine_log *log, uint32_t end, mine_span span,
                      mine_error *error)
{
    visits->browsing = browsing_new(mine_strings_count(visits->objects), error);
    const gatherer from = {.log = log,
                           .end = end,
                           .span = span,
                           .visits = visits,
                           .browsing = visits->browsing,
                           .object = NEW(uint32_t, mine_strings_count(log->objects), error),
                           .crawls = NEW(bool, log->session_count, error),
                           .by_person = NEW(bool, visits->view_count, error),
                           .error = error};
    bool ok = from.browsing && from.object && from.crawls && from.by_person;
    if (ok)
        index_log(&from);
    ok = ok && judge_views(&from) && count_table(&from, BROWSING_ENTRIES, list_entries) &&
         count_table(&from, BROWSING_OBJECTS, list_objects) &&
         count_table(&from, BROWSING_CLICKS, list_clicks) && gather_histories(&from) &&
         (mine_cluster_size(visits->cluster) == 1 ||
          share_histories(from.browsing, visits->cluster, error));
    free(from.object);
    free(from.crawls);
    if (from.browsing)
        from.browsing->by_person = from.by_person;
    else
        free(from.by_person);
    return ok;
}
