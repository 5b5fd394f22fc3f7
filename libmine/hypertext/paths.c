/* Frequent sequences of page views are grown a page at a time, as in Apriori. Then the longest go
 * first and claim their views, so that a part of a path is kept only if it is also walked alone. */
#include "hypertext/paths.h"

#include "base/map.h"
#include "session/lists.h"

typedef struct {
    uint32_t prefix; /* The sequence without its last page, or MINE_NONE. */
    uint32_t page;
    uint32_t count;
    uint32_t unclaimed; /* Its traversals that share no view with a longer path's. */
    uint8_t length;
    bool is_path;
} page_sequence;

/* A sequence that is being counted, by the first view that starts it. */
typedef struct {
    uint32_t view, count;
} path_candidate;

typedef struct {
    const mine_visits *visits;
    const mine_path_options *options;
    ARRAY(page_sequence) sequences; /* The first are the objects alone, by id. */
    uint32_t *longest;              /* By view: the longest frequent sequence that starts there. */
    bool *linked;                   /* By view: the next one follows it in time. */
    bool *claimed;                  /* By view. */
    mine_error *error;
} path_miner;

static page_sequence *sequence_at(const path_miner *miner, uint32_t view)
{
    return &miner->sequences.items[miner->longest[view]];
}

static bool start_with_pages(path_miner *miner)
{
    const mine_visits *visits = miner->visits;
    const uint32_t objects = mine_strings_count(visits->objects);
    for (uint32_t page = 0; page < objects; page++) {
        const page_sequence alone = {.prefix = MINE_NONE, .page = page, .length = 1};
        if (!ARRAY_PUSH(&miner->sequences, alone, miner->error))
            return false;
    }
    for (uint32_t session = 0; session < visits->session_count; session++) {
        const uint32_t end = visits->session_start[session + 1];
        for (uint32_t view = visits->session_start[session]; view < end; view++) {
            miner->longest[view] = visits->view_page[view];
            sequence_at(miner, view)->count++;
            miner->linked[view] =
                view + 1 < end &&
                visits->view_time[view + 1] - visits->view_time[view] <= miner->options->link_time;
        }
    }
    return objects > 0 || MINE_FAIL(miner->error, MINE_BAD_INPUT, "there is no page to mine");
}

/* Both ends, of `length` pages, must be frequent. No path holds a page twice. */
static bool can_grow(const path_miner *miner, uint32_t view, uint32_t length)
{
    if (!miner->linked[view])
        return false;
    const page_sequence *front = sequence_at(miner, view);
    const page_sequence *back = sequence_at(miner, view + 1);
    return front->length == length && back->length == length &&
           MIN(front->count, back->count) >= miner->options->thresholds.support &&
           miner->visits->view_page[view] != back->page;
}

/* Returns the new sequence, or MINE_NONE if the candidate is too rare. */
static uint32_t keep_if_frequent(path_miner *miner, path_candidate candidate, bool *ok)
{
    const page_sequence *front = sequence_at(miner, candidate.view);
    const page_sequence *back = sequence_at(miner, candidate.view + 1);
    if (!passes_thresholds(miner->options->thresholds, candidate.count,
                           MIN(front->count, back->count)))
        return MINE_NONE;
    const page_sequence longer = {.prefix = miner->longest[candidate.view],
                                  .page = back->page,
                                  .count = candidate.count,
                                  .length = (uint8_t)(front->length + 1)};
    *ok = ARRAY_PUSH(&miner->sequences, longer, miner->error);
    return (uint32_t)miner->sequences.count - 1;
}

/* Adds the frequent sequences of `length` + 1 pages. */
static bool grow(path_miner *miner, uint32_t length)
{
    const uint32_t views = miner->visits->view_count;
    ARRAY(path_candidate) candidates = {0};
    id_map known = {0};
    uint32_t *candidate_at = new_ids(views, miner->error);
    bool ok = candidate_at != NULL;
    for (uint32_t view = 0; ok && view < views; view++) {
        if (!can_grow(miner, view, length))
            continue;
        const uint64_t key = pair_key(miner->longest[view], sequence_at(miner, view + 1)->page);
        const uint32_t id = id_map_add(&known, key, (uint32_t)candidates.count, miner->error);
        ok =
            id != MINE_NONE && (id < candidates.count ||
                                ARRAY_PUSH(&candidates, ((path_candidate){view, 0}), miner->error));
        if (ok)
            candidates.items[candidate_at[view] = id].count++;
    }
    id_map_clear(&known);
    uint32_t *kept = ok ? NEW(uint32_t, candidates.count, miner->error) : NULL;
    ok = kept != NULL;
    for (size_t id = 0; ok && id < candidates.count; id++)
        kept[id] = keep_if_frequent(miner, candidates.items[id], &ok);
    for (uint32_t view = 0; ok && view < views; view++)
        if (candidate_at[view] != MINE_NONE && kept[candidate_at[view]] != MINE_NONE)
            miner->longest[view] = kept[candidate_at[view]];
    free(kept);
    free(candidate_at);
    free(candidates.items);
    return ok;
}

static bool is_unclaimed(const path_miner *miner, uint32_t view, uint32_t length)
{
    for (uint32_t i = 0; i < length; i++)
        if (miner->claimed[view + i])
            return false;
    return true;
}

/* Chooses the paths of one length, and leaves every view with a shorter sequence. */
static void choose(const path_miner *miner, uint32_t length)
{
    const uint32_t views = miner->visits->view_count;
    for (uint32_t view = 0; view < views; view++)
        if (sequence_at(miner, view)->length == length && is_unclaimed(miner, view, length))
            sequence_at(miner, view)->unclaimed++;
    for (uint32_t view = 0; view < views; view++) {
        page_sequence *sequence = sequence_at(miner, view);
        if (sequence->length != length)
            continue;
        sequence->is_path =
            passes_thresholds(miner->options->thresholds, sequence->unclaimed, sequence->count);
        for (uint32_t i = 0; sequence->is_path && i < length; i++)
            miner->claimed[view + i] = true;
        if (length > 1)
            miner->longest[view] = sequence->prefix;
    }
}

/* A page that is in no path is a logical document by itself, however rare. */
static void keep_lone_pages(const path_miner *miner)
{
    for (uint32_t page = 0; page < mine_strings_count(miner->visits->objects); page++) {
        page_sequence *alone = &miner->sequences.items[page];
        alone->is_path |= alone->count > 0 && alone->unclaimed == alone->count;
    }
}

static bool add_pages(list_builder *paths, const path_miner *miner, uint32_t id)
{
    const page_sequence *sequence = &miner->sequences.items[id];
    return (sequence->prefix == MINE_NONE || add_pages(paths, miner, sequence->prefix)) &&
           list_add(paths, sequence->page, 0, miner->error);
}

static bool rank_paths(const path_miner *miner, mine_lists *ranking)
{
    list_builder builder = {0};
    bool ok = true;
    for (uint32_t id = 0; ok && id < miner->sequences.count; id++)
        if (miner->sequences.items[id].is_path)
            ok = list_add(&builder, id, (float)miner->sequences.items[id].count, miner->error);
    ok = ok && list_close(&builder, LIST_BY_WEIGHT, miner->error);
    return lists_finish(&builder, ok, ranking, miner->error);
}

static bool collect(const path_miner *miner, mine_structure *structure)
{
    mine_lists ranking = {0};
    list_builder paths = {.unweighted = true};
    bool ok = rank_paths(miner, &ranking);
    for (uint32_t i = 0; ok && i < list_length(&ranking, 0); i++)
        ok = add_pages(&paths, miner, ranking.item[i]) &&
             list_close(&paths, LIST_AS_ADDED, miner->error);
    structure->traversals = ranking.weight;
    ranking.weight = NULL;
    mine_lists_clear(&ranking);
    return lists_finish(&paths, ok, &structure->paths, miner->error);
}

bool paths_mine(mine_structure *structure, const mine_visits *visits,
                const mine_path_options *options, mine_error *error)
{
    path_miner miner = {.visits = visits,
                        .options = options,
                        .longest = NEW(uint32_t, visits->view_count, error),
                        .linked = NEW(bool, visits->view_count, error),
                        .claimed = NEW(bool, visits->view_count, error),
                        .error = error};
    bool ok = miner.longest && miner.linked && miner.claimed && start_with_pages(&miner);
    uint32_t length = 1;
    while (ok && length < options->length &&
           miner.sequences.items[miner.sequences.count - 1].length == length)
        ok = grow(&miner, length++);
    if (ok) {
        for (; length > 0; length--)
            choose(&miner, length);
        keep_lone_pages(&miner);
        ok = collect(&miner, structure);
    }
    free(miner.sequences.items);
    free(miner.longest);
    free(miner.linked);
    free(miner.claimed);
    return ok;
}
