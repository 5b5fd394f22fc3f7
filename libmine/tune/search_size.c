/* How much cache is enough. */
#include <inttypes.h>

#include "base/wording.h"
#include "cache/server/server.h"
#include "replay/workload.h"
#include "tune/search.h"

/* Up to this size, it is not worth leaving anything out. */
#define SMALL_CACHE (256 * MEBIBYTE)
#define LARGEST_CACHE (UINT64_C(1) << 62)
/* Enough is within this of what a cache with room for everything scores, in both ratios. */
#define SHORTFALL 0.01

static bool is_enough(const mine_tally *tally, const mine_tally *most)
{
    return ratio_of(tally->hits, tally->requests) + SHORTFALL >=
               ratio_of(most->hits, most->requests) &&
           ratio_of(tally->hit_bytes, tally->bytes) + SHORTFALL >=
               ratio_of(most->hit_bytes, most->bytes);
}

/* The server with nothing but its size to hold it back. */
static mine_server_settings unhindered(mine_server server)
{
    mine_server_settings settings = mine_server_defaults(server);
    settings.max_object = 0;
    if (server == MINE_NGINX)
        settings.inactive = MINE_LONG_INACTIVE;
    if (server == MINE_VARNISH)
        settings.nuke_limit = INT32_MAX;
    return settings;
}

static mine_results *replay_sizes(const trial_book *book, uint64_t largest, mine_error *error)
{
    const mine_server_settings settings = unhindered(book->options->present.server);
    const mine_server_label name = mine_server_format(&settings);
    byte_array sizes = {0};
    bool ok = true;
    for (uint64_t size = MEBIBYTE; ok && size <= largest; size *= 2)
        ok = list_append(&sizes, label_printf("%" PRIu64, size).text, error);
    mine_replay_options replay = trials_replay_options(book);
    replay.policies = name.text;
    replay.sizes = sizes.items;
    mine_results *results = ok ? mine_replay(&book->half, &replay, &book->runtime, error) : NULL;
    free(sizes.items);
    return results;
}

bool search_size(const trial_book *book, uint64_t everything_bytes, uint64_t *cache_bytes,
                 mine_error *error)
{
    *cache_bytes = MEBIBYTE;
    while (*cache_bytes < MIN(everything_bytes, LARGEST_CACHE))
        *cache_bytes *= 2;
    if (*cache_bytes <= SMALL_CACHE)
        return true;
    mine_results *results = replay_sizes(book, *cache_bytes, error);
    if (!results)
        return false;
    const mine_result *most = &results->rows[results->count - 1], *enough = most;
    while (enough > results->rows && is_enough(&enough[-1].tally, &most->tally))
        enough--;
    /* Twice what half of the log needs. */
    *cache_bytes = MIN(*cache_bytes, MAX(SMALL_CACHE, 2 * enough->cache_bytes));
    mine_results_free(results);
    return true;
}
