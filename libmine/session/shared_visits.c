/* Visits whose users are spread over the ranks of a cluster. The ranks agree on where to cut the
 * log and on the ids of the objects, exactly as one process would have chosen them. */
#include "base/cluster.h"
#include "base/text.h"
#include "log/log_details.h"
#include "session/browsing.h"
#include "session/clients.h"
#include "session/visits.h"

/* No log's times reach this far from the epoch. */
#define TIME_REACH (INT64_C(1) << 61)

static uint32_t requests_before(const mine_log *log, mine_time time)
{
    return mine_log_before(log, (mine_cut){.kind = MINE_CUT_TIME, .time = time});
}

static bool count_everywhere(const mine_log *log, uint32_t first, uint32_t end, uint8_t flag,
                             const mine_cluster *cluster, double *total, mine_error *error)
{
    uint32_t count = 0;
    for (uint32_t i = first; i < end; i++)
        count += (log->flags[i] & flag) != 0;
    *total = count;
    return mine_cluster_sum(cluster, total, 1, error);
}

/* Turns a share into the time of the request at which mine_log_before would cut the whole log. */
static bool agree_on_cut(const mine_log *log, mine_cut *cut, const mine_cluster *cluster,
                         mine_error *error)
{
    static const uint8_t counted[] = {MINE_IS_REPLAYED, LOG_WANTED, MINE_IS_MINED};
    uint8_t flag = 0;
    double total = 0;
    for (size_t kind = 0; total == 0 && kind < COUNT_OF(counted); kind++) {
        flag = counted[kind];
        if (!count_everywhere(log, 0, log->count, flag, cluster, &total, error))
            return false;
    }
    /* The latest time before which at most this many counted requests lie, by bisection. */
    double to_pass = (double)mine_share_of(cut->share, (uint64_t)total);
    mine_time low = -TIME_REACH;
    for (mine_time high = TIME_REACH; high - low > 1;) {
        const mine_time middle = low + (high - low) / 2;
        double between = 0;
        if (!count_everywhere(log, requests_before(log, low), requests_before(log, middle), flag,
                              cluster, &between, error))
            return false;
        if (between <= to_pass) {
            low = middle;
            to_pass -= between;
        } else {
            high = middle;
        }
    }
    *cut = (mine_cut){.kind = MINE_CUT_TIME, .time = low};
    return true;
}

/* What ranks tell each other of an object. Its name follows. */
typedef struct {
    mine_time first_time;
    uint64_t size, requests, name_length;
} object_report;

typedef struct {
    mine_strings *names;
    ARRAY(object_report) reports; /* By id in `names`. */
} object_census;

static bool write_reports(const mine_visits *visits, byte_array *bytes, mine_error *error)
{
    for (uint32_t object = 0; object < mine_strings_count(visits->objects); object++) {
        const mine_text name = mine_strings_get(visits->objects, object);
        const object_report report = {visits->first_seen[object], visits->size[object],
                                      visits->request_count[object], name.length};
        if (!bytes_append(bytes, (mine_text){(const char *)&report, sizeof report}, error) ||
            !bytes_append(bytes, name, error))
            return false;
    }
    return true;
}

static bool read_reports(object_census *census, mine_text bytes, mine_error *error)
{
    while (bytes.length > 0) {
        object_report report;
        memcpy(&report, bytes.data, sizeof report);
        const mine_text name = text_head(text_from(bytes, sizeof report), report.name_length);
        bytes = text_from(bytes, sizeof report + name.length);
        const uint32_t id = mine_strings_add(census->names, name, error);
        if (id == MINE_NONE)
            return false;
        if (id >= census->reports.count) {
            if (!ARRAY_PUSH(&census->reports, report, error))
                return false;
            continue;
        }
        object_report *known = &census->reports.items[id];
        known->first_time = MIN(known->first_time, report.first_time);
        known->size = MAX(known->size, report.size);
        known->requests += report.requests;
    }
    return true;
}

static bool take_census(object_census *census, const mine_visits *visits, mine_error *error)
{
    byte_array own = {0};
    byte_array heard = {0};
    bool ok = (census->names = mine_strings_new(error)) && write_reports(visits, &own, error);
    for (uint32_t root = 0; ok && root < visits->cluster->size; root++) {
        heard.count = 0;
        ok =
            cluster_tell(visits->cluster, root, (mine_text){own.items, own.count}, &heard, error) &&
            read_reports(census, (mine_text){heard.items, heard.count}, error);
    }
    free(own.items);
    free(heard.items);
    return ok;
}

/* Fills the visits' arrays by object, and `objects`, with everybody's objects. */
static bool list_objects(mine_visits *visits, mine_strings *objects, const object_census *census,
                         mine_error *error)
{
    const uint32_t count = (uint32_t)census->reports.count;
    object_debut *debuts = NEW(object_debut, count, error);
    bool ok = debuts && RESIZE(visits->size, count, error) &&
              RESIZE(visits->request_count, count, error) &&
              RESIZE(visits->first_seen, count, error);
    for (uint32_t id = 0; ok && id < count; id++)
        debuts[id] = (object_debut){census->reports.items[id].first_time,
                                    mine_strings_get(census->names, id), id};
    if (ok)
        debuts_sort(debuts, count);
    for (uint32_t object = 0; ok && object < count; object++) {
        const object_report *report = &census->reports.items[debuts[object].id];
        visits->first_seen[object] = report->first_time;
        visits->size[object] = report->size;
        visits->request_count[object] = (uint32_t)MIN(report->requests, UINT32_MAX);
        ok = mine_strings_add(objects, debuts[object].name, error) != MINE_NONE;
    }
    free(debuts);
    return ok;
}

static bool share_objects(mine_visits *visits, mine_error *error)
{
    const uint32_t own_count = mine_strings_count(visits->objects);
    object_census census = {0};
    mine_strings *objects = mine_strings_new(error);
    uint32_t *shared_id = NEW(uint32_t, own_count, error);
    bool ok = objects && shared_id && take_census(&census, visits, error) &&
              list_objects(visits, objects, &census, error);
    if (ok) {
        for (uint32_t own = 0; own < own_count; own++)
            shared_id[own] = mine_strings_find(objects, mine_strings_get(visits->objects, own));
        for (uint32_t view = 0; view < visits->view_count; view++)
            visits->view_page[view] = shared_id[visits->view_page[view]];
        for (uint32_t view = 0; visits->view_referrer && view < visits->view_count; view++)
            if (visits->view_referrer[view] != MINE_NONE)
                visits->view_referrer[view] = shared_id[visits->view_referrer[view]];
        for (uint32_t i = 0; i < visits->view_objects.start[visits->view_count]; i++)
            visits->view_objects.item[i] = shared_id[visits->view_objects.item[i]];
        ok = clients_share(&visits->clients, mine_strings_count(objects), shared_id,
                           visits->cluster, error);
    }
    mine_strings_free(ok ? visits->objects : objects);
    visits->objects = ok ? objects : visits->objects;
    mine_strings_free(census.names);
    free(census.reports.items);
    free(shared_id);
    return ok;
}

typedef struct {
    mine_time first_time, last_time;
    uint64_t mined, views, before_cut, requests, synthetic;
} rank_facts;

static bool share_facts(mine_visits *visits, const mine_log *log, uint32_t end, mine_error *error)
{
    rank_facts all = {.first_time = INT64_MAX, .last_time = INT64_MIN};
    for (uint32_t root = 0; root < visits->cluster->size; root++) {
        rank_facts one = {
            visits->first_time, visits->last_time, visits->requests, visits->view_count, end,
            log->count,         visits->synthetic};
        if (!mine_cluster_broadcast(visits->cluster, root, &one, sizeof one, error))
            return false;
        all.first_time = MIN(all.first_time, one.first_time);
        all.last_time = MAX(all.last_time, one.last_time);
        all.mined += one.mined;
        all.views += one.views;
        all.before_cut += one.before_cut;
        all.requests += one.requests;
        all.synthetic += one.synthetic;
    }
    visits->first_time = all.first_time;
    visits->last_time = all.last_time;
    visits->requests = all.mined;
    visits->synthetic = all.synthetic > 0;
    if (all.views == 0)
        visits_explain_none(all.before_cut, all.before_cut < all.requests, error);
    return all.views > 0;
}

mine_visits *mine_visits_share(const mine_log *log, mine_cut until, const mine_cluster *cluster,
                               mine_error *error)
{
    if (mine_cluster_size(cluster) == 1)
        return mine_visits_new(log, until, error);
    if (until.kind == MINE_CUT_SHARE && !agree_on_cut(log, &until, cluster, error))
        return NULL;
    const uint32_t end = mine_log_before(log, until);
    mine_span span;
    mine_visits *visits =
        span_share(log, cluster, &span, error) ? visits_collect(log, end, span, error) : NULL;
    if (!visits)
        return NULL;
    visits->cluster = cluster;
    if (share_facts(visits, log, end, error) && share_objects(visits, error) &&
        browsing_collect(visits, log, end, span, error)) {
        visits_settle_span(visits, span);
        return visits;
    }
    mine_visits_free(visits);
    return NULL;
}
