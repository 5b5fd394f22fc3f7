#include "report/comparison.h"

#include <math.h>

static int compare_sizes(const void *left, const void *right)
{
    const uint64_t a = *(const uint64_t *)left;
    const uint64_t b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

static bool collect_sizes(policy_comparison *comparison, mine_error *error)
{
    const replay_results *results = comparison->results;
    size_array *sizes = &comparison->sizes;
    for (size_t i = 0; i < results->runs.count; i++)
        if (!ARRAY_PUSH(sizes, results->runs.items[i].cache_bytes, error))
            return false;
    if (sizes->count == 0)
        return true;
    qsort(sizes->items, sizes->count, sizeof *sizes->items, compare_sizes);
    size_t kept = 1;
    for (size_t i = 1; i < sizes->count; i++)
        if (sizes->items[i] != sizes->items[kept - 1] && sizes->items[i] != MINE_UNLIMITED)
            sizes->items[kept++] = sizes->items[i];
    sizes->count = kept;
    return true;
}

static bool is_shared(const replay_results *results, uint64_t size)
{
    for (uint32_t policy = 0; policy < results->classes.count; policy++)
        if (results->classes.items[policy] != CLASS_OFFLINE &&
            !replay_results_find(results, policy, size))
            return false;
    return true;
}

static bool choose_compared(policy_comparison *comparison, mine_error *error)
{
    const size_array *sizes = &comparison->sizes;
    for (size_t i = 0; i < sizes->count; i++)
        if (is_shared(comparison->results, sizes->items[i]) &&
            !ARRAY_PUSH(&comparison->compared, sizes->items[i], error))
            return false;
    comparison->sizes_differ = sizes->count && !comparison->compared.count;
    for (size_t i = 0; comparison->sizes_differ && i < sizes->count; i++)
        if (!ARRAY_PUSH(&comparison->compared, sizes->items[i], error))
            return false;
    return true;
}

static policy_standing standing_of(const policy_comparison *comparison, uint32_t policy)
{
    const replay_results *results = comparison->results;
    policy_standing standing = {.policy = policy,
                                .name = mine_strings_get(results->policies, policy).data,
                                .class = results->classes.items[policy]};
    size_t found = 0;
    for (size_t i = 0; i < comparison->compared.count; i++) {
        const replay_run *run = replay_results_find(results, policy, comparison->compared.items[i]);
        if (!run)
            continue;
        found++;
        if (comparison->sizes_differ || comparison->compared.items[i] == comparison->headline_size)
            standing.tally = run->total;
        for (report_goal goal = 0; goal < GOALS; goal++)
            standing.mean[goal] += replay_tally_ratio(&run->total, goal);
    }
    const bool whole = found == comparison->compared.count || comparison->sizes_differ;
    for (report_goal goal = 0; goal < GOALS; goal++) {
        standing.mean[goal] = found && whole ? standing.mean[goal] / (double)found : NAN;
        standing.ratio[goal] = replay_tally_ratio(&standing.tally, goal);
    }
    return standing;
}

static int compare_standings(const void *left, const void *right)
{
    const policy_standing *a = left;
    const policy_standing *b = right;
    const double ratio_a = fmax(a->ratio[GOAL_HITS], -1);
    const double ratio_b = fmax(b->ratio[GOAL_HITS], -1);
    if (a->class != b->class)
        return a->class < b->class ? -1 : 1;
    if (ratio_a != ratio_b)
        return ratio_a > ratio_b ? -1 : 1;
    return compare_ids(&a->policy, &b->policy);
}

static const policy_standing *named(const policy_comparison *comparison, const char *name)
{
    const uint32_t policy = mine_strings_find(comparison->results->policies, mine_text_of(name));
    for (uint32_t i = 0; i < comparison->count; i++)
        if (comparison->ranking[i].policy == policy)
            return &comparison->ranking[i];
    return NULL;
}

/* Servers and LRU come first in the ranking, so they win ties: they take the least work. */
static const policy_standing *best_of(const policy_comparison *comparison, policy_class first,
                                      policy_class last, report_goal goal)
{
    const policy_standing *best = NULL;
    for (uint32_t i = 0; i < comparison->count; i++) {
        const policy_standing *standing = &comparison->ranking[i];
        if (standing->class >= first && standing->class <= last &&
            standing->ratio[goal] > (best ? best->ratio[goal] : -1))
            best = standing;
    }
    return best;
}

/* The policies that the answer names get the boldest styles. */
static void assign_styles(policy_comparison *comparison)
{
    const policy_standing *leading[] = {comparison->lru,
                                        comparison->gdsf,
                                        comparison->best[GOAL_HITS],
                                        comparison->best[GOAL_BYTES],
                                        comparison->best_server,
                                        comparison->best_prefetching};
    uint32_t next = comparison->lru ? 0 : 1;
    for (uint32_t i = 0; i < comparison->count; i++)
        comparison->ranking[i].style = MINE_NONE;
    for (size_t i = 0; i < COUNT_OF(leading); i++)
        if (leading[i] && leading[i]->style == MINE_NONE)
            comparison->ranking[leading[i] - comparison->ranking].style = next++;
    for (uint32_t i = 0; i < comparison->count; i++) {
        policy_standing *standing = &comparison->ranking[i];
        if (standing->style == MINE_NONE && standing != comparison->bound &&
            standing != comparison->infinite)
            standing->style = next++;
    }
}

bool comparison_init(policy_comparison *comparison, const replay_results *results,
                     mine_error *error)
{
    *comparison = (policy_comparison){.results = results};
    comparison->ranking = NEW(policy_standing, results->classes.count, error);
    if (!comparison->ranking || !collect_sizes(comparison, error) ||
        !choose_compared(comparison, error))
        return false;
    const size_array *compared = &comparison->compared;
    for (size_t i = 0; i < compared->count; i++)
        if (compared->items[i] == results->headline_size ||
            (i == compared->count / 2 && !comparison->headline_size))
            comparison->headline_size = compared->items[i];
    comparison->count = (uint32_t)results->classes.count;
    for (uint32_t policy = 0; policy < comparison->count; policy++)
        comparison->ranking[policy] = standing_of(comparison, policy);
    qsort(comparison->ranking, comparison->count, sizeof *comparison->ranking, compare_standings);
    for (size_t i = 1; i < results->runs.count; i++)
        comparison->requests_differ |= results->runs.items[i].total.asked[GOAL_HITS] !=
                                       results->runs.items[0].total.asked[GOAL_HITS];

    comparison->is_sizing = (results->has_targets || comparison->sizes_differ) &&
                            results->runs.count == comparison->count;
    comparison->lru = named(comparison, "lru");
    comparison->gdsf = named(comparison, "gdsf");
    comparison->infinite = named(comparison, "infinite");
    comparison->bound = named(comparison, "pfoo-l");
    if (!comparison->bound)
        comparison->bound = comparison->infinite;
    comparison->best_server = best_of(comparison, CLASS_SERVER, CLASS_SERVER, GOAL_HITS);
    comparison->best_prefetching =
        best_of(comparison, CLASS_PREFETCHING, CLASS_PREFETCHING, GOAL_HITS);
    for (report_goal goal = 0; goal < GOALS; goal++) {
        comparison->best[goal] = best_of(comparison, CLASS_SERVER, CLASS_NEEDS_CODE, goal);
        if (!comparison->best[goal])
            comparison->best[goal] = best_of(comparison, CLASS_SERVER, CLASS_PREFETCHING, goal);
    }
    assign_styles(comparison);
    return true;
}

void comparison_clear(policy_comparison *comparison)
{
    free(comparison->sizes.items);
    free(comparison->compared.items);
    free(comparison->ranking);
}

double comparison_ratio(const policy_comparison *comparison, const policy_standing *policy,
                        uint64_t size, report_goal goal)
{
    const replay_run *run = replay_results_find(comparison->results, policy->policy, size);
    return run ? replay_tally_ratio(&run->total, goal) : NAN;
}

/* The ratio with room for everything, or NAN if the results do not show it. A cache that is as
 * large as all that it fetched is taken to have that room. */
static double ratio_with_no_limit(const policy_comparison *comparison,
                                  const policy_standing *policy, uint64_t largest, report_goal goal)
{
    const double unlimited = comparison_ratio(comparison, policy, MINE_UNLIMITED, goal);
    if (!isnan(unlimited))
        return unlimited;
    if (comparison->infinite && policy->class != CLASS_PREFETCHING)
        return comparison->infinite->ratio[goal];
    const replay_run *run = replay_results_find(comparison->results, policy->policy, largest);
    return run && largest >= run->total.origin_bytes ? replay_tally_ratio(&run->total, goal) : NAN;
}

curve_knee comparison_knee(const policy_comparison *comparison, const policy_standing *policy,
                           report_goal goal)
{
    /* A size is past the knee if its ratio, less LITTLE_GAIN for each doubling, beats that of every
     * larger size. */
    curve_knee knee = {.ceiling = NAN};
    curve_knee largest = knee;
    double best_net = -INFINITY;
    for (size_t i = comparison->sizes.count; i-- > 0;) {
        const uint64_t size = comparison->sizes.items[i];
        const double ratio = comparison_ratio(comparison, policy, size, goal);
        if (size == 0 || isnan(ratio))
            continue;
        if (++knee.sizes_tried == 2)
            knee.last_gain = (knee.ratio - ratio) / log2((double)knee.size / (double)size);
        const double net = ratio - LITTLE_GAIN * log2((double)size);
        if (net > best_net) {
            best_net = net;
            knee.size = size;
            knee.ratio = ratio;
        }
        if (knee.sizes_tried == 1)
            largest = knee;
    }
    if (knee.sizes_tried == 0)
        return knee;
    /* A curve that is flat over the sizes tried may rise again beyond them. */
    knee.ceiling = ratio_with_no_limit(comparison, policy, largest.size, goal);
    knee.found = knee.ceiling - largest.ratio < LITTLE_GAIN &&
                 (knee.size < largest.size || comparison->infinite);
    knee.at_limit = knee.found && knee.size == largest.size;
    if (!knee.found) {
        knee.size = largest.size;
        knee.ratio = largest.ratio;
    }
    return knee;
}

double comparison_size_for(const policy_comparison *comparison, const policy_standing *policy,
                           report_goal goal, double ratio)
{
    double below_size = NAN;
    double below_ratio = NAN;
    for (size_t i = 0; i < comparison->sizes.count; i++) {
        const uint64_t size = comparison->sizes.items[i];
        const double reached = comparison_ratio(comparison, policy, size, goal);
        if (size == 0 || isnan(reached))
            continue;
        if (reached >= ratio)
            return below_size *
                   pow((double)size / below_size, (ratio - below_ratio) / (reached - below_ratio));
        below_size = (double)size;
        below_ratio = reached;
    }
    return NAN;
}
