#include "replay/costly_urls.h"

#include "base/array.h"

typedef struct {
    uint64_t bytes;
    uint32_t requests;
    uint32_t place; /* Among the chosen, plus one; or 0. */
} path_cost;

/* The one with the largest shares of the origin's requests and bytes together, among those that are
 * not chosen yet; or MINE_NONE. */
static uint32_t next_costliest(const path_cost *costs, uint32_t count, const path_cost *total)
{
    uint32_t best = MINE_NONE;
    double most = 0;
    for (uint32_t path = 0; path < count; path++) {
        const double shares = (double)costs[path].requests / MAX(total->requests, 1) +
                              (double)costs[path].bytes / (double)MAX(total->bytes, 1);
        if (!costs[path].place && shares > most) {
            best = path;
            most = shares;
        }
    }
    return best;
}

static bool choose(mine_explanation *explanation, const fate_source *source, path_cost *costs,
                   const path_cost *total, mine_error *error)
{
    while (explanation->costly_count < MINE_COSTLY_URLS) {
        const uint32_t path = next_costliest(costs, mine_strings_count(source->paths), total);
        if (path == MINE_NONE)
            break;
        const uint32_t name =
            mine_strings_add(explanation->strings, mine_strings_get(source->paths, path), error);
        if (name == MINE_NONE)
            return false;
        explanation->costly[explanation->costly_count++] =
            (mine_costly_url){.name = mine_strings_get(explanation->strings, name).data,
                              .requests = costs[path].requests,
                              .bytes = costs[path].bytes};
        costs[path].place = (uint32_t)explanation->costly_count;
    }
    return true;
}

static void describe(mine_explanation *explanation, fate_walk walk, const path_cost *costs)
{
    const fate_source *source = walk.source;
    uint32_t counts[MINE_COSTLY_URLS][MINE_FATES] = {{0}};
    while (fate_next(&walk)) {
        const uint32_t place = costs[source->path[walk.object]].place;
        if (!place || walk.fate == MINE_FATE_HIT)
            continue;
        mine_fate *commonest = &explanation->costly[place - 1].cause;
        if (++counts[place - 1][walk.fate] > counts[place - 1][*commonest])
            *commonest = walk.fate;
    }
    const mine_strings *names = source->trace->log->objects;
    for (uint32_t object = 0; object < mine_strings_count(names); object++) {
        const uint32_t path = source->path[object];
        if (costs[path].place)
            explanation->costly[costs[path].place - 1].queries +=
                mine_strings_get(names, object).length >
                mine_strings_get(source->paths, path).length;
    }
}

/* In a log of very few clients, those are likely proxies. */
static void mark_personal(mine_explanation *explanation, const fate_source *source,
                          const path_cost *costs)
{
    const mine_log *log = source->trace->log;
    uint32_t first_client[MINE_COSTLY_URLS] = {0}; /* Plus one. */
    for (uint32_t row = 0; mine_strings_count(log->clients) > 2 && row < log->count; row++) {
        const uint32_t place = costs[source->path[log->object[row]]].place;
        if (!place)
            continue;
        uint32_t *first = &first_client[place - 1];
        if (*first == log->client[row] + 1)
            continue;
        explanation->costly[place - 1].is_personal = *first == 0;
        *first = *first ? *first : log->client[row] + 1;
    }
}

bool costly_urls_find(mine_explanation *explanation, const fate_source *source,
                      const uint8_t *causes, mine_error *error)
{
    path_cost *costs = NEW(path_cost, mine_strings_count(source->paths), error);
    if (!costs)
        return false;
    path_cost total = {0};
    for (fate_walk walk = fate_start(source, causes); fate_next(&walk);) {
        path_cost *cost = &costs[source->path[walk.object]];
        cost->requests += walk.fate != MINE_FATE_HIT;
        cost->bytes += walk.origin_bytes;
        total.requests += walk.fate != MINE_FATE_HIT;
        total.bytes += walk.origin_bytes;
    }
    const bool ok = choose(explanation, source, costs, &total, error);
    if (ok) {
        describe(explanation, fate_start(source, causes), costs);
        mark_personal(explanation, source, costs);
    }
    free(costs);
    return ok;
}
