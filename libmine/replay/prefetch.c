#include "replay/prefetch.h"

#include "base/array.h"

#define CANDIDATE_LIMIT 256

struct prefetcher {
    const mine_predictions *predictions;
    float threshold;
    prefetch_candidate candidates[CANDIDATE_LIMIT];
    uint32_t count;
    bool *requested; /* By object. */
};

prefetcher *prefetcher_new(const mine_cache_setup *setup, double threshold, mine_error *error)
{
    prefetcher *chooser = NEW(prefetcher, 1, error);
    if (!chooser)
        return NULL;
    chooser->predictions = setup->predictions;
    chooser->threshold = (float)threshold;
    chooser->requested = NEW(bool, setup->object_count, error);
    if (chooser->requested)
        return chooser;
    prefetcher_free(chooser);
    return NULL;
}

void prefetcher_free(prefetcher *chooser)
{
    if (chooser)
        free(chooser->requested);
    free(chooser);
}

void prefetcher_observe(prefetcher *chooser, const mine_access *access)
{
    chooser->requested[access->object] = true;
}

/* Only the past may show that an object can be fetched whole: the model, or an earlier request. */
static void add_list(prefetcher *chooser, const mine_lists *lists, uint32_t list)
{
    if (list >= lists->count)
        return;
    for (uint32_t i = lists->start[list]; i < lists->start[list + 1]; i++) {
        const uint32_t object = lists->item[i];
        if (lists->weight[i] < chooser->threshold || chooser->count == CANDIDATE_LIMIT)
            return;
        if (chooser->predictions->size[object] || chooser->requested[object])
            chooser->candidates[chooser->count++] = (prefetch_candidate){object, lists->weight[i]};
    }
}

const prefetch_candidate *prefetcher_choose(prefetcher *chooser, const mine_move *move,
                                            const mine_access *now, uint32_t *count)
{
    (void)now;
    chooser->count = 0;
    add_list(chooser, &chooser->predictions->embedded, move->page);
    add_list(chooser, &chooser->predictions->next_pages, move->after.context);
    *count = chooser->count;
    return chooser->candidates;
}
