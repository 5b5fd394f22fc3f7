/* Beside a size rule, each server has one setting worth varying: nginx's min_uses and Squid's
 * policy; Varnish has none. The two make a grid, which is scanned coarsely and then climbed. */
#include "tune/search.h"

#include "cache/server/server.h"
#include "tune/settings.h"

/* Thresholds are round numbers, ten to a decade: 10, 12, 15 and so on. */
#define THRESHOLD_COUNT 150
#define FIRST_THRESHOLD 17 /* 500 bytes: what is smaller weighs less than its headers. */
#define COARSE_STEP 4

typedef enum {
    RULE_NONE,
    RULE_GIANTS,  /* max_object, only against what can hardly fit. */
    RULE_LARGEST, /* max_object */
    RULE_RANDOM   /* nginx's ladder, or Varnish's admit. */
} size_rule;

typedef struct {
    size_rule rule;
    int variant, threshold;
} grid_point;

typedef struct {
    grid_point point;
    size_t trial;
} grid_visit;

typedef struct {
    trial_book *book;
    const search_limits *limits;
    const mine_server_settings *present;
    int variant_count, last_threshold;
    ARRAY(grid_visit) visits;
    mine_error *error;
} grid_search;

static const uint32_t min_uses[] = {1, 2, 3, 4, 6, 8};

static uint64_t threshold_bytes(int threshold)
{
    static const uint64_t decade[] = {10, 12, 15, 20, 25, 30, 40, 50, 60, 80};
    uint64_t bytes = decade[threshold % 10];
    for (; threshold >= 10; threshold -= 10)
        bytes *= 10;
    return bytes;
}

/* The last threshold that is at most `bytes`, or else the first. */
static int threshold_within(uint64_t bytes)
{
    int threshold = 0;
    while (threshold + 1 < THRESHOLD_COUNT && threshold_bytes(threshold + 1) <= bytes)
        threshold++;
    return threshold;
}

/* Nine tenths of the cache, to two digits. A larger body would take nearly all of it, or more. */
static uint64_t largest_that_fits(uint64_t cache_bytes)
{
    uint64_t digits = cache_bytes - cache_bytes / 10, scale = 1;
    for (; digits >= 100; digits /= 10)
        scale *= 10;
    return MIN(digits * scale, threshold_bytes(THRESHOLD_COUNT - 1));
}

/* No fetch can fail once every body fits the storage, and may evict all that is in its way. */
static void guard_varnish(mine_server_settings *settings, uint64_t cache_bytes)
{
    const uint64_t fits = largest_that_fits(cache_bytes);
    if (settings->max_object == 0 || settings->max_object > fits)
        settings->max_object = fits;
    const uint64_t evictions = settings->max_object / VARNISH_OVERHEAD + 2;
    if (settings->nuke_limit >= evictions)
        return;
    for (settings->nuke_limit = 100;
         settings->nuke_limit < evictions && settings->nuke_limit <= INT32_MAX / 10;)
        settings->nuke_limit *= 10;
}

static mine_server_settings settings_at(const grid_search *search, grid_point point)
{
    mine_server_settings settings = *search->present;
    const uint64_t bytes = threshold_bytes(point.threshold);
    const uint64_t random_above = point.rule == RULE_RANDOM ? bytes : 0;
    settings.max_object =
        point.rule == RULE_LARGEST ? bytes : mine_server_defaults(settings.server).max_object;
    if (point.rule == RULE_GIANTS)
        settings.max_object = largest_that_fits(search->limits->cache_bytes);
    if (settings.server == MINE_NGINX) {
        settings.inactive = MAX(settings.inactive, MINE_LONG_INACTIVE);
        settings.min_uses = min_uses[point.variant];
        settings.ladder = random_above;
    } else if (settings.server == MINE_VARNISH) {
        settings.admit = random_above;
        guard_varnish(&settings, search->limits->cache_bytes);
    } else {
        settings.policy = (mine_squid_policy)point.variant;
    }
    return settings;
}

/* A point beyond the grid is passed over. */
static bool visit(grid_search *search, grid_point point)
{
    if ((point.rule == RULE_LARGEST || point.rule == RULE_RANDOM) &&
        (point.threshold < FIRST_THRESHOLD || point.threshold > search->last_threshold))
        return true;
    const mine_server_settings settings = settings_at(search, point);
    const grid_visit entry = {point, trials_add(search->book, &settings, search->error)};
    return entry.trial != SIZE_MAX && ARRAY_PUSH(&search->visits, entry, search->error);
}

static bool score_visits(grid_search *search)
{
    return trials_run(search->book, search->limits->cache_bytes, search->error);
}

/* Of the visits from `first` on, of which there is at least one. */
static grid_visit best_visit(const grid_search *search, size_t first)
{
    const server_trial *trials = search->book->trials.items;
    grid_visit best = search->visits.items[first];
    for (size_t i = first + 1; i < search->visits.count; i++)
        if (trials[search->visits.items[i].trial].score > trials[best.trial].score)
            best = search->visits.items[i];
    return best;
}

/* Moves `point` along the thresholds to the best near one, until none is better. */
static bool climb(grid_search *search, grid_point *point)
{
    const size_t first = search->visits.count;
    for (int centre = -1; centre != point->threshold;) {
        centre = point->threshold;
        for (int step = -COARSE_STEP / 2; step <= COARSE_STEP / 2; step++)
            if (!visit(search, (grid_point){point->rule, point->variant, centre + step}))
                return false;
        if (!score_visits(search))
            return false;
        *point = best_visit(search, first).point;
    }
    return true;
}

/* Moves `point` to the best of thresholds that are far apart. */
static bool scan(grid_search *search, grid_point *point)
{
    const size_t first = search->visits.count;
    for (int threshold = search->last_threshold; threshold >= FIRST_THRESHOLD;
         threshold -= COARSE_STEP)
        if (!visit(search, (grid_point){point->rule, point->variant, threshold}))
            return false;
    if (!score_visits(search))
        return false;
    *point = best_visit(search, first).point;
    return true;
}

/* The best threshold for one min_uses is near that for the one before, so only the first is
 * scanned. Squid's policies have no such order. */
static bool search_rule(grid_search *search, size_rule rule)
{
    for (grid_point point = {.rule = rule}; point.variant < search->variant_count;
         point.variant++) {
        const bool scans = point.variant == 0 || search->present->server == MINE_SQUID;
        if ((scans && !scan(search, &point)) || !climb(search, &point))
            return false;
    }
    return true;
}

static bool search_grid(grid_search *search)
{
    const search_limits *limits = search->limits;
    const bool bars_giants = limits->may_bar_giants && limits->largest_object > limits->cache_bytes;
    for (int variant = 0; variant < search->variant_count; variant++)
        if (!visit(search, (grid_point){RULE_NONE, variant, 0}) ||
            (bars_giants && !visit(search, (grid_point){RULE_GIANTS, variant, 0})))
            return false;
    if (!score_visits(search))
        return false;
    if (!limits->allows_size_rule || search->last_threshold < FIRST_THRESHOLD)
        return true;
    return search_rule(search, RULE_LARGEST) &&
           (search->present->server == MINE_SQUID || search_rule(search, RULE_RANDOM));
}

/* Each change counts, and so does each rule that keeps something out: a random one twice. */
static uint32_t complexity(const grid_search *search, const mine_server_settings *settings)
{
    const uint32_t changes = settings_distance(settings, search->present);
    if (changes == 0)
        return 0;
    return changes + (settings->min_uses > 1) +
           (settings->max_object && settings->max_object < search->limits->largest_object) +
           (settings->ladder || settings->admit ? 2U : 0U);
}

/* The present settings are the first trial. */
static mine_server_settings choose(const grid_search *search)
{
    const trial_book *book = search->book;
    const server_trial *first = book->trials.items + search->limits->present_fails;
    const server_trial *end = book->trials.items + book->trials.count;
    const server_trial *best = end - 1;
    for (const server_trial *trial = first; trial < end; trial++)
        if (trial->score > best->score)
            best = trial;
    const server_trial *chosen = best;
    for (const server_trial *trial = first; trial < end; trial++) {
        const uint32_t its = complexity(search, &trial->settings);
        const uint32_t least = complexity(search, &chosen->settings);
        if (best->score - trial->score <= trials_noise(book, best, trial) &&
            (its < least || (its == least && trial->score > chosen->score)))
            chosen = trial;
    }
    return chosen->settings;
}

/* Tries the choice without each of its changes, so that none stays that does not earn its place. */
static bool try_fewer_changes(grid_search *search, const mine_server_settings *chosen)
{
    const mine_policy_choice present = settings_to_choice(search->present);
    for (uint32_t i = 0; i < present.policy->parameter_count; i++) {
        mine_policy_choice choice = settings_to_choice(chosen);
        choice.values[i] = present.values[i];
        mine_server_settings settings = settings_of_choice(&choice);
        if (settings.server == MINE_VARNISH)
            guard_varnish(&settings, search->limits->cache_bytes);
        if (trials_add(search->book, &settings, search->error) == SIZE_MAX)
            return false;
    }
    return score_visits(search);
}

bool search_settings(trial_book *book, const search_limits *limits, mine_server_settings *chosen,
                     mine_error *error)
{
    static const int variant_counts[] = {
        [MINE_NGINX] = COUNT_OF(min_uses), [MINE_VARNISH] = 1, [MINE_SQUID] = MINE_SQUID_LFUDA + 1};
    const mine_server server = book->options->present.server;
    /* Only Squid comes with a limit, which it may be better to lift above every object. */
    const int last = threshold_within(MIN(limits->largest_object, limits->cache_bytes));
    grid_search search = {.book = book,
                          .limits = limits,
                          .present = &book->options->present,
                          .variant_count = variant_counts[server],
                          .last_threshold = last + (server == MINE_SQUID),
                          .error = error};
    bool ok = trials_add(book, search.present, error) != SIZE_MAX && search_grid(&search);
    for (size_t tried = 0; ok && tried < book->trials.count;) {
        tried = book->trials.count;
        *chosen = choose(&search);
        ok = try_fewer_changes(&search, chosen);
    }
    free(search.visits.items);
    return ok;
}
