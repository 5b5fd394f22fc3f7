/* Fetch policies as people type them, and the defaults of a run. */
#include <mine/browse.h>

#include "base/array.h"
#include "base/text.h"

#define DEFAULT_THRESHOLD 0.05
#define WORKSTATION_MEMORY (UINT64_C(16) << 20)

static mine_fetch default_fetch(mine_text name)
{
    return (mine_fetch){.name = name,
                        .kind = MINE_FETCH_DEMAND,
                        .hops = 1,
                        .threshold = DEFAULT_THRESHOLD,
                        .results = MINE_RESULTS_ALL,
                        .part = MINE_AS_SUMMARIES};
}

mine_scenario mine_scenario_defaults(void)
{
    mine_scenario scenario = {.fetch = default_fetch(TEXT("demand")),
                              .think = MINE_OWN_THINK,
                              .link_think = MINE_OWN_THINK,
                              .replacement = MINE_REPLACE_LRU,
                              .cache_bytes = WORKSTATION_MEMORY};
    mine_error unused;
    mine_network_preset(TEXT("wan"), &scenario.network, &unused);
    mine_network_preset(TEXT("lan"), &scenario.shared_network, &unused);
    return scenario;
}

/* Finds `word` among `choices`, which are separated by "|". */
static bool choose(mine_text word, const char *choices, uint32_t *place, mine_error *error)
{
    mine_text rest = mine_text_of(choices);
    for (*place = 0; rest.length > 0; ++*place)
        if (text_equal(word, text_take(&rest, '|')))
            return true;
    return MINE_FAIL(error, MINE_BAD_USAGE, "'%.*s' is not one of %s",
                     MINE_TEXT_ARGS(text_head(word, 80)), choices);
}

static bool set_parameter(mine_fetch *fetch, mine_text key, mine_text value, mine_error *error)
{
    enum {
        RESULTS,
        PART,
        HOPS,
        THRESHOLD
    };
    const char *keys =
        fetch->kind == MINE_FETCH_DEMAND ? "results|part" : "results|part|hops|threshold";
    uint32_t parameter;
    if (!choose(key, keys, &parameter, error))
        return false;
    if (parameter == THRESHOLD)
        return (mine_parse_real(value, &fetch->threshold, error) && fetch->threshold >= 0 &&
                fetch->threshold <= 1) ||
               MINE_FAIL(error, MINE_BAD_USAGE, "the threshold is a probability, from 0 to 1");

    static const char *const values[] = {
        [RESULTS] = "single|page|all", [PART] = "summary|contents", [HOPS] = "1|2"};
    uint32_t choice;
    if (!choose(value, values[parameter], &choice, error))
        return false;
    if (parameter == RESULTS)
        fetch->results = choice;
    else if (parameter == PART)
        fetch->part = choice;
    else
        fetch->hops = choice + 1;
    return true;
}

bool mine_parse_fetch(mine_text text, mine_fetch *fetch, mine_error *error)
{
    *fetch = default_fetch(text);
    mine_text rest = text;
    uint32_t kind;
    if (!choose(text_take(&rest, ':'), "demand|lookahead|incremental", &kind, error))
        return false;
    fetch->kind = kind;
    while (rest.length > 0) {
        mine_text value = text_take(&rest, ':');
        const mine_text key = text_take(&value, '=');
        if (!set_parameter(fetch, key, value, error)) {
            mine_error_prefix(error, "%.*s: ", MINE_TEXT_ARGS(text_head(text, 80)));
            return false;
        }
    }
    return true;
}
