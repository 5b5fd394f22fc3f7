#include "session/containers.h"

#include "base/text.h"
#include "log/log_details.h"
#include "session/kinds.h"

/* After a longer pause, a request may well be a click. */
#define LOADING_PAUSE (2 * MINE_SECOND)
/* Later than this, a page's own path with a query may well be its second part. */
#define SCRIPT_START (5 * MINE_SECOND)

/* Where a page lies or a referrer points, as hashes. Queries are ignored, since options may have
 * rewritten a URL's. */
typedef struct {
    uint32_t host, path;
} address;

typedef struct {
    address target;
    bool has_host;
    bool sheet; /* A style sheet or a script. */
    bool vague; /* That or a bare origin: it does not rule out the current page. */
} referrer;

typedef struct {
    uint32_t page;       /* The request of the latest page, or MINE_NONE. */
    uint32_t burst_last; /* The latest request that loaded a part of it. */
    uint32_t latest;     /* The latest request that was served, or MINE_NONE. */
} session_state;

/* While marking, the `container` of a page is its session's previous page. */
typedef struct {
    mine_log *log;
    mine_time burst;
    address *objects;    /* NULL if the log has no referrers. */
    referrer *referrers; /* By id in the log's referrers. */
    kind_evidence evidence;
    id_map sheet_paths; /* The paths of the style sheets and scripts that are referrers. */
    id_map sheets;      /* From a session and such a path to the latest request for it. */
} marker;

static address address_of(mine_text host, mine_text path)
{
    const size_t bracket = text_starts(host, "[") ? text_find(host, ']') : 0;
    host = text_head(host, bracket + text_find(text_from(host, bracket), ':'));
    char lower[256];
    host = text_head(host, sizeof lower);
    for (size_t i = 0; i < host.length; i++)
        lower[i] = to_lower(host.data[i]);
    return (address){(uint32_t)text_hash((mine_text){lower, host.length}),
                     (uint32_t)text_hash(path.length ? path : TEXT("/"))};
}

static bool index_addresses(marker *marks, mine_error *error)
{
    const mine_strings *objects = marks->log->objects;
    const mine_strings *referrers = marks->log->details->referrer.strings;
    if (!referrers)
        return true;
    marks->objects = NEW(address, mine_strings_count(objects), error);
    marks->referrers = NEW(referrer, mine_strings_count(referrers), error);
    if (!marks->objects || !marks->referrers)
        return false;
    for (uint32_t id = 0; id < mine_strings_count(objects); id++) {
        const mine_name name = mine_name_split(mine_strings_get(objects, id));
        marks->objects[id] = address_of(name.host, mine_url_split(name.url).path);
    }
    for (uint32_t id = 0; id < mine_strings_count(referrers); id++) {
        const mine_text text = mine_strings_get(referrers, id);
        const mine_url url = mine_url_split(text);
        const mine_type type = mine_url_type(text);
        const bool sheet = type == MINE_TYPE_STYLE || type == MINE_TYPE_SCRIPT;
        marks->referrers[id] = (referrer){address_of(url.host, url.path), url.host.length > 0,
                                          sheet, sheet || url.target.length <= 1};
        if (sheet && id_map_add(&marks->sheet_paths, marks->referrers[id].target.path, 0, error) ==
                         MINE_NONE)
            return false;
    }
    return true;
}

static const referrer *referrer_of(const marker *marks, uint32_t request)
{
    const uint32_t id = marks->referrers ? marks->log->details->referrer.id[request] : 0;
    return id ? &marks->referrers[id - 1] : NULL;
}

/* The latest page of the session that the request's referrer names. Servers log their own name
 * where a referrer has an alias, so the request's host will do if the referrer's is not found. */
static uint32_t referring_page(const marker *marks, uint32_t request, uint32_t page)
{
    const mine_log *log = marks->log;
    const referrer *from = referrer_of(marks, request);
    if (!from)
        return MINE_NONE;
    const uint32_t own_host = marks->objects[log->object[request]].host;
    const uint32_t host = from->has_host ? from->target.host : own_host;
    uint32_t second_best = MINE_NONE;
    for (uint32_t steps = 0; page != MINE_NONE && steps < CONTAINER_REACH; steps++) {
        const address candidate = marks->objects[log->object[page]];
        if (candidate.path == from->target.path) {
            if (candidate.host == host)
                return page;
            if (second_best == MINE_NONE && (candidate.host == own_host || !from->has_host))
                second_best = page;
        }
        page = log->container[page];
    }
    return second_best;
}

/* The page that brought in the style sheet which the referrer names. A browser keeps a sheet, so
 * one that an earlier page loaded long ago is at work for the current page. */
static uint32_t page_of_sheet(const marker *marks, const session_state *session, uint32_t request)
{
    const mine_log *log = marks->log;
    const uint32_t sheet = id_map_find(
        &marks->sheets, pair_key(log->session[request], referrer_of(marks, request)->target.path));
    const bool loaded =
        sheet != MINE_NONE && (log->container[sheet] == session->page ||
                               log->time[request] - log->time[sheet] <= marks->burst);
    return loaded ? log->container[sheet] : MINE_NONE;
}

static bool remember_sheet(marker *marks, uint32_t request, mine_error *error)
{
    const mine_log *log = marks->log;
    const mine_type type = log->details->traits.items[log->object[request]].type;
    if (marks->sheet_paths.count == 0 || (type != MINE_TYPE_STYLE && type != MINE_TYPE_SCRIPT) ||
        !(log->flags[request] & MINE_IS_EMBEDDED))
        return true;
    const uint32_t path = marks->objects[log->object[request]].path;
    if (id_map_find(&marks->sheet_paths, path) == MINE_NONE)
        return true;
    const uint64_t key = pair_key(log->session[request], path);
    id_map_remove(&marks->sheets, key);
    return id_map_add(&marks->sheets, key, request, error) != MINE_NONE;
}

/* The page itself may be missing from the log, if a cache served it. Its burst still shows, as
 * requests that share a referrer. */
static bool follows_a_sibling(const marker *marks, const session_state *session, uint32_t request)
{
    const mine_log *log = marks->log;
    const uint32_t *referrers = log->details->referrer.id;
    const uint32_t sibling = session->latest;
    return sibling != MINE_NONE && referrers[sibling] == referrers[request] &&
           log->flags[sibling] & MINE_IS_EMBEDDED &&
           log->time[request] - log->time[sibling] <= LOADING_PAUSE;
}

/* `page` is the one that the referrer names, if any. */
static arrival arrival_of(const marker *marks, const session_state *session, uint32_t request,
                          uint32_t page)
{
    const mine_log *log = marks->log;
    const referrer *from = referrer_of(marks, request);
    if (!from)
        return ARRIVES_UNREFERRED;
    if (page == MINE_NONE || page != session->page)
        return from->sheet || follows_a_sibling(marks, session, request) ? ARRIVES_IN_BURST
                                                                         : ARRIVES_APART;
    const uint32_t object = log->object[request];
    if (object == log->object[page] ||
        log->time[request] - log->time[session->burst_last] > LOADING_PAUSE)
        return ARRIVES_APART;
    /* Nobody clicks within a second. And a page's script may ask its own path for more. */
    const url_traits traits = log->details->traits.items[object];
    const mine_time age = log->time[request] - log->time[page];
    const bool at_once = traits.type == MINE_TYPE_UNKNOWN && age < MINE_SECOND;
    const bool own_path =
        traits.has_query && marks->objects[object].path == from->target.path && age <= SCRIPT_START;
    return at_once || own_path ? ARRIVES_AT_ONCE : ARRIVES_IN_BURST;
}

/* Returns whether the request is for an embedded object, and finds its container if so. */
static bool judge(const marker *marks, const session_state *session, uint32_t request,
                  uint32_t *container)
{
    const mine_log *log = marks->log;
    const mine_type type = log->details->traits.items[log->object[request]].type;
    const mine_content content = kinds_content(&marks->evidence, request);
    if (content == MINE_CONTENT_PAGE)
        return false;
    *container = referring_page(marks, request, session->page);
    if (type == MINE_TYPE_MEDIA)
        return *container != MINE_NONE;
    if ((type == MINE_TYPE_DOCUMENT || type == MINE_TYPE_UNKNOWN) &&
        content != MINE_CONTENT_SUBRESOURCE &&
        !kinds_judge(&marks->evidence, request, arrival_of(marks, session, request, *container)))
        return false;

    const referrer *from = referrer_of(marks, request);
    if (*container == MINE_NONE && from && from->sheet)
        *container = page_of_sheet(marks, session, request);
    if (*container == MINE_NONE && (!from || from->vague) && session->page != MINE_NONE &&
        log->time[request] - log->time[session->burst_last] <= marks->burst)
        *container = session->page;
    return true;
}

static void mark_request(const marker *marks, session_state *session, uint32_t request, bool given)
{
    mine_log *log = marks->log;
    uint32_t container = MINE_NONE;
    const bool embedded =
        given ? log->flags[request] & MINE_IS_EMBEDDED : judge(marks, session, request, &container);
    if (log->flags[request] & MINE_IS_SERVED)
        session->latest = request;
    if (embedded) {
        log->flags[request] |= MINE_IS_EMBEDDED;
        log->container[request] = given ? referring_page(marks, request, session->page) : container;
        if (log->container[request] == session->page)
            session->burst_last = request;
        return;
    }
    log->flags[request] &= (uint8_t)~MINE_IS_EMBEDDED;
    if (log->flags[request] & MINE_IS_SERVED) {
        log->container[request] = session->page;
        *session = (session_state){request, request, request};
    }
}

bool containers_mark(mine_log *log, mine_time burst, bool given, mine_error *error)
{
    marker marks = {.log = log, .burst = burst};
    session_state *sessions = NEW(session_state, log->session_count, error);
    log->container = NEW(uint32_t, log->count, error);
    bool ok = sessions && log->container && index_addresses(&marks, error) &&
              (given || kinds_init(&marks.evidence, log, error));
    for (uint32_t session = 0; ok && session < log->session_count; session++)
        sessions[session].page = sessions[session].latest = MINE_NONE;
    for (uint32_t i = 0; ok && i < log->count; i++) {
        mark_request(&marks, &sessions[log->session[i]], i, given);
        ok = remember_sheet(&marks, i, error);
    }
    for (uint32_t i = 0; ok && i < log->count; i++)
        if (!(log->flags[i] & MINE_IS_EMBEDDED))
            log->container[i] = MINE_NONE;
    kinds_clear(&marks.evidence);
    id_map_clear(&marks.sheet_paths);
    id_map_clear(&marks.sheets);
    free(sessions);
    free(marks.objects);
    free(marks.referrers);
    return ok;
}
