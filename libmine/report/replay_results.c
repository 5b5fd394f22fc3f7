/* Takes the rows of replays, and adds its time windows up. */
#include "report/results.h"

#include <math.h>

#include "base/text.h"

/* The years 1 to 9999, in Unix seconds. */
#define EARLIEST (-62135596800.0)
#define LATEST 253402300799.0

void replay_tally_add(replay_tally *sum, const replay_tally *part)
{
    for (size_t goal = 0; goal < GOALS; goal++) {
        sum->asked[goal] += part->asked[goal];
        sum->served[goal] += part->served[goal];
        sum->error[goal] += part->error[goal];
    }
    sum->origin_bytes += part->origin_bytes;
    sum->prefetches += part->prefetches;
    sum->prefetches_used += part->prefetches_used;
}

double replay_tally_ratio(const replay_tally *tally, report_goal goal)
{
    return tally->asked[goal] ? (double)tally->served[goal] / (double)tally->asked[goal] : NAN;
}

static bool read_tally(const table_sheet *sheet, replay_tally *tally, mine_error *error)
{
    static const char *const asked[GOALS] = {"requests", "bytes"};
    static const char *const served[GOALS] = {"hits", "hit_bytes"};
    static const char *const ratios[GOALS] = {"hit_ratio", "byte_hit_ratio"};
    static const char *const errors[GOALS] = {"hit_ratio_error", "byte_hit_ratio_error"};
    for (size_t goal = 0; goal < GOALS; goal++) {
        double off = 0, rounded = 0; /* Only checked: the counts give the ratio exactly. */
        if (!sheet_count(sheet, asked[goal], &tally->asked[goal], error) ||
            !sheet_count(sheet, served[goal], &tally->served[goal], error) ||
            !sheet_optional_real(sheet, ratios[goal], 0, 1, &rounded, error) ||
            !sheet_optional_real(sheet, errors[goal], 0, 1, &off, error))
            return false;
        tally->error[goal] = (uint64_t)MIN(off * (double)tally->asked[goal], 0x1p63);
        if (tally->served[goal] > tally->asked[goal])
            return MINE_FAIL(error, MINE_BAD_INPUT, "%s is more than %s", served[goal],
                             asked[goal]);
    }
    tally->origin_bytes = tally->asked[GOAL_BYTES] - tally->served[GOAL_BYTES];
    return sheet_optional_count(sheet, "origin_bytes", &tally->origin_bytes, error) &&
           sheet_optional_count(sheet, "prefetches", &tally->prefetches, error) &&
           sheet_optional_count(sheet, "prefetches_used", &tally->prefetches_used, error);
}

static bool read_target(const table_sheet *sheet, replay_run *run, mine_error *error)
{
    static const char *const columns[GOALS] = {"target_hit_ratio", "target_byte_hit_ratio"};
    for (size_t goal = 0; goal < GOALS; goal++)
        if (!sheet_optional_real(sheet, columns[goal], 0, 1, &run->target[goal], error))
            return false;
    double reached = 1;
    if (!sheet_optional_real(sheet, "reached", 0, 1, &reached, error))
        return false;
    run->falls_short = reached == 0;
    return true;
}

static void note_ttl(replay_results *results, double ttl)
{
    if (isnan(ttl)) {
        results->some_never_expire = true;
        return;
    }
    results->shortest_ttl = results->some_expire ? fmin(results->shortest_ttl, ttl) : ttl;
    results->longest_ttl = fmax(results->longest_ttl, ttl);
    results->some_expire = true;
}

/* Tables need not have the columns that say so, and then the name must tell. */
static policy_class class_of(mine_text name, bool offline, const replay_tally *tally)
{
    mine_policy_choice choice;
    mine_error unknown;
    const bool is_built_in = mine_policy_parse(name, (mine_policy_list){0}, &choice, &unknown);
    if (offline || (is_built_in && choice.policy->offline))
        return CLASS_OFFLINE;
    if (tally->prefetches || (is_built_in && choice.prefetch > 0))
        return CLASS_PREFETCHING;
    if (is_built_in && choice.policy->serve)
        return CLASS_SERVER;
    return text_is(name, "lru") ? CLASS_LRU : CLASS_NEEDS_CODE;
}

static uint32_t add_policy(replay_results *results, mine_text name, policy_class class,
                           mine_error *error)
{
    const uint32_t policy = mine_strings_add(results->policies, name, error);
    if (policy == MINE_NONE ||
        (policy == results->classes.count && !ARRAY_PUSH(&results->classes, class, error)))
        return MINE_NONE;
    results->classes.items[policy] = MAX(results->classes.items[policy], class);
    return policy;
}

/* Numbers the pairs of an owner and a value, densely. */
static uint32_t number_pair(id_map *pairs, uint32_t owner, id_map *values, uint64_t value,
                            mine_error *error)
{
    const uint32_t id = id_map_add(values, value, (uint32_t)values->count, error);
    return id == MINE_NONE ? MINE_NONE
                           : id_map_add(pairs, pair_key(owner, id), (uint32_t)pairs->count, error);
}

/* A repeat is harmless: two percentages of a small log can round to one size. */
static bool check_repeat(const replay_tally *earlier, const replay_tally *tally, mine_error *error)
{
    return memcmp(earlier, tally, sizeof *tally) == 0 ||
           MINE_FAIL(error, MINE_BAD_INPUT,
                     "an earlier row has other figures for this policy and size: a report compares "
                     "results from one log and one warm-up");
}

static bool add_window(replay_results *results, const replay_window *window, mine_error *error)
{
    const uint32_t id = number_pair(&results->window_ids, window->run, &results->start_ids,
                                    (uint64_t)llround(window->start * 1e6), error);
    if (id == MINE_NONE)
        return false;
    if (id < results->windows.count)
        return check_repeat(&results->windows.items[id].tally, &window->tally, error);
    replay_run *run = &results->runs.items[window->run];
    if (!run->has_own_total)
        replay_tally_add(&run->total, &window->tally);
    return ARRAY_PUSH(&results->windows, *window, error);
}

static bool set_total(replay_run *run, const replay_tally *tally, mine_error *error)
{
    if (run->has_own_total)
        return check_repeat(&run->total, tally, error);
    run->total = *tally;
    run->has_own_total = true;
    return true;
}

/* One row, from a table or from a replay. Reals are NAN where they are absent. */
typedef struct {
    mine_text policy;
    bool offline;
    double ttl;
    replay_run run;
    replay_window window;
} result_row;

static bool add_row(replay_results *results, result_row row, mine_error *error)
{
    replay_run *run = &row.run;
    replay_window *window = &row.window;
    note_ttl(results, row.ttl);
    results->has_targets |= run->target[GOAL_HITS] > 0 || run->target[GOAL_BYTES] > 0;
    run->policy =
        add_policy(results, row.policy, class_of(row.policy, row.offline, &window->tally), error);
    if (run->policy == MINE_NONE)
        return false;
    window->run =
        number_pair(&results->run_ids, run->policy, &results->size_ids, run->cache_bytes, error);
    if (window->run == MINE_NONE ||
        (window->run == results->runs.count && !ARRAY_PUSH(&results->runs, *run, error)))
        return false;
    return isnan(window->start)
               ? set_total(&results->runs.items[window->run], &window->tally, error)
               : add_window(results, window, error);
}

bool replay_results_add(replay_results *results, const table_sheet *sheet, mine_error *error)
{
    mine_text size;
    result_row row = {.ttl = NAN, .run.cache_bytes = MINE_UNLIMITED, .window.start = NAN};
    return sheet_text(sheet, "policy", &row.policy, error) &&
           sheet_text(sheet, "cache_bytes", &size, error) &&
           sheet_optional_count(sheet, "cache_bytes", &row.run.cache_bytes, error) &&
           read_tally(sheet, &row.window.tally, error) &&
           sheet_optional_real(sheet, "ttl", 0, 0x1p41, &row.ttl, error) &&
           read_target(sheet, &row.run, error) &&
           sheet_optional_flag(sheet, "offline", &row.offline, error) &&
           sheet_optional_real(sheet, "interval_start", EARLIEST, LATEST, &row.window.start,
                               error) &&
           add_row(results, row, error);
}

bool mine_report_add_results(mine_report *report, const mine_results *results, mine_error *error)
{
    for (size_t i = 0; i < results->count; i++) {
        const mine_result *result = &results->rows[i];
        const mine_tally *tally = &result->tally;
        const result_row row = {
            .policy = mine_text_of(result->policy),
            .offline = result->offline,
            .ttl = results->ttl == MINE_FOREVER ? NAN : (double)results->ttl / MINE_SECOND,
            .run = {.cache_bytes = result->cache_bytes,
                    .target = {results->target_hit_ratio, results->target_byte_hit_ratio},
                    .falls_short = result->falls_short},
            .window = {.start = results->has_intervals
                                    ? (double)result->interval_start / MINE_SECOND
                                    : NAN,
                       .tally = {.asked = {tally->requests, tally->bytes},
                                 .served = {tally->hits, tally->hit_bytes},
                                 .origin_bytes = tally->origin_bytes,
                                 .prefetches = tally->prefetches,
                                 .prefetches_used = tally->prefetches_used,
                                 .error = {tally->hits_error, tally->hit_bytes_error}}}};
        if (!add_row(&report->replay, row, error))
            return false;
    }
    report->in_sample |= results->in_sample;
    report->row_count += results->count;
    report->synthetic_count += results->synthetic ? results->count : 0;
    return true;
}

const replay_run *replay_results_find(const replay_results *results, uint32_t policy,
                                      uint64_t cache_bytes)
{
    const uint32_t size = id_map_find(&results->size_ids, cache_bytes);
    const uint32_t run = id_map_find(&results->run_ids, pair_key(policy, size));
    if (run != MINE_NONE)
        return &results->runs.items[run];
    return cache_bytes == MINE_UNLIMITED ? NULL
                                         : replay_results_find(results, policy, MINE_UNLIMITED);
}

void replay_results_clear(replay_results *results)
{
    mine_strings_free(results->policies);
    free(results->classes.items);
    free(results->runs.items);
    free(results->windows.items);
    id_map_clear(&results->size_ids);
    id_map_clear(&results->start_ids);
    id_map_clear(&results->run_ids);
    id_map_clear(&results->window_ids);
}
