/* A cache that keeps a copy for each agent, or for each client: a URL that it holds misses for a
 * newcomer, and hits for those who have asked before. */
#include <string.h>

#include "advice/idle_rates.h"
#include "advice/unstored.h"
#include "base/map.h"

#define FEWEST_MISSING 10
/* Only so many requests of a group are followed. */
#define SAMPLE_LIMIT 30000

typedef struct {
    idle_rates known_client, known_agent;
    idle_rates new_client, new_agent;
    idle_rates new_client_only; /* Its agent is known. */
} group_visits;

/* Adds the pair to the set, and tells whether it was there. */
static bool visit(id_map *pairs, uint32_t key, uint32_t who, bool *is_known, mine_error *error)
{
    const size_t count = pairs->count;
    const bool ok = id_map_add(pairs, pair_key(key, who), 0, error) != MINE_NONE;
    *is_known = pairs->count == count;
    return ok;
}

static bool count_visits(const advice_study *study, group_visits *groups)
{
    const log_survey *survey = &study->survey;
    const mine_log *log = survey->log;
    uint32_t followed[GROUP_LIMIT] = {0};
    id_map agents = {0};
    id_map clients = {0};
    uint32_t *last = new_ids(survey->object_count, study->error);
    bool ok = last != NULL;
    for (uint32_t i = 0; ok && i < log->count; i++) {
        const uint32_t group = survey_group(survey, i);
        if (study->role[i] != ROLE_CACHED || survey->reply[i] != REPLY_WHOLE ||
            followed[group]++ >= SAMPLE_LIMIT)
            continue;
        const uint32_t key = study->merged[log->object[i]];
        bool knows_agent;
        bool knows_client;
        ok = visit(&agents, key, survey_agent(survey, i), &knows_agent, study->error) &&
             visit(&clients, key, log->client[i], &knows_client, study->error);
        if (ok && last[key] != MINE_NONE) {
            group_visits *own = &groups[group];
            const mine_time idle = log->time[i] - log->time[last[key]];
            const bool found = survey_found(survey, i);
            idle_rates_add(knows_agent ? &own->known_agent : &own->new_agent, idle, found);
            idle_rates_add(knows_client ? &own->known_client : &own->new_client, idle, found);
            if (knows_agent && !knows_client)
                idle_rates_add(&own->new_client_only, idle, found);
        }
        last[key] = i;
    }
    id_map_clear(&agents);
    id_map_clear(&clients);
    free(last);
    return ok;
}

static bool newcomers_miss(const idle_rates *newcomers, const idle_rates *known)
{
    const idle_outcome outcome = idle_rates_compare(newcomers, known);
    const double known_hits = idle_rates_compare(known, known).found;
    return known_hits >= 5 && outcome.expected >= FEWEST_MISSING &&
           outcome.found <= MIN(outcome.expected / 10, known_hits / 5);
}

static key_variation variation_of(const group_visits *visits)
{
    const idle_outcome shared = idle_rates_compare(&visits->new_client_only, &visits->known_client);
    const bool by_client = newcomers_miss(&visits->new_client, &visits->known_client);
    if (by_client && shared.expected >= 3 && shared.found <= shared.expected / 10)
        return VARIES_BY_CLIENT;
    return newcomers_miss(&visits->new_agent, &visits->known_agent) ? VARIES_BY_AGENT : VARIES_NOT;
}

/* True if the visits are too few to show the variation, and do not speak against it. */
static bool allows(const group_visits *visits, key_variation variation)
{
    const bool by_agent = variation == VARIES_BY_AGENT;
    const idle_rates *newcomers = by_agent ? &visits->new_agent : &visits->new_client;
    const idle_rates *known = by_agent ? &visits->known_agent : &visits->known_client;
    const idle_rates nothing = {0};
    const idle_outcome of_new = idle_rates_compare(newcomers, &nothing);
    const idle_outcome of_known = idle_rates_compare(known, &nothing);
    return of_new.expected > 0 && of_new.found <= of_new.expected / 100 &&
           (of_known.found > 0 || of_known.expected < FEWEST_MISSING);
}

bool varies_examine(advice_study *study)
{
    group_visits *groups = NEW(group_visits, study->survey.group_count, study->error);
    const bool ok = groups && count_visits(study, groups);
    for (uint32_t group = 0; ok && group < study->survey.group_count; group++)
        study->varies[group] = (uint8_t)variation_of(&groups[group]);
    /* One header or rule usually covers many groups, the quiet ones too. */
    for (key_variation variation = VARIES_BY_AGENT; ok && variation <= VARIES_BY_CLIENT;
         variation++) {
        const bool is_seen = memchr(study->varies, (int)variation, sizeof study->varies) != NULL;
        for (uint32_t group = 0; is_seen && group < study->survey.group_count; group++)
            if (study->varies[group] < variation && allows(&groups[group], variation))
                study->varies[group] = (uint8_t)variation;
    }
    free(groups);
    return ok;
}

static void write_for_agents(advice_study *study, const group_set *groups)
{
    if (lines_for(study, MINE_NGINX)) {
        lines_add(study, RAW_PATH_MAP "map $http_user_agent $mine_device {\n    default desktop;\n"
                                      "    ~Mobi mobile;\n}\n"
                                      "# Add to the key any other header that your Vary names.\n");
        lines_own_location(study, groups);
        lines_add(study,
                  "proxy_ignore_headers Vary;\nproxy_cache_key \"$scheme$host$mine_path?$args "
                  "$mine_device $http_accept_encoding\";\n");
    } else if (lines_for(study, MINE_VARNISH)) {
        lines_add(study, "sub vcl_recv {\n    set req.http.Mine-Device = \"desktop\";\n"
                         "    if (req.http.User-Agent ~ \"Mobi\") {\n"
                         "        set req.http.Mine-Device = \"mobile\";\n    }\n}\n"
                         "sub vcl_backend_response {\n    if (beresp.http.Vary && bereq.url ~ \"^");
        lines_groups(study, groups);
        lines_add(study,
                  "\") {\n        set beresp.http.Vary = regsub(beresp.http.Vary, "
                  "\"(?i)User-Agent\", \"Mine-Device\");\n    }\n}\n"
                  "sub vcl_deliver {\n    if (resp.http.Vary) {\n        set resp.http.Vary = "
                  "regsub(resp.http.Vary, \"Mine-Device\", \"User-Agent\");\n    }\n}\n");
    }
}

/* The origin is kept from seeing a cookie, so what it sends cannot be one person's. */
static void write_for_clients(advice_study *study, const group_set *groups)
{
    if (lines_for(study, MINE_NGINX)) {
        lines_add(study,
                  RAW_PATH_MAP "# Add to the key any header but Cookie that your Vary names.\n");
        lines_own_location(study, groups);
        lines_add(study,
                  "proxy_set_header Cookie \"\";\nproxy_set_header Authorization \"\";\n"
                  "proxy_ignore_headers Vary;\n"
                  "proxy_cache_key \"$scheme$host$mine_path?$args $http_accept_encoding\";\n");
    } else if (lines_for(study, MINE_VARNISH)) {
        lines_add(study, "# Before your own vcl_recv:\n");
        lines_vcl(study, "recv", VCL_READS " && ", groups, "unset req.http.Cookie");
    }
}

/* The groups in which most replies are the same for every client. */
static group_set public_groups(const advice_study *study)
{
    const log_survey *survey = &study->survey;
    uint64_t personal[GROUP_LIMIT] = {0};
    group_set groups = {0};
    for (uint32_t i = 0; i < survey->log->count; i++)
        personal[survey_group(survey, i)] += survey->is_private[survey->log->object[i]];
    for (uint32_t group = 0; group < survey->group_count; group++)
        groups.has[group] = personal[group] * 5 < survey->facts[group].requests;
    return groups;
}

static bool weigh_variation(advice_study *study, key_variation variation)
{
    const bool by_agent = variation == VARIES_BY_AGENT;
    finding_draft draft = {.kind = MINE_FINDING_VARIES};
    group_set groups = public_groups(study);
    uint8_t varies[GROUP_LIMIT];
    bool is_exact = true;
    for (uint32_t group = 0; group < GROUP_LIMIT; group++) {
        groups.has[group] &= study->varies[group] == variation;
        varies[group] = groups.has[group] ? VARIES_NOT : study->varies[group];
        is_exact &= !groups.has[group] || study->survey.facts[group].is_exact;
    }
    if (!gain_of_keys(study, study->merged, varies, &draft.gain))
        return false;
    if (!gain_matters(draft.gain))
        return true;

    prose_add(&draft.subject, by_agent ? "agent" : "client");
    prose_add(&draft.title, "Stop keeping a copy for each %s", draft.subject.text);
    prose_add(&draft.advice,
              "For %s, a URL hits only for %s that has asked for it before, though the replies are "
              "of the same size. %s",
              groups_in_words(study, &groups).text, by_agent ? "an agent" : "a client",
              by_agent ? "The usual cause is Vary: User-Agent. Remove it, or vary by the kind of "
                         "device alone. First check which agents really get other content."
                       : "The usual cause is Vary: Cookie, or a cookie or an address in the key. "
                         "Equal sizes are not proof: first check that these replies hold nothing "
                         "personal and need no login.");
    unstored_warn(study, &groups, &draft.advice);
    if (!by_agent && !is_exact) {
        prose_add(&draft.advice, " They do differ by a few bytes, which may be a date or a name: "
                                 "if it is a name, change nothing.");
        lines_switch_off(study, "First compare the replies that two clients get.");
    }
    (by_agent ? write_for_agents : write_for_clients)(study, &groups);
    return finding_add(study, &draft);
}

bool find_varies(advice_study *study)
{
    for (key_variation variation = VARIES_BY_AGENT; variation <= VARIES_BY_CLIENT; variation++)
        if (memchr(study->varies, (int)variation, sizeof study->varies) &&
            !weigh_variation(study, variation))
            return false;
    return true;
}
