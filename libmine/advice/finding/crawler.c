/* Crawlers: those whose agent says so, and agents, clients or networks that behave like one. */
#include "advice/finding/crawler_names.h"
#include "advice/lines.h"
#include "advice/queries.h"
#include "base/text.h"
#include "log/cacheable.h"

/* Behaviour is judged on at least so many requests. */
#define FEWEST_REQUESTS 50

typedef struct {
    uint32_t requests, firsts, assets;
    uint32_t example; /* A request. */
    uint32_t crawler; /* In `names` plus one, or 0. */
} visitor;

typedef enum {
    KNOWN_BY_NAME,
    KNOWN_BY_AGENT, /* An agent that claims to be a browser. */
    KNOWN_BY_ADDRESS,
    KNOWN_BY_NETWORK /* Its name is the start of an address, and a star. */
} crawler_mark;

typedef struct {
    crawler_mark mark;
    bool is_declared;
    traffic all;
    uint32_t firsts, firsts_in[GROUP_LIMIT];
} crawler;

typedef struct {
    advice_study *study;
    bool *is_first; /* By request: nobody asked for its URL before. */
    double first_share;
    visitor *agents, *clients;
    mine_strings *names;
    ARRAY(crawler) crawlers;
    uint32_t chosen; /* In `names` plus one. */
} crawler_search;

static bool name_crawler(crawler_search *search, visitor *who, mine_text name, crawler found)
{
    mine_error *error = search->study->error;
    const uint32_t id = mine_strings_add(search->names, name, error);
    who->crawler = id + 1;
    return id != MINE_NONE &&
           (id < search->crawlers.count || ARRAY_PUSH(&search->crawlers, found, error));
}

/* It asks for pages that nobody asked for before, far more than the others do, and hardly for what
 * pages embed. */
static bool behaves_like_one(const crawler_search *search, const visitor *who)
{
    const double count = search->study->survey.log->count;
    const double others =
        (search->first_share * count - who->firsts) / MAX(count - who->requests, 1);
    return who->requests >= MAX(FEWEST_REQUESTS, count / 200) && who->requests < 0.95 * count &&
           who->assets < who->requests / 10 && who->firsts > 0.6 * who->requests &&
           who->firsts > 3 * others * who->requests;
}

static void count_visit(visitor *who, const crawler_search *search, uint32_t request)
{
    const log_survey *survey = &search->study->survey;
    who->requests++;
    who->firsts += search->is_first[request];
    who->assets += survey_is_asset(survey, survey->log->object[request]);
    who->example = request;
}

/* A URL that is new only by a parameter that changes nothing is no sign of a crawler. */
static bool mark_firsts(crawler_search *search)
{
    const advice_study *study = search->study;
    const mine_log *log = study->survey.log;
    const name_set all = ~(name_set)0;
    uint32_t *merged = merge_objects(study, query_hash_dropped, &all);
    bool *seen = NEW(bool, study->survey.object_count, study->error);
    const bool ok = merged && seen;
    for (uint32_t i = 0; ok && i < log->count; i++) {
        search->is_first[i] = !seen[merged[log->object[i]]] && study->role[i] != ROLE_PASSED &&
                              mine_log_method(log, i) != MINE_METHOD_OTHER;
        search->first_share += (double)search->is_first[i] / log->count;
        seen[merged[log->object[i]]] = true;
    }
    free(merged);
    free(seen);
    return ok;
}

static uint32_t crawler_of(const crawler_search *search, uint32_t request)
{
    const log_survey *survey = &search->study->survey;
    const uint32_t by_agent = search->agents[survey_agent(survey, request)].crawler;
    return by_agent ? by_agent : search->clients[survey->log->client[request]].crawler;
}

/* Takes the requests that belong to no crawler yet. */
static void count_visits(crawler_search *search, visitor *visitors, uint32_t count)
{
    const log_survey *survey = &search->study->survey;
    for (uint32_t id = 0; id < count; id++)
        visitors[id] = (visitor){.crawler = visitors[id].crawler};
    for (uint32_t i = 0; i < survey->log->count; i++)
        if (!crawler_of(search, i))
            count_visit(&visitors[visitors == search->agents ? survey_agent(survey, i)
                                                             : survey->log->client[i]],
                        search, i);
}

/* Programs first, or else agents that claim to be browsers. */
static bool judge_agents(crawler_search *search, bool programs)
{
    const log_survey *survey = &search->study->survey;
    count_visits(search, search->agents, survey->agent_count);
    for (visitor *who = search->agents + 1; who < search->agents + survey->agent_count; who++) {
        if (who->requests == 0)
            continue;
        const mine_text agent = mine_log_agent(survey->log, who->example);
        const bool is_declared = programs && agent_is_crawler(agent);
        if (!is_declared && !behaves_like_one(search, who))
            continue;
        const mine_text program = crawler_program(agent);
        const crawler found = {.mark = program.length ? KNOWN_BY_NAME : KNOWN_BY_AGENT,
                               .is_declared = is_declared};
        if ((program.length || is_declared || !programs) &&
            !name_crawler(search, who, program.length ? program : text_head(agent, 200), found))
            return false;
    }
    return true;
}

static bool judge_clients(crawler_search *search)
{
    const mine_strings *clients = search->study->survey.log->clients;
    count_visits(search, search->clients, mine_strings_count(clients));
    for (uint32_t id = 0; id < mine_strings_count(clients); id++) {
        mine_text name = mine_strings_get(clients, id);
        name = text_head(text_take(&name, '\t'), 200);
        if (name.length && behaves_like_one(search, &search->clients[id]) &&
            !name_crawler(search, &search->clients[id], name, (crawler){.mark = KNOWN_BY_ADDRESS}))
            return false;
    }
    return true;
}

/* For a crawler that changes both its agent and its address. */
static bool judge_networks(crawler_search *search, unsigned parts)
{
    const mine_log *log = search->study->survey.log;
    mine_error *error = search->study->error;
    const uint32_t count = mine_strings_count(log->clients);
    mine_strings *prefixes = mine_strings_new(error);
    uint32_t *network_of = NEW(uint32_t, count, error);
    visitor *networks = NEW(visitor, count, error);
    bool ok = prefixes && network_of && networks;
    for (uint32_t id = 0; ok && id < count; id++) {
        const mine_text prefix = crawler_network(mine_strings_get(log->clients, id), parts);
        ok = (network_of[id] = mine_strings_add(prefixes, prefix, error)) != MINE_NONE;
    }
    for (uint32_t i = 0; ok && i < log->count; i++)
        if (!crawler_of(search, i))
            count_visit(&networks[network_of[log->client[i]]], search, i);
    for (uint32_t id = 0; ok && id < count; id++) {
        const mine_text prefix = mine_strings_get(prefixes, network_of[id]);
        if (prefix.length && !search->clients[id].crawler &&
            behaves_like_one(search, &networks[network_of[id]]))
            ok = name_crawler(search, &search->clients[id],
                              mine_text_of(label_printf("%.20s*", prefix.data).text),
                              (crawler){.mark = KNOWN_BY_NETWORK});
    }
    mine_strings_free(prefixes);
    free(network_of);
    free(networks);
    return ok;
}

static bool is_chosen(const advice_study *study, uint32_t request, const void *context)
{
    (void)study;
    const crawler_search *search = context;
    return crawler_of(search, request) == search->chosen;
}

static void write_lines(advice_study *study, const crawler *found, mine_text name)
{
    const bool by_network = found->mark == KNOWN_BY_NETWORK;
    const bool by_address = by_network || found->mark == KNOWN_BY_ADDRESS;
    if (crawler_is_wanted(name) || found->mark != KNOWN_BY_NAME || !found->is_declared)
        lines_switch_off(study, "First make sure that you want to turn all of these away.");
    if (lines_for(study, MINE_NGINX))
        lines_add(study, IN_SERVER "if (%s ~ \"", by_address ? "$remote_addr" : "$http_user_agent");
    else if (lines_for(study, MINE_VARNISH))
        lines_add(study, "sub vcl_recv {\n    if (%s ~ \"",
                  by_address ? "\"\" + client.ip" : "req.http.User-Agent");
    else
        return;
    lines_add(study, found->mark == KNOWN_BY_NAME ? "\\b" : "^");
    lines_literal(study, text_head(name, name.length - by_network));
    lines_add(study, found->mark == KNOWN_BY_NAME ? "\\b" : by_network ? "[0-9]" : "$");
    lines_add(study, lines_for(study, MINE_NGINX)
                         ? "\") { return 429; }\n"
                         : "\") {\n        return (synth(429));\n    }\n}\n");
}

static bool report(advice_study *study, const crawler *found, mine_text name, hit_ratios gain)
{
    finding_draft draft = {.kind = MINE_FINDING_CRAWLER, .gain = gain};
    group_set groups = {0};
    uint32_t most = 0;
    for (uint32_t group = 0; group < study->survey.group_count; group++)
        most = found->firsts_in[group] > found->firsts_in[most] ? group : most;
    groups.has[most] = true;
    prose_add(&draft.subject, "%s", name.data);
    prose_add(&draft.title, "Rein in the crawler %s", name.data);
    prose_add(&draft.advice, "%s %s %s of the requests",
              found->mark == KNOWN_BY_NETWORK   ? "The network"
              : found->mark == KNOWN_BY_ADDRESS ? "The client"
                                                : "The agent",
              found->is_declared ? "is a crawler. It made" : "behaves like a crawler. It made",
              label_percent(found->all.requests / study->survey.log->count).text);
    if (found->firsts >= found->all.requests / 10)
        prose_add(&draft.advice,
                  "; %s of them were for URLs that nobody had asked for, above all %s",
                  label_percent(found->firsts / found->all.requests).text,
                  groups_in_words(study, &groups).text);
    prose_add(&draft.advice, ". The gain is that of the log without it. %s",
              crawler_is_wanted(name)
                  ? "It may bring you visitors, so keep it away from what need not be "
                    "found with robots.txt, and do not refuse it."
              : found->is_declared
                  ? "If it is of no use to you, disallow it in robots.txt, or refuse it."
                  : "First check that it is no proxy, customer or job of your own; then limit its "
                    "rate, or refuse it.");
    write_lines(study, found, name);
    return finding_add(study, &draft);
}

static bool weigh_crawlers(crawler_search *search)
{
    advice_study *study = search->study;
    for (uint32_t i = 0; search->crawlers.count && i < study->survey.log->count; i++) {
        const uint32_t id = crawler_of(search, i);
        if (id == 0)
            continue;
        crawler *found = &search->crawlers.items[id - 1];
        traffic_add(&found->all, study, i);
        found->firsts += search->is_first[i];
        found->firsts_in[survey_group(&study->survey, i)] += search->is_first[i];
        study->crawler_requests++;
    }
    for (uint32_t id = 0; id < search->crawlers.count; id++) {
        const crawler *found = &search->crawlers.items[id];
        hit_ratios gain;
        search->chosen = id + 1;
        if (traffic_matters(study, found->all) &&
            (!gain_of_role(study, is_chosen, search, ROLE_GONE, &gain) ||
             (gain_matters(gain) &&
              !report(study, found, mine_strings_get(search->names, id), gain))))
            return false;
    }
    return true;
}

bool find_crawler(advice_study *study)
{
    const mine_log *log = study->survey.log;
    crawler_search search = {.study = study,
                             .is_first = NEW(bool, log->count, study->error),
                             .agents = NEW(visitor, study->survey.agent_count, study->error),
                             .clients =
                                 NEW(visitor, mine_strings_count(log->clients), study->error),
                             .names = mine_strings_new(study->error)};
    const bool ok = search.is_first && search.agents && search.clients && search.names &&
                    mark_firsts(&search) && judge_agents(&search, true) && judge_clients(&search) &&
                    judge_agents(&search, false) && judge_networks(&search, 2) &&
                    judge_networks(&search, 3) && weigh_crawlers(&search);
    free(search.is_first);
    free(search.agents);
    free(search.clients);
    free(search.crawlers.items);
    mine_strings_free(search.names);
    return ok;
}
