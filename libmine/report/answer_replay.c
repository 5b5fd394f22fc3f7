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
    return policy->class == CLASS_LRU ? "LRU" : policy->name;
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
    return policy && !isnan(policy->ratio[goal]);
}

/* The same server with no settings of its own, or NULL. */
static const policy_standing *as_it_comes(const policy_comparison *comparison,
                                          const policy_standing *server)
{
    mine_text name = mine_text_of(server->name);
    name = text_take(&name, ':');
    for (uint32_t i = 0; i < comparison->count; i++)
        if (text_is(name, comparison->ranking[i].name))
            return &comparison->ranking[i];
    return NULL;
}

static void say_lead_of_servers(report_answer *answer, const policy_comparison *comparison)
{
    const policy_standing *server = comparison->best_server;
    const policy_standing *stock = as_it_comes(comparison, server);
    const policy_standing *best = comparison->best[GOAL_HITS];
    prose_add(&answer->lead, "With %s, %s answers %s of requests",
              label_size(comparison->headline_size).text, stock->name,
              label_percent(stock->ratio[GOAL_HITS]).text);
    if (stock != server)
        prose_add(&answer->lead, " as it comes, and %s tuned",
                  label_percent(server->ratio[GOAL_HITS]).text);
    prose_add(&answer->lead, ".");
    if (best->ratio[GOAL_HITS] - server->ratio[GOAL_HITS] >= VISIBLE)
        prose_add(&answer->follow, "With %s, which needs code, it would be %s.", spoken_name(best),
                  label_percent(best->ratio[GOAL_HITS]).text);
}

static void say_lead(report_answer *answer, const policy_comparison *comparison)
{
    const policy_standing *lru = comparison->lru;
    const policy_standing *best = comparison->best[GOAL_HITS];
    const policy_standing *first = can_compare(lru, GOAL_HITS) ? lru : best;
    prose_add(&answer->lead, "With %s", spoken_name(first));
    if (!comparison->sizes_differ && comparison->headline_size != MINE_UNLIMITED)
        prose_add(&answer->lead, " and %s", label_size(comparison->headline_size).text);
    prose_add(&answer->lead, ", the cache answers %s of requests.",
              label_percent(first->ratio[GOAL_HITS]).text);
    const double gain = best->ratio[GOAL_HITS] - first->ratio[GOAL_HITS];
    if (gain >= VISIBLE)
        prose_add(&answer->follow, "With %s it would answer %s, and %.0f%% fewer would miss.",
                  best->name, label_percent(best->ratio[GOAL_HITS]).text,
                  100 * gain / (1 - first->ratio[GOAL_HITS]));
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
    if (comparison->sizes_differ || comparison->headline_size == MINE_UNLIMITED)
        return;
    prose_add(&answer->basis, " The cache holds %s", label_size(comparison->headline_size).text);
    if (sizes->count > 1)
        prose_add(&answer->basis, "; the plots go from %s to %s", label_size(sizes->items[0]).text,
                  label_size(sizes->items[sizes->count - 1]).text);
    prose_add(&answer->basis, ".");
}

static void say_equivalent(prose *words, const policy_comparison *comparison, report_goal goal)
{
    const double needed =
        comparison_size_for(comparison, comparison->lru, goal, comparison->best[goal]->ratio[goal]);
    if (!comparison->sizes_differ && needed > 1.1 * (double)comparison->headline_size &&
        needed < 0x1p64)
        prose_add(words, "To match what it does with %s, LRU needs about %s. ",
                  label_size(comparison->headline_size).text, label_size((uint64_t)needed).text);
}

static void say_best(report_answer *answer, const policy_comparison *comparison, report_goal goal)
{
    const policy_standing *best = comparison->best[goal];
    const policy_standing *lru = comparison->lru;
    const policy_standing *bound = comparison->bound;
    report_finding *finding =
        answer_add_policy(answer, goal == GOAL_HITS ? "Best for hits" : "Best for bytes", best);
    finding->figure = label_percent(best->ratio[goal]);
    prose_add(&finding->claim, "of %s", goal_nouns[goal]);
    if (best != lru && can_compare(lru, goal)) {
        say_gap(&finding->claim, best->ratio[goal] - lru->ratio[goal], "LRU");
        say_equivalent(&finding->detail, comparison, goal);
    }
    if (can_compare(bound, goal) && best->class != CLASS_PREFETCHING) {
        say_gap(&finding->claim, best->ratio[goal] - bound->ratio[goal], "the bound");
        prose_add(&finding->detail, "Without prefetching, no policy can pass %s (%s).",
                  label_percent(bound->ratio[goal]).text, bound->name);
    }
    prose_add(&finding->claim, ".");
}

static void say_server(report_answer *answer, const policy_comparison *comparison)
{
    const policy_standing *server = comparison->best_server;
    const policy_standing *stock = as_it_comes(comparison, server);
    report_finding *finding = answer_add_policy(answer, "Best without code", server);
    finding->figure = label_percent(server->ratio[GOAL_HITS]);
    prose_add(&finding->claim, "of requests, and %s of bytes.",
              label_percent(server->ratio[GOAL_BYTES]).text);
    if (stock != server && can_compare(stock, GOAL_HITS))
        prose_add(&finding->detail, "As it comes, %s serves %s of requests and %s of bytes.",
                  stock->name, label_percent(stock->ratio[GOAL_HITS]).text,
                  label_percent(stock->ratio[GOAL_BYTES]).text);
}

static void say_lru(report_answer *answer, const policy_standing *lru)
{
    report_finding *finding = answer_add_policy(answer, "An ideal LRU", lru);
    finding->figure = label_percent(lru->ratio[GOAL_HITS]);
    prose_add(&finding->claim, "of requests, and %s of bytes.",
              label_percent(lru->ratio[GOAL_BYTES]).text);
    prose_add(&finding->detail, "A real server has overheads and timers, and can score far less. "
                                "cachetune predicts nginx, Varnish and Squid.");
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

void answer_size(report_answer *answer, const policy_comparison *comparison)
{
    const policy_standing *best = comparison->best[GOAL_HITS];
    if (!best || comparison->is_sizing)
        return;
    const policy_standing *policy = comparison->lru ? comparison->lru : best;
    const curve_knee knee = comparison_knee(comparison, policy, GOAL_HITS);
    const mine_label size = label_size(knee.size);
    report_finding *finding = answer_add_finding(answer, "How much cache");
    finding->figure = knee.found ? size : label_printf("Over %s", size.text);
    finding->subject = policy->name;
    if (knee.found) {
        prose_add(&finding->claim, "serves %s of requests, and more cache buys little.",
                  label_percent(knee.ratio).text);
        prose_add(&finding->detail, "Beyond it, %s. ",
                  knee.at_limit ? "no cache of any size adds a point"
                                : "each doubling adds under a point");
        const double most = comparison_size_for(comparison, policy, GOAL_HITS, 0.9 * knee.ratio);
        if (most < 0x1p64)
            prose_add(&finding->detail, "Nine tenths of those hits need about %s. ",
                      label_size((uint64_t)most).text);
    } else if (knee.ceiling - knee.ratio >= LITTLE_GAIN) {
        prose_add(&finding->claim,
                  "still pays: that size, the largest tried, serves %s of requests, and a cache "
                  "with no limit %s.",
                  label_percent(knee.ratio).text, label_percent(knee.ceiling).text);
    } else if (knee.sizes_tried > 1 && knee.last_gain >= LITTLE_GAIN) {
        prose_add(&finding->claim, "still pays: the last doubling that was tried gave %.1f points.",
                  100 * knee.last_gain);
    } else {
        finding->figure = label_printf("Unknown");
        prose_add(&finding->claim, knee.sizes_tried > 1
                                       ? "from these sizes: a curve can be flat and then rise."
                                       : "from one size.");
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
    finding->figure = label_percent(policy->ratio[GOAL_HITS]);
    prose_add(&finding->claim, "of requests");
    say_gap(&finding->claim, policy->ratio[GOAL_HITS] - rival->ratio[GOAL_HITS],
            spoken_name(rival));
    if (rival->tally.origin_bytes && rival->tally.origin_bytes != policy->tally.origin_bytes) {
        const double extra =
            (double)policy->tally.origin_bytes / (double)rival->tally.origin_bytes - 1;
        prose_add(&finding->claim, ", for %s %s bytes from the origin",
                  label_percent(fabs(extra)).text, extra < 0 ? "fewer" : "more");
    }
    prose_add(&finding->claim, ".");
    if (policy->tally.prefetches)
        prose_add(&finding->detail, "%.0f%% of what it prefetched was used. ",
                  100 * (double)policy->tally.prefetches_used / (double)policy->tally.prefetches);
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
        prose_add(words,
                  "The policies' figures assume that nothing expires. If your cache may keep a "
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

static void say_sampling(report_answer *answer, const policy_comparison *comparison)
{
    double most[GOALS] = {0};
    for (uint32_t i = 0; i < comparison->count; i++) {
        const replay_tally *tally = &comparison->ranking[i].tally;
        for (report_goal goal = 0; goal < GOALS; goal++)
            most[goal] = fmax(most[goal], (double)tally->error[goal] / (double)tally->asked[goal]);
    }
    bool is_sampled = false;
    for (size_t i = 0; i < comparison->results->runs.count; i++)
        is_sampled |= comparison->results->runs.items[i].total.error[GOAL_HITS] > 0;
    if (!is_sampled)
        return;
    prose *words = answer_add_caveat(answer, "Sampled");
    prose_add(words, "The policies were compared on a sample of the objects. ");
    if (most[GOAL_HITS] > 0)
        prose_add(
            words,
            "At this size, a ratio may be off by up to %.1f points of hits and %.1f of bytes. ",
            100 * most[GOAL_HITS], 100 * most[GOAL_BYTES]);
    else
        prose_add(words, "The figures at this size are exact. ");
    prose_add(words, "To replay every request, give logmine --exact, or cachereplay no --sample.");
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
                  "No cache size was tried for every policy, so each stands at its own largest, "
                  "and the ranking is not fair.");
    if (scored < FEW_REQUESTS)
        prose_add(answer_add_caveat(answer, "A short log"),
                  "With only %s request%s scored, differences of a few points may be chance.",
                  mine_format_count(scored).text, plural(scored));
    say_sampling(answer, comparison);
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
    if (comparison->best_server && !comparison->sizes_differ &&
        can_compare(as_it_comes(comparison, comparison->best_server), GOAL_HITS))
        say_lead_of_servers(answer, comparison);
    else
        say_lead(answer, comparison);
    for (report_goal goal = 0; goal < GOALS; goal++)
        if (comparison->best[goal])
            say_best(answer, comparison, goal);
    if (comparison->best_server)
        say_server(answer, comparison);
    else if (can_compare(comparison->lru, GOAL_HITS))
        say_lru(answer, comparison->lru);
    if (comparison->best_prefetching && best->class != CLASS_PREFETCHING)
        say_prefetching(answer, comparison);
}
