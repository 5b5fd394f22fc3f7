/* Hosts that serve the same files. Each URL is compared across the hosts that have it; hosts that
 * mostly agree form a family, whose keys are merged in the groups where all its members agree. */
#include "advice/lines.h"
#include "advice/merge.h"
#include "base/map.h"
#include "base/text.h"
#include "log/format/values.h"

/* Only the busiest hosts are weighed. */
#define HOST_LIMIT 64
#define NO_HOST UINT8_MAX
#define FEWEST_URLS 2
/* An object is compared with so many others of its URL. */
#define MOST_PEERS 4

typedef struct {
    uint64_t first, last; /* The sizes of its whole replies; 0 for none. */
    uint32_t requests;
    uint32_t peer; /* The object before it that has its URL, or MINE_NONE. */
    bool redirects;
} served_object;

typedef struct {
    double compared, agreed;
} agreement;

typedef struct host_table {
    mine_strings *names;
    uint32_t count;
    uint32_t id[HOST_LIMIT];      /* By rank: in `names`. */
    uint8_t *rank;                /* By object, or NO_HOST. */
    uint8_t family[HOST_LIMIT];   /* By rank: that of its busiest member. */
    group_set shared[HOST_LIMIT]; /* By family. */
} host_table;

typedef struct {
    agreement pairs[HOST_LIMIT][HOST_LIMIT];
    /* By family and group: counting URLs, and counting their requests. */
    agreement urls[HOST_LIMIT][GROUP_LIMIT], requests[HOST_LIMIT][GROUP_LIMIT];
} host_evidence;

static bool is_host_name(mine_text host)
{
    for (size_t i = 0; i < host.length; i++)
        if (!is_letter(host.data[i]) && !is_digit(host.data[i]) && !strchr("-._:[]", host.data[i]))
            return false;
    return host.length > 0 && host.length < 256;
}

static void rank_hosts(host_table *hosts, uint64_t *requests, uint8_t *ranks)
{
    const uint32_t count = mine_strings_count(hosts->names);
    for (uint32_t id = 0; id < count; id++) {
        ranks[id] = NO_HOST;
        requests[id] *= is_host_name(mine_strings_get(hosts->names, id));
    }
    for (; hosts->count < HOST_LIMIT; hosts->count++) {
        uint32_t busiest = 0;
        for (uint32_t id = 1; id < count; id++)
            busiest = requests[id] > requests[busiest] ? id : busiest;
        if (requests[busiest] == 0)
            return;
        requests[busiest] = 0;
        ranks[busiest] = hosts->family[hosts->count] = (uint8_t)hosts->count;
        hosts->id[hosts->count] = busiest;
    }
}

static bool list_hosts(host_table *hosts, const log_survey *survey, mine_error *error)
{
    uint32_t *ids = NEW(uint32_t, survey->object_count, error);
    bool ok = ids && (hosts->names = mine_strings_new(error)) &&
              (hosts->rank = NEW(uint8_t, survey->object_count, error));
    for (uint32_t object = 0; ok && object < survey->object_count; object++)
        ok = (ids[object] = mine_strings_add(hosts->names, survey_url(survey, object).host,
                                             error)) != MINE_NONE;
    uint64_t *requests = ok ? NEW(uint64_t, mine_strings_count(hosts->names), error) : NULL;
    uint8_t *ranks = requests ? NEW(uint8_t, mine_strings_count(hosts->names), error) : NULL;
    if ((ok = ranks != NULL)) {
        for (uint32_t i = 0; i < survey->log->count; i++)
            requests[ids[survey->log->object[i]]]++;
        rank_hosts(hosts, requests, ranks);
        for (uint32_t object = 0; object < survey->object_count; object++)
            hosts->rank[object] = ranks[ids[object]];
    }
    free(ids);
    free(requests);
    free(ranks);
    return ok;
}

static bool link_peers(const advice_study *study, served_object *served)
{
    const log_survey *survey = &study->survey;
    const mine_log *log = survey->log;
    for (uint32_t i = 0; i < log->count; i++) {
        served_object *one = &served[log->object[i]];
        one->requests++;
        one->redirects |= survey->reply[i] >= REPLY_STATUS && mine_log_status(log, i) < 400;
        if (survey_is_sized(survey, i)) {
            one->last = log->bytes[i];
            one->first = one->first ? one->first : one->last;
        }
    }
    id_map latest = {0};
    bool ok = true;
    for (uint32_t object = 0; ok && object < survey->object_count; object++) {
        served[object].peer = MINE_NONE;
        if (study->hosts->rank[object] == NO_HOST || survey->is_private[object] ||
            !(served[object].first || served[object].redirects))
            continue;
        const uint64_t url = text_hash(survey_url(survey, object).target);
        served[object].peer = id_map_find(&latest, url);
        if (served[object].peer != MINE_NONE)
            id_map_remove(&latest, url);
        ok = id_map_add(&latest, url, object, study->error) != MINE_NONE;
    }
    id_map_clear(&latest);
    return ok;
}

static void count_agreement(agreement *sum, bool agreed, double weight)
{
    sum->compared += weight;
    sum->agreed += agreed ? weight : 0;
}

/* Before there are families it fills `pairs`, and afterwards the rest. */
static void compare_peers(const advice_study *study, const served_object *served,
                          host_evidence *evidence)
{
    const log_survey *survey = &study->survey;
    const host_table *hosts = study->hosts;
    for (uint32_t object = 0; object < survey->object_count; object++) {
        const served_object *a = &served[object];
        const uint32_t group = survey->group[object];
        uint32_t peer = a->peer;
        for (size_t i = 0; i < MOST_PEERS && peer != MINE_NONE; i++, peer = served[peer].peer) {
            const served_object *b = &served[peer];
            const uint8_t one = hosts->rank[object];
            const uint8_t other = hosts->rank[peer];
            if (one == other || !(a->first || b->first))
                continue;
            const bool agreed = survey_sizes_agree(survey, group, a->first, b->first) ||
                                survey_sizes_agree(survey, group, a->last, b->last) ||
                                survey_sizes_agree(survey, group, a->first, b->last) ||
                                survey_sizes_agree(survey, group, a->last, b->first);
            count_agreement(&evidence->pairs[MAX(one, other)][MIN(one, other)], agreed, 1);
            if (hosts->family[one] != hosts->family[other])
                continue;
            count_agreement(&evidence->urls[hosts->family[one]][group], agreed, 1);
            count_agreement(&evidence->requests[hosts->family[one]][group], agreed,
                            MIN(a->requests, b->requests));
        }
    }
}

/* A host joins the first family that it agrees with, all members taken together. */
static void form_families(host_table *hosts, const host_evidence *evidence)
{
    for (uint32_t host = 1; host < hosts->count; host++) {
        agreement with[HOST_LIMIT] = {0};
        for (uint32_t other = 0; other < host; other++) {
            with[hosts->family[other]].compared += evidence->pairs[host][other].compared;
            with[hosts->family[other]].agreed += evidence->pairs[host][other].agreed;
        }
        for (uint32_t family = host; family-- > 0;)
            if (with[family].agreed >= FEWEST_URLS &&
                with[family].agreed >= 0.7 * with[family].compared)
                hosts->family[host] = (uint8_t)family;
    }
}

/* If no group speaks against it, the hosts are one site, also in the groups that show nothing. */
static void choose_groups(const advice_study *study, const host_evidence *evidence, uint32_t family)
{
    group_set *shared = &study->hosts->shared[family];
    bool agrees = false;
    bool disagrees = false;
    for (uint32_t group = 0; group < study->survey.group_count; group++) {
        const agreement urls = evidence->urls[family][group];
        const agreement requests = evidence->requests[family][group];
        const double least = 0.97 - MIN(study->survey.facts[group].unsteady, 0.15);
        shared->has[group] = urls.agreed > 0 && urls.agreed >= least * urls.compared &&
                             requests.agreed >= least * requests.compared;
        agrees |= shared->has[group];
        disagrees |= urls.compared > 0 && !shared->has[group];
    }
    for (uint32_t group = 0; agrees && !disagrees && group < study->survey.group_count; group++)
        shared->has[group] |= study->survey.facts[group].delicate == MINE_NONE;
}

static uint64_t hash_in_family(const advice_study *study, uint32_t object, const void *context)
{
    const host_table *hosts = study->hosts;
    const uint32_t family = *(const uint32_t *)context;
    return hosts->rank[object] != NO_HOST && hosts->family[hosts->rank[object]] == family &&
                   hosts->shared[family].has[study->survey.group[object]] &&
                   !study->survey.is_private[object]
               ? text_hash(survey_url(&study->survey, object).target) | 1
               : 0;
}

static bool shares_anything(const host_table *hosts, uint32_t family)
{
    return memchr(hosts->shared[family].has, true, sizeof hosts->shared[family].has) != NULL;
}

bool hosts_examine(advice_study *study)
{
    host_table *hosts = study->hosts = NEW(host_table, 1, study->error);
    if (!hosts || !list_hosts(hosts, &study->survey, study->error))
        return false;
    if (hosts->count < 2)
        return true;
    served_object *served = NEW(served_object, study->survey.object_count, study->error);
    host_evidence *evidence = NEW(host_evidence, 1, study->error);
    bool ok = served && evidence && link_peers(study, served);
    if (ok) {
        compare_peers(study, served, evidence);
        form_families(hosts, evidence);
        compare_peers(study, served, evidence);
    }
    for (uint32_t family = 0; ok && family < hosts->count; family++) {
        choose_groups(study, evidence, family);
        ok = !shares_anything(hosts, family) || merge_adopt(study, hash_in_family, &family);
    }
    free(served);
    free(evidence);
    return ok;
}

void hosts_free(host_table *hosts)
{
    if (!hosts)
        return;
    mine_strings_free(hosts->names);
    free(hosts->rank);
    free(hosts);
}

static void add_members(advice_study *study, uint32_t family)
{
    const host_table *hosts = study->hosts;
    for (uint32_t host = family; host < hosts->count; host++)
        if (hosts->family[host] == family) {
            lines_add(study, host == family ? "(?:" : "|");
            lines_literal(study,
                          value_without_port(mine_strings_get(hosts->names, hosts->id[host])));
        }
    lines_add(study, ")");
}

static void write_lines(advice_study *study, uint32_t family, const char *busiest)
{
    const group_set *groups = &study->hosts->shared[family];
    if (lines_for(study, MINE_NGINX)) {
        lines_add(study,
                  RAW_PATH_MAP "map $host$request_uri $mine_host {\n    default $host;\n    \"~^");
        add_members(study, family);
        lines_groups(study, groups);
        lines_add(study,
                  "\" \"%s\";\n}\n" IN_LOCATION
                  "proxy_cache_key $scheme$mine_host$mine_path?$args;\n",
                  busiest);
    } else if (lines_for(study, MINE_VARNISH)) {
        lines_add(study, "sub vcl_recv {\n    if (req.http.host ~ \"(?i)^");
        add_members(study, family);
        lines_add(study, "(?::[0-9]+)?$\" &&\n        req.url ~ \"^");
        lines_groups(study, groups);
        lines_add(study, "\") {\n        set req.http.host = \"%s\";\n    }\n}\n", busiest);
    }
}

static bool report(advice_study *study, uint32_t family, hit_ratios gain)
{
    const host_table *hosts = study->hosts;
    const char *busiest = mine_strings_get(hosts->names, hosts->id[family]).data;
    finding_draft draft = {.kind = MINE_FINDING_HOSTS, .gain = gain};
    uint32_t members = 0;
    for (uint32_t host = family; host < hosts->count; host++)
        if (hosts->family[host] == family)
            prose_add(&draft.subject, "%s%s", members++ ? "," : "",
                      mine_strings_get(hosts->names, hosts->id[host]).data);
    prose_add(&draft.title, "Give %u hosts one cache key", members);
    prose_add(&draft.advice,
              "On %u hosts the same URLs get replies of the same size, yet each host is fetched "
              "for itself. Link to %s alone, or give them one cache key, for %s. Equal sizes are "
              "not proof: first check that no reply names its own host, in a link, a redirect or "
              "a header, and that all hosts have the same rules of access.",
              members, busiest, groups_in_words(study, &hosts->shared[family]).text);
    write_lines(study, family, busiest);
    return finding_add(study, &draft);
}

bool find_hosts(advice_study *study)
{
    for (uint32_t family = 0; family < study->hosts->count; family++) {
        hit_ratios gain;
        if (shares_anything(study->hosts, family) &&
            (!merge_gain(study, hash_in_family, &family, &gain) ||
             (gain_matters(gain) && !report(study, family, gain))))
            return false;
    }
    return true;
}
