/* N-gram rules (Yang, Zhang and Li, KDD 2001). The places where a context occurs are split by the
 * page that comes next; each part is a rule, and the occurrences of a context one page longer. So
 * the work is linear, and a context below the support is never extended. */
#include "model/rules.h"

#include <string.h>

#include "session/lists.h"

/* The occurrences of one context: places[start] to places[end - 1]. */
typedef struct {
    uint32_t start, end, length;
} context_group;

typedef struct {
    const mine_rule_options *options;
    uint32_t session_end; /* Follows each session in `pages`: one above every page id. */
    uint32_t *pages;
    uint32_t *places, *spare;
    id_tally tally;
    ARRAY(context_group) queue;
    list_builder contexts, next;
    ARRAY(float) occurrences;
} rule_miner;

mine_rule_options mine_rule_defaults(void)
{
    return (mine_rule_options){.order = 3, .thresholds = {.support = 2, .probability = 0.05}};
}

void mine_rules_clear(mine_rules *rules)
{
    mine_lists_clear(&rules->contexts);
    mine_lists_clear(&rules->next);
    free(rules->occurrences);
    *rules = (mine_rules){0};
}

static bool emit_rules(rule_miner *miner, context_group group, mine_error *error)
{
    const id_tally *tally = &miner->tally;
    const uint32_t occurrences = group.end - group.start;
    for (uint32_t i = 0; i < tally->seen_count; i++) {
        const uint32_t page = tally->seen[i];
        if (page != miner->session_end &&
            passes_thresholds(miner->options->thresholds, tally->count[page], occurrences) &&
            !list_add(&miner->next, page, (float)tally->count[page], error))
            return false;
    }
    if (miner->next.open.count == 0)
        return true;
    for (uint32_t i = 0; i < group.length; i++)
        if (!list_add(&miner->contexts, miner->pages[miner->places[group.start] + i], 0, error))
            return false;
    return list_close(&miner->contexts, LIST_AS_ADDED, error) &&
           list_close(&miner->next, LIST_BY_WEIGHT, error) &&
           ARRAY_PUSH(&miner->occurrences, (float)occurrences, error);
}

/* Queues the longer contexts in page order, so that all come out sorted. */
static bool split(rule_miner *miner, context_group group, mine_error *error)
{
    id_tally *tally = &miner->tally;
    qsort(tally->seen, tally->seen_count, sizeof *tally->seen, compare_ids);
    for (uint32_t i = 0, start = group.start; i < tally->seen_count; i++) {
        const uint32_t page = tally->seen[i];
        const context_group part = {start, start + tally->count[page], group.length + 1};
        if (page != miner->session_end &&
            tally->count[page] >= miner->options->thresholds.support &&
            !ARRAY_PUSH(&miner->queue, part, error))
            return false;
        tally->count[page] = start;
        start = part.end;
    }
    for (uint32_t i = group.start; i < group.end; i++)
        miner->spare[tally->count[miner->pages[miner->places[i] + group.length]]++] =
            miner->places[i];
    memcpy(miner->places + group.start, miner->spare + group.start,
           (group.end - group.start) * sizeof *miner->places);
    return true;
}

static bool mine_groups(rule_miner *miner, const mine_visits *visits, mine_error *error)
{
    for (uint32_t session = 0; session < visits->session_count; session++) {
        const uint32_t end = visits->session_start[session + 1];
        for (uint32_t view = visits->session_start[session]; view < end; view++) {
            miner->places[view] = view + session;
            miner->pages[view + session] = visits->view_page[view];
        }
        miner->pages[end + session] = miner->session_end;
    }
    if (!ARRAY_PUSH(&miner->queue, ((context_group){0, visits->view_count, 0}), error))
        return false;
    for (size_t head = 0; head < miner->queue.count; head++) {
        const context_group group = miner->queue.items[head];
        tally_reset(&miner->tally);
        for (uint32_t i = group.start; i < group.end; i++)
            tally_add(&miner->tally, miner->pages[miner->places[i] + group.length]);
        if ((group.length > 0 && !emit_rules(miner, group, error)) ||
            (group.length < miner->options->order && !split(miner, group, error)))
            return false;
    }
    return true;
}

bool mine_rules_mine(mine_rules *rules, const mine_visits *visits, const mine_rule_options *options,
                     mine_error *error)
{
    *rules = (mine_rules){0};
    const size_t length = (size_t)visits->view_count + visits->session_count;
    if (options->order < 1 || options->order > MINE_ORDER_LIMIT)
        return MINE_FAIL(error, MINE_BAD_USAGE, "a rule has 1 to %d pages", MINE_ORDER_LIMIT);
    if (length >= MINE_NONE)
        return MINE_FAIL(error, MINE_BAD_INPUT, "too many page views for one process");
    rule_miner miner = {.options = options,
                        .session_end = mine_strings_count(visits->objects),
                        .pages = NEW(uint32_t, length, error),
                        .places = NEW(uint32_t, visits->view_count, error),
                        .spare = NEW(uint32_t, visits->view_count, error),
                        .contexts = {.unweighted = true}};
    bool ok = tally_init(&miner.tally, miner.session_end + 1, error) && miner.pages &&
              miner.places && miner.spare && mine_groups(&miner, visits, error);
    free(miner.pages);
    free(miner.places);
    free(miner.spare);
    free(miner.queue.items);
    tally_clear(&miner.tally);
    rules->order = options->order;
    rules->occurrences = miner.occurrences.items;
    ok = lists_finish(&miner.contexts, ok, &rules->contexts, error);
    ok = lists_finish(&miner.next, ok, &rules->next, error);
    if (!ok)
        mine_rules_clear(rules);
    return ok;
}

static int context_compare(const mine_lists *contexts, uint32_t context, const uint32_t *pages,
                           uint32_t count)
{
    if (list_length(contexts, context) != count)
        return list_length(contexts, context) < count ? -1 : 1;
    const uint32_t *items = list_items(contexts, context);
    for (uint32_t i = 0; i < count; i++)
        if (items[i] != pages[i])
            return items[i] < pages[i] ? -1 : 1;
    return 0;
}

uint32_t mine_rules_match(const mine_rules *rules, const uint32_t *pages, uint32_t count)
{
    for (uint32_t length = MIN(count, rules->order); length > 0; length--) {
        for (uint32_t low = 0, high = rules->contexts.count; low < high;) {
            const uint32_t middle = low + (high - low) / 2;
            const int order =
                context_compare(&rules->contexts, middle, pages + count - length, length);
            if (order == 0)
                return middle;
            if (order < 0)
                low = middle + 1;
            else
                high = middle;
        }
    }
    return MINE_NONE;
}

static int compare_contexts(const void *left, const void *right, void *contexts)
{
    const uint32_t other = *(const uint32_t *)right;
    const int order = context_compare(contexts, *(const uint32_t *)left,
                                      list_items(contexts, other), list_length(contexts, other));
    return order ? order : compare_ids(left, right);
}

bool rules_sort(mine_rules *rules, mine_error *error)
{
    const uint32_t count = rules->contexts.count;
    uint32_t *order = NEW(uint32_t, count, error);
    float *occurrences = NEW(float, count, error);
    bool ok = order && occurrences;
    if (ok) {
        for (uint32_t i = 0; i < count; i++)
            order[i] = i;
        qsort_r(order, count, sizeof *order, compare_contexts, &rules->contexts);
        for (uint32_t i = 0; i < count; i++)
            occurrences[i] = rules->occurrences[order[i]];
        free(rules->occurrences);
        rules->occurrences = occurrences;
        ok = lists_select(&rules->contexts, order, count, error) &&
             lists_select(&rules->next, order, count, error);
    } else {
        free(occurrences);
    }
    free(order);
    return ok;
}
