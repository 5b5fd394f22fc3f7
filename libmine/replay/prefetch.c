#include "replay/prefetch.h"

#include "base/array.h"

#define CANDIDATE_LIMIT 256

struct prefetcher {
    const mine_predictions *predictions;
    float threshold;
    bool guesses; /* Next pages come from the predictor. */
    prefetch_candidate candidates[CANDIDATE_LIMIT];
    uint32_t count;
    uint64_t *size; /* By object: at its latest request, or 0. */
};

prefetcher *prefetcher_new(const mine_cache_setup *setup, const mine_policy_choice *choice,
                           mine_error *error)
{
    prefetcher *chooser = NEW(prefetcher, 1, error);
    if (!chooser)
        return NULL;
    chooser->predictions = setup->predictions;
    chooser->threshold = (float)choice->prefetch;
    /* A policy that is built on the rules keeps to them. */
    chooser->guesses =
        setup->predictions->guesses.start && !(choice->policy->needs & MINE_PART_RULES);
    chooser->size = NEW(uint64_t, setup->object_count, error);
    if (chooser->size)
        return chooser;
    prefetcher_free(chooser);
    return NULL;
}

void prefetcher_free(prefetcher *chooser)
{
    if (chooser)
        free(chooser->size);
    free(chooser);
}

void prefetcher_observe(prefetcher *chooser, uint32_t object, uint64_t size)
{
    chooser->size[object] = size;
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
        const uint64_t size =
            chooser->size[object] ? chooser->size[object] : chooser->predictions->size[object];
        if (size)
            chooser->candidates[chooser->count++] =
                (prefetch_candidate){object, lists->weight[i], size};
    }
}

const prefetch_candidate *prefetcher_choose(prefetcher *chooser, const mine_move *move,
                                            uint32_t *count)
{
    chooser->count = 0;
    add_list(chooser, &chooser->predictions->embedded, move->page);
    if (chooser->guesses)
        add_list(chooser, &chooser->predictions->guesses,
                 (uint32_t)(move - chooser->predictions->moves));
    else
        add_list(chooser, &chooser->predictions->next_pages, move->after.context);
    *count = chooser->count;
    return chooser->candidates;
}
