/* Boils the learned part of a log down to page views. */
#include "session/visits.h"

#include "base/text.h"
#include "log/log_details.h"
#include "session/browsing.h"
#include "session/clients.h"
#include "session/containers.h"
#include "session/lists.h"

typedef struct {
    const mine_log *log;
    uint32_t end; /* The requests before this one are learned from. */
    mine_span span;
    mine_visits *visits;
    bool *crawls;      /* By client of the log: asked for robots.txt before `end`. */
    uint32_t *object;  /* By object of the log: its id in the visits. */
    uint32_t *session; /* By session of the log, likewise. */
    uint32_t *cursor;  /* By session of the visits: its next view, in a walk over the log. */
} collector;

static bool is_mined(const collector *from, uint32_t request)
{
    return from->log->flags[request] & MINE_IS_MINED && !from->crawls[from->log->client[request]];
}

static bool is_view(const collector *from, uint32_t request)
{
    return is_mined(from, request) && !(from->log->flags[request] & MINE_IS_EMBEDDED);
}

static int compare_debuts(const void *left, const void *right)
{
    const object_debut *a = left;
    const object_debut *b = right;
    return a->time != b->time ? (a->time > b->time) - (a->time < b->time)
                              : text_compare(a->name, b->name);
}

void debuts_sort(object_debut *debuts, size_t count)
{
    if (count > 1)
        qsort(debuts, count, sizeof *debuts, compare_debuts);
}

static bool number_objects(collector *from, mine_error *error)
{
    const mine_log *log = from->log;
    mine_visits *visits = from->visits;
    object_debut *debuts = NEW(object_debut, mine_strings_count(log->objects), error);
    if (!debuts)
        return false;
    uint32_t count = 0;
    for (uint32_t i = 0; i < from->end; i++) {
        const uint32_t object = log->object[i];
        if (is_mined(from, i) && from->object[object] == MINE_NONE) {
            from->object[object] = count;
            debuts[count++] =
                (object_debut){log->time[i], mine_strings_get(log->objects, object), object};
        }
    }
    debuts_sort(debuts, count);
    bool ok = (visits->first_seen = NEW(mine_time, count, error)) != NULL;
    for (uint32_t id = 0; ok && id < count; id++) {
        from->object[debuts[id].id] = id;
        visits->first_seen[id] = debuts[id].time;
        ok = mine_strings_add(visits->objects, debuts[id].name, error) != MINE_NONE;
    }
    free(debuts);
    return ok;
}

static void number_sessions(const collector *from)
{
    const mine_log *log = from->log;
    mine_visits *visits = from->visits;
    visits->first_time = INT64_MAX;
    visits->last_time = INT64_MIN;
    for (uint32_t i = 0; i < from->end; i++) {
        if (!is_mined(from, i))
            continue;
        visits->requests++;
        if (log->time[i] >= from->span.first && log->time[i] <= from->span.last) {
            visits->first_time = MIN(visits->first_time, log->time[i]);
            visits->last_time = log->time[i];
        }
        if (!is_view(from, i))
            continue;
        visits->view_count++;
        if (from->session[log->session[i]] == MINE_NONE)
            from->session[log->session[i]] = visits->session_count++;
    }
}

static bool measure_objects(const collector *from, mine_error *error)
{
    const mine_log *log = from->log;
    mine_visits *visits = from->visits;
    uint64_t *sizes = NEW(uint64_t, mine_strings_count(log->objects), error);
    visits->size = NEW(uint64_t, mine_strings_count(visits->objects), error);
    visits->request_count = NEW(uint32_t, mine_strings_count(visits->objects), error);
    const bool ok = sizes && visits->size && visits->request_count;
    if (ok)
        mine_log_object_sizes(log, from->end, sizes);
    for (uint32_t i = 0; ok && i < from->end; i++) {
        const uint32_t object = from->object[log->object[i]];
        if (is_mined(from, i) && visits->request_count[object]++ == 0)
            visits->size[object] = sizes[log->object[i]];
    }
    free(sizes);
    return ok;
}

static bool count_clients(const collector *from, mine_error *error)
{
    const mine_log *log = from->log;
    const uint32_t client_count = mine_strings_count(log->clients);
    uint64_t *hash = NEW(uint64_t, client_count, error);
    client_counter counter;
    const bool ok = client_counter_start(&counter, from->visits, error) && hash;
    for (uint32_t client = 0; ok && client < client_count; client++)
        hash[client] = text_hash(mine_strings_get(log->clients, client));
    for (uint32_t i = 0; ok && i < from->end; i++)
        if (is_mined(from, i))
            client_counter_add(&counter, from->object[log->object[i]], hash[log->client[i]]);
    client_counter_finish(&counter);
    free(hash);
    return ok;
}

static bool lay_out_sessions(const collector *from, mine_error *error)
{
    const mine_log *log = from->log;
    mine_visits *visits = from->visits;
    const size_t count = visits->session_count;
    uint32_t *user_of = new_ids(mine_strings_count(log->clients), error);
    visits->session_start = NEW(uint32_t, count + 1, error);
    visits->session_user = NEW(uint32_t, count, error);
    visits->session_number = NEW(uint32_t, count, error);
    visits->user_hash = NEW(uint64_t, count, error);
    visits->user_client = NEW(uint32_t, count, error);
    const bool ok = user_of && visits->session_start && visits->session_user &&
                    visits->session_number && visits->user_hash && visits->user_client;
    for (uint32_t i = 0; ok && i < from->end; i++) {
        if (!is_view(from, i))
            continue;
        const uint32_t client = log->client[i];
        if (user_of[client] == MINE_NONE) {
            visits->user_hash[visits->user_count] =
                text_hash(mine_strings_get(log->clients, client));
            visits->user_client[visits->user_count] = client;
            user_of[client] = visits->user_count++;
        }
        const uint32_t session = from->session[log->session[i]];
        visits->session_user[session] = user_of[client];
        visits->session_number[session] = log->session[i];
        visits->session_start[session + 1]++;
    }
    for (size_t session = 0; ok && session < count; session++)
        visits->session_start[session + 1] += visits->session_start[session];
    free(user_of);
    return ok;
}

/* The view that an embedded request belongs to, or MINE_NONE if that page is not mined. */
static uint32_t view_of_container(const collector *from, uint32_t request)
{
    const mine_log *log = from->log;
    const mine_visits *visits = from->visits;
    const uint32_t page = log->container[request];
    if (page == MINE_NONE || !is_view(from, page))
        return MINE_NONE;
    const uint32_t session = from->session[log->session[request]];
    uint32_t view = from->cursor[session];
    for (uint32_t steps = 0; view > visits->session_start[session] && steps < CONTAINER_REACH;
         steps++) {
        view--;
        if (visits->view_time[view] == log->time[page] &&
            visits->view_page[view] == from->object[log->object[page]])
            return view;
    }
    return MINE_NONE;
}

/* Places every view. Each embedded request moves its view's entry in `view_objects.start` on by
 * one, after storing the object there if the items exist: so one walk counts and the next fills. */
static void walk(const collector *from)
{
    const mine_log *log = from->log;
    mine_visits *visits = from->visits;
    mine_lists *objects = &visits->view_objects;
    const uint32_t *referring = visits->view_referrer ? log->details->referring_page : NULL;
    memcpy(from->cursor, visits->session_start, visits->session_count * sizeof *from->cursor);
    for (uint32_t i = 0; i < from->end; i++) {
        if (is_view(from, i)) {
            const uint32_t view = from->cursor[from->session[log->session[i]]]++;
            visits->view_page[view] = from->object[log->object[i]];
            visits->view_time[view] = log->time[i];
            if (referring)
                visits->view_referrer[view] =
                    referring[i] == MINE_NONE ? MINE_NONE : from->object[referring[i]];
            continue;
        }
        const uint32_t view = is_mined(from, i) ? view_of_container(from, i) : MINE_NONE;
        if (view == MINE_NONE)
            continue;
        if (objects->item)
            objects->item[objects->start[view + 1]] = from->object[log->object[i]];
        objects->start[view + 1]++;
    }
}

static bool drop_repeats(mine_lists *lists, uint32_t item_count, mine_error *error)
{
    uint32_t *last_list = new_ids(item_count, error);
    if (!last_list)
        return false;
    for (uint32_t list = 0, read = 0, kept = 0; list < lists->count; list++) {
        for (; read < lists->start[list + 1]; read++) {
            const uint32_t item = lists->item[read];
            if (last_list[item] != list)
                lists->item[kept++] = item;
            last_list[item] = list;
        }
        lists->start[list + 1] = kept;
    }
    free(last_list);
    return true;
}

static bool fill_views(collector *from, mine_error *error)
{
    mine_visits *visits = from->visits;
    mine_lists *objects = &visits->view_objects;
    from->cursor = NEW(uint32_t, visits->session_count, error);
    visits->view_page = NEW(uint32_t, visits->view_count, error);
    visits->view_time = NEW(mine_time, visits->view_count, error);
    objects->count = visits->view_count;
    objects->start = NEW(uint32_t, (size_t)objects->count + 1, error);
    if (!from->cursor || !visits->view_page || !visits->view_time || !objects->start ||
        (from->log->details->referring_page &&
         !(visits->view_referrer = new_ids(visits->view_count, error))))
        return false;
    walk(from);
    uint32_t total = 0;
    for (uint32_t view = 0; view < objects->count; view++) {
        const uint32_t length = objects->start[view + 1];
        objects->start[view + 1] = total;
        total += length;
    }
    objects->item = NEW(uint32_t, total, error);
    if (!objects->item)
        return false;
    walk(from);
    return drop_repeats(objects, mine_strings_count(visits->objects), error);
}

static bool collect(collector *from, mine_error *error)
{
    const mine_log *log = from->log;
    mine_visits *visits = from->visits;
    visits->synthetic = log->synthetic;
    visits->session_gap = log->session_gap;
    visits->session_duration = log->session_duration;
    visits->objects = mine_strings_new(error);
    for (uint32_t i = 0; i < from->end; i++)
        if (log->flags[i] & LOG_ASKS_ROBOTS)
            from->crawls[log->client[i]] = true;
    number_sessions(from);
    return visits->objects && number_objects(from, error) && measure_objects(from, error) &&
           count_clients(from, error) && lay_out_sessions(from, error) && fill_views(from, error);
}

mine_visits *visits_collect(const mine_log *log, uint32_t end, mine_span span, mine_error *error)
{
    if (!log->container) {
        mine_error_set(error, MINE_BAD_USAGE, "the log's sessions are not cut");
        return NULL;
    }
    collector from = {.log = log,
                      .end = end,
                      .span = span,
                      .visits = NEW(mine_visits, 1, error),
                      .crawls = NEW(bool, mine_strings_count(log->clients), error),
                      .object = new_ids(mine_strings_count(log->objects), error),
                      .session = new_ids(log->session_count, error)};
    if (!from.visits || !from.crawls || !from.object || !from.session || !collect(&from, error)) {
        mine_visits_free(from.visits);
        from.visits = NULL;
    }
    free(from.crawls);
    free(from.object);
    free(from.session);
    free(from.cursor);
    return from.visits;
}

void visits_settle_span(mine_visits *visits, mine_span span)
{
    if (visits->first_time > visits->last_time)
        visits->first_time = visits->last_time = span.first;
}

void visits_explain_none(uint64_t requests, bool cut, mine_error *error)
{
    mine_error_set(error, MINE_BAD_INPUT,
                   "nothing to mine: no page view among the %s requests%s (a view is a successful "
                   "GET of a page that is not dynamic; see --dynamic)",
                   mine_format_count(requests).text, cut ? " before --until" : "");
}

mine_visits *mine_visits_new(const mine_log *log, mine_cut until, mine_error *error)
{
    const uint32_t end = mine_log_before(log, until);
    const mine_span span = mine_log_span(log);
    mine_visits *visits = visits_collect(log, end, span, error);
    if (visits)
        visits_settle_span(visits, span);
    if (!visits || (visits->view_count > 0 && browsing_collect(visits, log, end, span, error)))
        return visits;
    if (visits->view_count == 0)
        visits_explain_none(end, end < log->count, error);
    mine_visits_free(visits);
    return NULL;
}

void mine_visits_free(mine_visits *visits)
{
    if (!visits)
        return;
    mine_strings_free(visits->objects);
    free(visits->size);
    free(visits->first_seen);
    free(visits->request_count);
    free(visits->user_hash);
    free(visits->user_client);
    free(visits->session_start);
    free(visits->session_user);
    free(visits->session_number);
    free(visits->view_page);
    free(visits->view_time);
    free(visits->view_referrer);
    mine_lists_clear(&visits->view_objects);
    mine_clients_clear(&visits->clients);
    browsing_free(visits->browsing);
    free(visits);
}
