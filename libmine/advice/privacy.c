/* Compares the repeated fetches of each URL, to learn how steady replies are and which of them
 * differ by client. */
#include "advice/survey.h"
#include "base/map.h"
#include "base/text.h"
#include "log/log_details.h"
#include "log/merged_sizes.h"

/* Jitter is counted in powers of two. */
#define JITTER_STEPS 64
#define FEWEST_FOR_JITTER 10
#define FEWEST_PAIRS 6
/* A reply that is steady for one URL may still quote that URL, or carry a hash of it. */
#define LEAST_JITTER 32
/* So many fetches of a group are compared with their clients' own. */
#define MOST_OWN_FETCHES 20000
#define LARGEST_PAGE (4 << 20)

/* Two sizes, since a URL is often sent both compressed and not. */
typedef struct {
    uint64_t size[2]; /* The latest, then the latest that was not close to it; 0 for none. */
    uint32_t client;  /* Of the latest. */
} fetch_history;

/* Fetches beside the one before them, if that was another client's, and beside the client's own. */
typedef struct {
    uint32_t others, others_close, others_equal;
    uint32_t own, own_equal;
} fetch_pairs;

typedef struct {
    fetch_pairs pairs;
    uint64_t jitter[JITTER_STEPS], steady, unsteady, followed;
} group_fetches;

static void count_other(fetch_pairs *pairs, bool close, bool equal)
{
    pairs->others++;
    pairs->others_close += close;
    pairs->others_equal += equal;
}

/* `sizes` has the low bits of the first size that each client got for each object. */
static bool compare_own(id_map *sizes, const mine_log *log, uint32_t request, fetch_pairs *path,
                        group_fetches *group, mine_error *error)
{
    const size_t known = sizes->count;
    const uint32_t size = (uint32_t)(log->bytes[request] & INT32_MAX);
    if (group->followed++ >= MOST_OWN_FETCHES)
        return true;
    const uint32_t first =
        id_map_add(sizes, pair_key(log->object[request], log->client[request]), size, error);
    if (first != MINE_NONE && sizes->count == known) {
        path->own++;
        path->own_equal += first == size;
        group->pairs.own++;
        group->pairs.own_equal += first == size;
    }
    return first != MINE_NONE;
}

static void compare_fetch(fetch_history *history, uint64_t size, uint32_t client, fetch_pairs *path,
                          group_fetches *group)
{
    const bool as_latest = sizes_are_close(size, history->size[0]);
    if (history->size[0]) {
        const uint64_t nearest = history->size[!as_latest];
        const uint64_t difference = MAX(size, nearest) - MIN(size, nearest);
        const bool close = sizes_are_close(size, nearest);
        if (client != history->client) {
            count_other(path, close, difference == 0);
            count_other(&group->pairs, close, difference == 0);
        }
        group->steady += close;
        group->unsteady += !close;
        if (close)
            group->jitter[difference ? 64 - __builtin_clzll(difference) : 0]++;
    }
    if (!as_latest)
        history->size[1] = history->size[0];
    history->size[0] = size;
    history->client = client;
}

static bool differs_clearly(fetch_pairs pairs)
{
    return pairs.others >= FEWEST_PAIRS && pairs.others_close < 0.6 * pairs.others;
}

/* Each client gets exactly its own size, as with a name in a greeting. */
static bool differs_slightly(fetch_pairs pairs)
{
    return pairs.own >= FEWEST_PAIRS && pairs.own_equal > 0.9 * pairs.own &&
           pairs.others >= FEWEST_PAIRS && pairs.others_equal < 0.4 * pairs.others;
}

/* Whole segments only, so that /news/my-cart-review is no cart. */
static bool names_a_private_page(mine_text path)
{
    static const char words[] =
        " account accounts my-account myaccount my me admin administrator wp-admin wp-login login "
        "logout signin signout sign-in auth oauth session cart basket checkout orders billing "
        "dashboard inbox private preferences ";
    while (path.length) {
        mine_text segment = text_take(&path, '/');
        if (word_is_listed(text_take(&segment, '.'), words))
            return true;
    }
    return false;
}

static bool is_file(const log_survey *survey, uint32_t object)
{
    const mine_type type = survey->log->details->traits.items[object].type;
    return type == MINE_TYPE_MEDIA || survey->size[object] > LARGEST_PAGE;
}

static group_facts facts_of(const group_fetches *fetches, uint64_t requests)
{
    group_facts facts = {.requests = requests,
                         .jitter = UINT64_MAX,
                         .delicate = MINE_NONE,
                         .is_exact = fetches->pairs.others_equal >= 0.4 * fetches->pairs.others};
    if (fetches->steady < FEWEST_FOR_JITTER)
        return facts;
    facts.unsteady = (double)fetches->unsteady / (double)(fetches->steady + fetches->unsteady);
    uint32_t step = 0;
    for (uint64_t within = fetches->jitter[0]; within * 100 < fetches->steady * 99;)
        within += fetches->jitter[++step];
    facts.jitter = MAX((UINT64_C(1) << step) - 1, LEAST_JITTER);
    return facts;
}

static void mark_private(log_survey *survey, const fetch_pairs *paths, const group_fetches *groups)
{
    for (uint32_t group = 0; group < survey->group_count; group++)
        survey->facts[group] = facts_of(&groups[group], survey->facts[group].requests);
    for (uint32_t object = 0; object < survey->object_count; object++) {
        const fetch_pairs path = paths[survey->path[object]];
        /* A path that was seldom fetched is taken to be like its group. */
        const fetch_pairs group = groups[survey->group[object]].pairs;
        const bool differs = differs_clearly(path.others >= FEWEST_PAIRS ? path : group) ||
                             differs_slightly(path.own >= FEWEST_PAIRS ? path : group);
        /* A download that is broken off differs in size too, and a file is seldom personal. */
        survey->is_private[object] = (differs && !is_file(survey, object)) ||
                                     names_a_private_page(survey_url(survey, object).path);
    }
    const mine_log *log = survey->log;
    for (uint32_t i = 0; i < log->count; i++) {
        const uint32_t object = log->object[i];
        uint32_t *delicate = &survey->facts[survey->group[object]].delicate;
        if (*delicate == MINE_NONE && mine_log_status(log, i) < 400 &&
            (survey->is_private[object] || mine_log_method(log, i) == MINE_METHOD_OTHER))
            *delicate = object;
    }
}

bool survey_privacy(log_survey *survey, mine_error *error)
{
    const mine_log *log = survey->log;
    fetch_history *histories = NEW(fetch_history, survey->object_count, error);
    fetch_pairs *paths = NEW(fetch_pairs, survey->path_count, error);
    group_fetches *groups = NEW(group_fetches, survey->group_count, error);
    id_map own_sizes = {0};
    bool ok = histories && paths && groups;
    for (uint32_t i = 0; ok && i < log->count; i++) {
        /* A hit only repeats the size of a fetch. */
        if (survey->verdict[i] == MINE_VERDICT_HIT || !survey_is_sized(survey, i))
            continue;
        fetch_pairs *path = &paths[survey->path[log->object[i]]];
        group_fetches *group = &groups[survey_group(survey, i)];
        compare_fetch(&histories[log->object[i]], log->bytes[i], log->client[i], path, group);
        ok = compare_own(&own_sizes, log, i, path, group, error);
    }
    id_map_clear(&own_sizes);
    if (ok)
        mark_private(survey, paths, groups);
    free(histories);
    free(paths);
    free(groups);
    return ok;
}
