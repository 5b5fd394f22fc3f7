#include "log/unique_parameter.h"

#include "base/text.h"
#include "log/log_details.h"

#define SAMPLE_REQUESTS 20000
#define FEWEST_REQUESTS 5
#define NEW_SHARE 0.95

typedef struct {
    mine_text name;
    uint32_t requests, values;
} parameter_tally;

typedef struct {
    mine_strings *names, *pairs;
    ARRAY(parameter_tally) tallies; /* By name. */
} parameter_census;

static bool count_query(parameter_census *census, mine_text query, mine_error *error)
{
    while (query.length) {
        const mine_text pair = text_take(&query, '&');
        const mine_text name = text_head(pair, text_find(pair, '='));
        const uint32_t known_pairs = mine_strings_count(census->pairs);
        const uint32_t id = mine_strings_add(census->names, name, error);
        const uint32_t value = mine_strings_add(census->pairs, pair, error);
        if (id == MINE_NONE || value == MINE_NONE ||
            (id >= census->tallies.count &&
             !ARRAY_PUSH(&census->tallies, (parameter_tally){.name = name}, error)))
            return false;
        census->tallies.items[id].requests++;
        census->tallies.items[id].values += value == known_pairs;
    }
    return true;
}

mine_text unique_parameter_of(const mine_log *log)
{
    mine_error error; /* Advice is not worth failing for. */
    parameter_census census = {.names = mine_strings_new(&error),
                               .pairs = mine_strings_new(&error)};
    const uint32_t sample = MIN(log->count, SAMPLE_REQUESTS);
    bool ok = census.names && census.pairs;
    for (uint32_t i = log->count - sample; ok && i < log->count; i++) {
        const mine_name name = mine_name_split(mine_strings_get(log->objects, log->object[i]));
        if (log->details->traits.items[log->object[i]].has_query)
            ok = count_query(&census, mine_url_split(name.url).query, &error);
    }
    parameter_tally best = {0};
    for (size_t i = 0; ok && i < census.tallies.count; i++) {
        const parameter_tally *tally = &census.tallies.items[i];
        if (tally->requests >= MAX(FEWEST_REQUESTS, sample / 2) &&
            tally->values >= NEW_SHARE * tally->requests && tally->values > best.values)
            best = *tally;
    }
    mine_strings_free(census.names);
    mine_strings_free(census.pairs);
    free(census.tallies.items);
    return best.name;
}
