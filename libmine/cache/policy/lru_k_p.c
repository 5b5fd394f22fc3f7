/* LRU-K-P (Cheng and Kambayashi, section 4.3): the last K traversals of each path are kept. When a
 * user comes to a page of a popular path, the documents from there on rank at least as high as the
 * path will once this traversal is counted. */
#include "base/heap.h"
#include "base/lists.h"
#include "cache/policies.h"
#include "cache/policy/lru_k/history.h"
#include "cache/policy/lru_k/traversals.h"

/* These bound the work of one request, however many paths lead through its page. */
#define PATHS_OF_A_PAGE 4
#define PAGES_AHEAD 8

/* The highest ranking paths through a page. */
typedef struct {
    uint32_t count;
    struct {
        uint32_t path, place;
    } step[PATHS_OF_A_PAGE];
} page_paths;

typedef struct {
    const mine_lists *paths; /* Of the model's objects. */
    const mine_predictions *predictions;
    reference_history requests, traversals;
    traversal_finder finder;
    page_paths *popular; /* By object of the model. */
    double *least_rank;  /* By object: what its paths have given it. */
    id_heap heap;
    mine_error *error;
} path_state;

static void destroy(void *state)
{
    path_state *lru = state;
    free(lru->requests.times);
    free(lru->traversals.times);
    traversals_clear(&lru->finder);
    free(lru->popular);
    free(lru->least_rank);
    heap_clear(&lru->heap);
    free(lru);
}

static void *create(const mine_cache_setup *setup, const mine_policy_choice *choice,
                    mine_error *error)
{
    path_state *lru = NEW(path_state, 1, error);
    if (!lru)
        return NULL;
    *lru = (path_state){.paths = &setup->mined.paths,
                        .predictions = setup->predictions,
                        .popular = NEW(page_paths, setup->mined.object_count, error),
                        .least_rank = NEW(double, setup->object_count, error),
                        .error = error};
    if (lru->popular && lru->least_rank && heap_init(&lru->heap, setup->object_count, error) &&
        history_init(&lru->requests, choice, setup->object_count, error) &&
        history_init(&lru->traversals, choice, lru->paths->count, error) &&
        traversals_init(&lru->finder, setup, (mine_time)(choice->values[1] * MINE_SECOND), error))
        return lru;
    destroy(lru);
    return NULL;
}

static void rank(path_state *lru, uint32_t object)
{
    const double own = history_rank(&lru->requests, object);
    heap_set(&lru->heap, object, MAX(own, lru->least_rank[object]),
             history_time(&lru->requests, object, 1));
}

static void lift(path_state *lru, uint32_t object, double least_rank)
{
    if (least_rank <= lru->least_rank[object])
        return;
    lru->least_rank[object] = least_rank;
    if (heap_has(&lru->heap, object))
        rank(lru, object);
}

static void lift_rest(path_state *lru, uint32_t path, uint32_t place, uint32_t now)
{
    const uint32_t k = lru->traversals.k;
    const double path_rank =
        history_rank_of(k == 1 ? now : history_time(&lru->traversals, path, k - 1), now);
    const mine_lists *embedded = &lru->predictions->embedded;
    const uint32_t end = MIN(list_length(lru->paths, path), place + PAGES_AHEAD);
    for (; place < end; place++) {
        const uint32_t page = lru->predictions->log_object[list_items(lru->paths, path)[place]];
        lift(lru, page, path_rank);
        for (uint32_t i = embedded->start[page]; i < embedded->start[page + 1]; i++)
            lift(lru, embedded->item[i], path_rank);
    }
}

static void offer_path(const path_state *lru, page_paths *popular, uint32_t path, uint32_t place)
{
    uint32_t lowest = 0;
    for (uint32_t i = 0; i < popular->count; i++) {
        if (popular->step[i].path == path)
            return;
        if (history_rank(&lru->traversals, popular->step[i].path) <
            history_rank(&lru->traversals, popular->step[lowest].path))
            lowest = i;
    }
    if (popular->count < PATHS_OF_A_PAGE)
        lowest = popular->count++;
    else if (history_rank(&lru->traversals, path) <
             history_rank(&lru->traversals, popular->step[lowest].path))
        return;
    popular->step[lowest].path = path;
    popular->step[lowest].place = place;
}

static void observe(void *state, const mine_access *access)
{
    path_state *lru = state;
    history_add(&lru->requests, access->object, access);
    if (access->embedded)
        return;
    const uint32_t page = lru->predictions->model_object[access->object];
    for (uint32_t i = 0; page != MINE_NONE && i < lru->popular[page].count; i++)
        lift_rest(lru, lru->popular[page].step[i].path, lru->popular[page].step[i].place,
                  history_now(access));
    for (uint32_t path = traversals_view(&lru->finder, access, lru->error); path != MINE_NONE;
         path = lru->finder.shorter[path]) {
        history_add(&lru->traversals, path, access);
        for (uint32_t place = 0; place < list_length(lru->paths, path); place++)
            offer_path(lru, &lru->popular[list_items(lru->paths, path)[place]], path, place);
    }
}

static void enter(void *state, const mine_access *access)
{
    rank(state, access->object);
}

static uint32_t evict(void *state, const mine_access *newcomer)
{
    (void)newcomer;
    path_state *lru = state;
    return heap_pop(&lru->heap).id;
}

static void forget(void *state, uint32_t object)
{
    path_state *lru = state;
    heap_remove(&lru->heap, object);
}

static const mine_parameter parameters[] = {
    LRU_K_PARAMETER,
    {.key = "link-time",
     .help = "the most seconds from a path's page to its next",
     .initial = 120,
     .highest = 1e9},
};

const mine_policy policy_lru_k_p = {
    .name = "lru-k-p",
    .summary = "LRU-K that favours what lies ahead on a popular path",
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .needs = MINE_PART_PATHS,
    .uses = MINE_PART_EMBEDDED,
    .create = create,
    .destroy = destroy,
    .observe = observe,
    .hit = enter,
    .evict = evict,
    .insert = enter,
    .remove = forget,
};
