#include "log/signs.h"

#include <mine/url.h>

#include "base/text.h"

bool agent_is_crawler(mine_text agent)
{
    /* Polite crawlers say where to read about them, hence "+http". CUBOT makes phones. */
    static const char *const marks[] = {
        "crawl", "spider", "slurp",       "+http",  "archiver", "facebookexternalhit",
        "wget/", "scrapy", "feedfetcher", "httrack"};
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        if (text_holds_nocase(agent, marks[i]) &&
            (marks[i][0] != '+' || text_holds_nocase(agent, "://")))
            return true;
    return text_holds_nocase(agent, "bot") && !text_holds_nocase(agent, "cubot");
}

static uint64_t path_hash(mine_text url)
{
    const mine_text path = mine_url_split(url).path;
    return text_hash(path.length ? path : TEXT("/"));
}

static bool add_agent(log_signs *signs, mine_text agent, mine_error *error)
{
    const uint64_t hash = text_hash(agent);
    uint32_t crawls = id_map_find(&signs->agents, hash);
    if (crawls == MINE_NONE)
        crawls = id_map_add(&signs->agents, hash, agent_is_crawler(agent), error);
    return crawls != MINE_NONE && ARRAY_PUSH(&signs->crawler, crawls == 1, error);
}

static bool add_referrer(log_signs *signs, const mine_request *request, mine_error *error)
{
    const uint32_t place = id_map_add(&signs->paths, path_hash(request->referrer),
                                      (uint32_t)signs->first_named.count, error);
    if (place >= signs->first_named.count)
        return place != MINE_NONE && ARRAY_PUSH(&signs->first_named, request->time, error);
    signs->first_named.items[place] = MIN(signs->first_named.items[place], request->time);
    return true;
}

bool signs_add(log_signs *signs, const mine_request *request, mine_error *error)
{
    return add_agent(signs, request->agent, error) &&
           (request->referrer.length == 0 || add_referrer(signs, request, error));
}

void signs_clear(log_signs *signs)
{
    free(signs->crawler.items);
    id_map_clear(&signs->agents);
    id_map_clear(&signs->paths);
    free(signs->first_named.items);
}

mine_time signs_first_named(const log_signs *signs, mine_text name)
{
    if (signs->first_named.count == 0)
        return INT64_MAX;
    const uint32_t place = id_map_find(&signs->paths, path_hash(mine_name_split(name).url));
    return place == MINE_NONE ? INT64_MAX : signs->first_named.items[place];
}
