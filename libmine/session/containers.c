#include "session/containers.h"

#include "base/text.h"
#include "log/log_details.h"

/* Where a page lies or a referrer points, as hashes. Queries are ignored, since options may have
 * rewritten a URL's. */
typedef struct {
    uint32_t host, path;
} address;

typedef struct {
    address target;
    bool has_host;
    bool vague; /* A style sheet or a bare origin: it does not rule out the current page. */
} referrer;

typedef struct {
    uint32_t page;       /* The request of the latest page, or MINE_NONE. */
    uint32_t burst_last; /* The latest request that loaded a part of it. */
} session_state;

/* While marking, the `container` of a page is its session's previous page. */
typedef struct {
    mine_log *log;
    mine_time burst;
    address *objects;    /* NULL if the log has no referrers. */
    referrer *referrers; /* By id in the log's referrers. */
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
        marks->referrers[id] = (referrer){address_of(url.host, url.path), url.host.length > 0,
                                          url.target.length <= 1 || type == MINE_TYPE_STYLE ||
                                              type == MINE_TYPE_SCRIPT};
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

/* Returns whether the request is for an embedded object, and finds its container if so. */
static bool judge(const marker *marks, const session_state *session, uint32_t request,
                  uint32_t *container)
{
    const mine_log *log = marks->log;
    const mine_type type = log->details->traits.items[log->object[request]].type;
    if (type == MINE_TYPE_DOCUMENT)
        return false;
    if (type == MINE_TYPE_UNKNOWN) {
        /* Nobody clicks within a second of asking for the page. */
        if (session->page == MINE_NONE ||
            log->time[request] - log->time[session->page] >= MINE_SECOND)
            return false;
        *container = referring_page(marks, request, session->page);
        return *container == session->page && log->object[request] != log->object[session->page];
    }
    *container = referring_page(marks, request, session->page);
    if (type == MINE_TYPE_MEDIA)
        return *container != MINE_NONE;

    const referrer *from = referrer_of(marks, request);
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
        *session = (session_state){request, request};
    }
}

bool containers_mark(mine_log *log, mine_time burst, bool given, mine_error *error)
{
    marker marks = {.log = log, .burst = burst};
    session_state *sessions = NEW(session_state, log->session_count, error);
    log->container = NEW(uint32_t, log->count, error);
    const bool ok = sessions && log->container && index_addresses(&marks, error);
    if (ok) {
        for (uint32_t session = 0; session < log->session_count; session++)
            sessions[session].page = MINE_NONE;
        for (uint32_t i = 0; i < log->count; i++)
            mark_request(&marks, &sessions[log->session[i]], i, given);
        for (uint32_t i = 0; i < log->count; i++)
            if (!(log->flags[i] & MINE_IS_EMBEDDED))
                log->container[i] = MINE_NONE;
    }
    free(sessions);
    free(marks.objects);
    free(marks.referrers);
    return ok;
}
