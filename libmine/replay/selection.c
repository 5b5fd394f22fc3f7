#include "replay/selection.h"

#include <math.h>

#include "base/text.h"
#include "cache/catalog.h"

#define DEFAULT_POLICIES "lru,gdsf,ngram-gdsf,pn-gram,ipn-gram,s3fifo,sieve,forecast,pfoo-l"
#define DEFAULT_SIZES "0.25%,0.5%,1%,2%,5%,10%"
#define DEFAULT_RANGE_COUNT 20
#define RANGE_COUNT_LIMIT 100000

/* An `optional` policy is passed over if the model does not allow it. */
static bool add_policy(replay_selection *selection, const mine_replay_options *options,
                       mine_text name, bool optional, mine_error *error)
{
    selected_policy policy = {.name = name};
    mine_error reason;
    if (!mine_policy_parse(name, options->own, &policy.choice, &reason) ||
        !mine_policy_check(&policy.choice, options->model, &reason)) {
        if (!optional)
            *error = reason;
        return optional;
    }
    for (size_t i = 0; i < selection->policies.count; i++)
        if (text_equal(selection->policies.items[i].name, name))
            return true;
    return ARRAY_PUSH(&selection->policies, policy, error);
}

static bool add_every_policy(replay_selection *selection, const mine_replay_options *options,
                             mine_error *error)
{
    const mine_policy *policy;
    for (size_t i = 0; (policy = catalog_policy(options->own, i)); i++)
        if ((!policy->serve || i < options->own.count) &&
            !add_policy(selection, options, mine_text_of(policy->name), true, error))
            return false;
    return true;
}

static bool add_policies(replay_selection *selection, const mine_replay_options *options,
                         mine_error *error)
{
    mine_text rest = mine_text_of(options->policies ? options->policies : DEFAULT_POLICIES);
    do {
        const mine_text name = text_trim(text_take(&rest, ','));
        if (text_is(name, "all") ? !add_every_policy(selection, options, error)
                                 : !add_policy(selection, options, name, !options->policies, error))
            return false;
    } while (rest.length);
    for (size_t i = 0; !options->policies && options->adds_own && i < options->own.count; i++)
        if (!add_policy(selection, options, mine_text_of(options->own.items[i]->name), false,
                        error))
            return false;
    return true;
}

static bool parse_size(mine_text text, uint64_t footprint, uint64_t *bytes, mine_error *error)
{
    uint64_t amount;
    const bool is_share = text_ends_nocase(text, "%");
    if (is_share ? !mine_parse_share(text, &amount, error) : !mine_parse_size(text, &amount, error))
        return false;
    if (amount == 0)
        return MINE_FAIL(error, MINE_BAD_USAGE, "'%.*s' leaves no room for anything",
                         MINE_TEXT_ARGS(text));
    *bytes = is_share ? mine_share_of(amount, footprint) : amount;
    return true;
}

/* Sizes in a constant ratio, with both ends exact. Those that round to one size count once. */
static bool add_range(replay_selection *selection, uint64_t first, uint64_t last, uint64_t count,
                      mine_error *error)
{
    const uint64_t low = MIN(first, last), high = MAX(first, last);
    const double start = (double)MAX(low, 1), ratio = (double)high / start;
    uint64_t previous = low;
    if (!ARRAY_PUSH(&selection->sizes, low, error))
        return false;
    for (uint64_t step = 1; step < count; step++) {
        const double exact = round(start * pow(ratio, (double)step / (double)(count - 1)));
        const uint64_t size = step == count - 1 || exact >= (double)high ? high : (uint64_t)exact;
        if (size > previous && !ARRAY_PUSH(&selection->sizes, size, error))
            return false;
        previous = size;
    }
    return true;
}

/* "SIZE", "SIZE..SIZE[:COUNT]" or "unlimited". */
static bool add_size_item(replay_selection *selection, mine_text item, uint64_t footprint,
                          mine_error *error)
{
    if (text_is(item, "unlimited"))
        return ARRAY_PUSH(&selection->sizes, MINE_UNLIMITED, error);
    uint64_t first, last, count = DEFAULT_RANGE_COUNT;
    const char *dots = item.length ? memmem(item.data, item.length, "..", 2) : NULL;
    if (!dots)
        return parse_size(item, footprint, &first, error) &&
               ARRAY_PUSH(&selection->sizes, first, error);
    const size_t split = (size_t)(dots - item.data);
    mine_text rest = text_from(item, split + 2);
    if (!parse_size(text_head(item, split), footprint, &first, error) ||
        !parse_size(text_take(&rest, ':'), footprint, &last, error) ||
        (rest.length && !mine_parse_count(rest, &count, error)))
        return false;
    if (count < 2 || count > RANGE_COUNT_LIMIT)
        return MINE_FAIL(error, MINE_BAD_USAGE, "a range has from 2 to %d sizes",
                         RANGE_COUNT_LIMIT);
    return add_range(selection, first, last, count, error);
}

static bool add_sizes(replay_selection *selection, const char *sizes, uint64_t footprint,
                      mine_error *error)
{
    mine_text rest = mine_text_of(sizes ? sizes : DEFAULT_SIZES);
    do {
        if (!add_size_item(selection, text_trim(text_take(&rest, ',')), footprint, error)) {
            mine_error_prefix(error, "--size takes 500M, 1%% or a range like 1M..1G:100: ");
            return false;
        }
    } while (rest.length);
    return true;
}

bool selection_init(replay_selection *selection, const mine_replay_options *options,
                    uint64_t footprint, mine_error *error)
{
    *selection = (replay_selection){0};
    return add_policies(selection, options, error) &&
           (selection_has_target(options) ? ARRAY_PUSH(&selection->sizes, footprint, error)
                                          : add_sizes(selection, options->sizes, footprint, error));
}

void selection_clear(replay_selection *selection)
{
    free(selection->policies.items);
    free(selection->sizes.items);
}
