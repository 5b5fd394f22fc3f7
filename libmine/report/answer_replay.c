/* What a replay shows, in words. */
#include "report/answer.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "plot/markup.h"

#define FEW_REQUESTS 1000
#define VISIBLE 0.0005 /* The least difference that does not print as 0.0 points. */

static const char *const goal_ratios[GOALS] = {"hit ratio", "byte hit ratio"};

static const char *spoken_name(const policy_standing *policy)
{
    return policy->class == CLASS_DEPLOYED ? "LRU" : policy->name;
}

static void say_gap(prose *words, double difference, const char *other)
{
    if (fabs(difference) < VISIBLE)
        prose_add(words, ", level with %s", other);
    else
        prose_add(words, ", %.1f points %s %s", 100 * fabs(difference),
                  difference > 0 ? "above" : "below", other);
}

static bool can_compare(const policy_standing *policy, report_goal goal)
{
    return policy && !isnan(policy->mean[goal]);
}

static void say_lead(report_answer *answer, const policy_comparison *comparison)
{
    const policy_standing *lru = comparison->lru;
    const policy_standing *best = comparison->best[GOAL_HITS];
    const policy_standing *first = can_compare(lru, GOAL_HITS) ? lru : best;
    prose_add(&answer->lead, "With %s, the cache answers %s of requests.", spoken_name(first),
              label_percent(first->mean[GOAL_HITS]).text);
    const double gain = best->mean[GOAL_HITS] - first->mean[GOAL_HITS];
    if (gain >= VISIBLE)
        prose_add(&answer->follow, "With %s it would answer %s, and %.0f%% fewer would miss.",
                  best->name, label_percent(best->mean[GOAL_HITS]).text,
                  100 * gain / (1 - first->mean[GOAL_HITS]));
    else if (comparison->count > 1 && comparison->ranking[1].class <= CLASS_NEEDS_CODE)
        prose_add(&answer->follow, "No other way to choose what to keep does better here.");
    if (comparison->count == 1 || comparison->ranking[1].class == CLASS_OFFLINE)
        prose_add(answer_add_caveat(answer, "One policy"),
                  "%s is best only for want of a rival: give --policy more to compare.",
                  spoken_name(best));
}

static void say_basis(report_answer *answer, const policy_comparison *comparison)
{
    const size_array *sizes = &comparison->compared;
    const replay_tally *scored = &comparison->results->runs.items[0].total;
    prose_add(&answer->basis, "%s request%s scored, for %s in all.",
              mine_format_count(scored->asked[GOAL_HITS]).text, plural(scored->asked[GOAL_HITS]),
              label_size(scored->asked[GOAL_BYTES]).text);
    if (comparison->is_sizing)
        return;
    if (sizes->count > 1)
        prose_add(&answer->basis, " Ratios are means over %zu cache sizes, from %s to %s.",
                  sizes->count, label_size(sizes->items[0]).text,
                  label_size(sizes->items[sizes->count - 1]).text);
    else if (sizes->items[0] != MINE_UNLIMITED)
        prose_add(&answer->basis, " The cache holds %s.", label_size(sizes->items[0]).text);
}

/* Takes the largest compared size at which LRU's curve gives an answer. */
static void say_equivalent(prose *words, const policy_comparison *comparison, report_goal goal)
{
    for (size_t i = comparison->compared.count; i-- > 0;) {
        const uint64_t size = comparison->compared.items[i];
        const double ratio = comparison_ratio(comparison, comparison->best[goal], size, goal);
        const double needed = comparison_size_for(comparison, comparison->lru, goal, ratio);
        if (isnan(needed) || size == 0)
            continue;
        if (needed > 1.1 * (double)size && needed < 0x1p64)
            prose_add(words, "To match what it does with %s, LRU needs about %s. ",
                      label_size(size).text, label_size((uint64_t)needed).text);
        return;
    }
}

static void say_best(report_answer *answer, const policy_comparison *comparison, report_goal goal)
{
    const policy_standing *best = comparison->best[goal];
    const policy_standing *lru = comparison->lru;
    const policy_standing *bound = comparison->bound;
    report_finding *finding =
        answer_add_policy(answer, goal == GOAL_HITS ? "Best for hits" : "Best for bytes", best);
    finding->figure = label_percent(best->mean[goal]);
    prose_add(&finding->claim, "The best policy for %s is %s: %s of %s",
              goal == GOAL_HITS ? "hits" : "bytes", best->name, finding->figure.text,
              goal_nouns[goal]);
    if (best != lru && can_compare(lru, goal)) {
        say_gap(&finding->claim, best->mean[goal] - lru->mean[goal], "LRU");
        say_equivalent(&finding->detail, comparison, goal);
    }
    if (can_compare(bound, goal) && best->class != CLASS_PREFETCHING) {
        say_gap(&finding->claim, best->mean[goal] - bound->mean[goal], "the bound");
        prose_add(&finding->detail, "Without prefetching, no policy can pass %s (%s).",
                  label_percent(bound->mean[goal]).text, bound->name);
    }
    prose_add(&finding->claim, ".");
}

static void say_deployed(report_answer *answer, const policy_standing *lru)
{
    report_finding *finding = answer_add_policy(answer, "What servers offer today", lru);
    finding->figure = label_percent(lru->mean[GOAL_HITS]);
    prose_add(&finding->claim,
              "LRU, which servers offer today, serves %s of requests and %s of "
              "bytes.",
              finding->figure.text, label_percent(lru->mean[GOAL_BYTES]).text);
    prose_add(&finding->detail, "It is what nginx, Varnish and Squid use by default. Expect any "
                                "other policy to need code in your cache.");
}

static void say_knee(prose *words, const policy_comparison *comparison,
                     const policy_standing *policy, report_goal goal)
{
    const curve_knee knee = comparison_knee(comparison, policy, goal);
    if (!knee.found && (knee.sizes_tried < 2 || knee.last_gain < LITTLE_GAIN))
        return;
    prose_add(words, "The %s of %s %s at %s (%s). ", goal_ratios[goal], spoken_name(policy),
              knee.found ? "levels off" : "is still rising", label_size(knee.size).text,
              label_percent(knee.ratio).text);
}

static void say_size(report_answer *answer, const policy_comparison *comparison)
{
    const policy_standing *best = comparison->best[GOAL_HITS];
    const policy_standing *policy = comparison->lru ? comparison->lru : best;
    const curve_knee knee = comparison_knee(comparison, policy, GOAL_HITS);
    const mine_label size = label_size(knee.size);
    report_finding *finding = answer_add_finding(answer, "How much cache");
    finding->figure = knee.found ? size : label_printf("Over %s", size.text);
    finding->subject = policy->name;
    if (knee.found) {
        prose_add(&finding->claim, "Past %s more cache buys little: %s has %s of requests there",
                  size.text, spoken_name(policy), label_percent(knee.ratio).text);
        const double most = comparison_size_for(comparison, policy, GOAL_HITS, 0.9 * knee.ratio);
        if (most < 0x1p64)
            prose_add(&finding->claim, ", and nine tenths of those hits with about %s",
                      label_size((uint64_t)most).text);
        prose_add(&finding->claim, ".");
        prose_add(&finding->detail, "Beyond it, %s. ",
                  knee.at_limit ? "no cache of any size adds a point"
                                : "each doubling adds under a point");
    } else if (knee.ceiling - knee.ratio >= LITTLE_GAIN) {
        prose_add(&finding->claim,
                  "More cache still pays at %s, the largest size tried: %s has %s of requests "
                  "there, and would have %s with no limit.",
                  size.text, spoken_name(policy), label_percent(knee.ratio).text,
                  label_percent(knee.ceiling).text);
    } else if (knee.sizes_tried > 1 && knee.last_gain < LITTLE_GAIN) {
        finding->figure = label_printf("Unknown");
        prose_add(&finding->claim,
                  "The sizes tried, up to %s, do not show what a larger cache would buy: a curve "
                  "can be flat and then rise.",
                  size.text);
    } else if (knee.sizes_tried > 1) {
        prose_add(&finding->claim,
                  "More cache still pays at %s, the largest size tried: the last doubling gave %s "
                  "%.1f points.",
                  size.text, spoken_name(policy), 100 * knee.last_gain);
    } else {
        finding->figure = label_printf("Unknown");
        prose_add(&finding->claim, "One size cannot show what more cache would buy.");
    }
    say_knee(&finding->detail, comparison, policy, GOAL_BYTES);
    if (best != policy)
        say_knee(&finding->detail, comparison, best, GOAL_HITS);
    if (!knee.found)
        prose_add(&finding->detail,
                  "Give --size larger sizes, up to 100%%, to find where it stops.");
}

static void say_prefetching(report_answer *answer, const policy_comparison *comparison)
{
    const policy_standing *policy = comparison->best_prefetching;
    const policy_standing *rival = comparison->best[GOAL_HITS];
    report_finding *finding = answer_add_policy(answer, "With prefetching", policy);
    finding->figure = label_percent(policy->mean[GOAL_HITS]);
    prose_add(&finding->claim, "With prefetching, %s has %s of requests", policy->name,
              finding->figure.text);
    say_gap(&finding->claim, policy->mean[GOAL_HITS] - rival->mean[GOAL_HITS], spoken_name(rival));
    if (rival->sum.origin_bytes && rival->sum.origin_bytes != policy->sum.origin_bytes) {
        const double extra = (double)policy->sum.origin_bytes / (double)rival->sum.origin_bytes - 1;
        prose_add(&finding->claim, ", for %s %s bytes from the origin",
                  label_percent(fabs(extra)).text, extra < 0 ? "fewer" : "more");
    }
    prose_add(&finding->claim, ".");
    if (policy->sum.prefetches)
        prose_add(&finding->detail, "%.0f%% of what it prefetched was used. ",
                  100 * (double)policy->sum.prefetches_used / (double)policy->sum.prefetches);
    if (comparison->bound)
        prose_add(&finding->detail, "The bound does not hold for a policy that prefetches.");
}

static mine_label label_seconds(double seconds)
{
    return mine_format_duration((mine_time)(seconds * MINE_SECOND));
}

static void say_expiry(report_answer *answer, const replay_results *results)
{
    prose *words = answer_add_caveat(answer, "Expiry");
    if (!results->some_expire) {
        prose_add(words, "These figures assume that nothing expires. If your cache may keep a "
                         "copy only so long, they are too high: run again with --ttl.");
        return;
    }
    prose_add(words, "Copies are kept for at most %s", label_seconds(results->shortest_ttl).text);
    if (results->longest_ttl > results->shortest_ttl)
        prose_add(words, " in some rows and %s in others",
                  label_seconds(results->longest_ttl).text);
    prose_add(words, results->some_never_expire ? ", but other rows assume that nothing expires."
                                                : ", as --ttl asked.");
}

static void say_caveats(report_answer *answer, const policy_comparison *comparison)
{
    const uint64_t scored = comparison->results->runs.items[0].total.asked[GOAL_HITS];
    if (comparison->requests_differ)
        prose_add(answer_add_caveat(answer, "Different requests"),
                  "The rows did not all score the same number of requests, so they come from "
                  "different logs or warm-ups and may not be comparable.");
    if (comparison->sizes_differ && !comparison->is_sizing)
        prose_add(answer_add_caveat(answer, "Different sizes"),
                  "No cache size was tried for every policy, so each mean is over a policy's own "
                  "sizes and the ranking is not fair.");
    if (scored < FEW_REQUESTS)
        prose_add(answer_add_caveat(answer, "A short log"),
                  "With only %s request%s scored, differences of a few points may be chance.",
                  mine_format_count(scored).text, plural(scored));
    say_expiry(answer, comparison->results);
}

void answer_replay(report_answer *answer, const policy_comparison *comparison)
{
    if (comparison->count == 0)
        return;
    say_basis(answer, comparison);
    say_caveats(answer, comparison);
    if (comparison->is_sizing) {
        answer_sizing(answer, comparison);
        return;
    }
    const policy_standing *best = comparison->best[GOAL_HITS];
    if (!best) {
        prose_add(&answer->lead, comparison->ranking[0].class == CLASS_OFFLINE
                                     ? "There are only offline yardsticks here, and no policy that "
                                       "a cache could run."
                                     : "No request was scored, so there is nothing to compare.");
        return;
    }
    say_lead(answer, comparison);
    for (report_goal goal = 0; goal < GOALS; goal++)
        if (comparison->best[goal])
            say_best(answer, comparison, goal);
    if (can_compare(comparison->lru, GOAL_HITS))
        say_deployed(answer, comparison->lru);
    say_size(answer, comparison);
    if (comparison->best_prefetching && best->class != CLASS_PREFETCHING)
        say_prefetching(answer, comparison);
}
