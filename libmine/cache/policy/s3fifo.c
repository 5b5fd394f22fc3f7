/* S3-FIFO (Yang, Zhang, Qiu, Yue and Rashmi, 2023): a small queue filters out what is asked for
 * once, a main queue reinserts what is hit, and a queue of ghosts lets early victims back in. */
#include "base/array.h"
#include "cache/growth.h"
#include "cache/policies.h"
#include "cache/segments.h"

#define MOST_HITS 3

enum {
    SMALL = 1,
    MAIN,
    GHOST
};

static const mine_parameter parameters[] = {
    {.key = "small",
     .help = "the small queue's share, and the size limit",
     .initial = 0.1,
     .lowest = 0.001,
     .highest = 0.999},
    {.key = "promote",
     .help = "hits that lead to the main queue",
     .initial = 2,
     .lowest = 1,
     .highest = MOST_HITS,
     .whole = true},
};

typedef struct {
    segment_set set;
    uint8_t *hits; /* By object. */
    uint64_t small_limit, main_limit;
    uint8_t promotion;
    bool was_ghost; /* The newcomer. */
} s3fifo_state;

static void destroy(void *state)
{
    s3fifo_state *s3 = state;
    segments_clear(&s3->set);
    free(s3->hits);
    free(s3);
}

static void *create(const mine_cache_setup *setup, const mine_policy_choice *choice,
                    mine_error *error)
{
    s3fifo_state *s3 = NEW(s3fifo_state, 1, error);
    if (!s3)
        return NULL;
    s3->small_limit = share_of_bytes(choice->values[0], setup->capacity);
    s3->main_limit = setup->capacity - s3->small_limit;
    s3->promotion = (uint8_t)choice->values[1];
    if (segments_init(&s3->set, setup, error) &&
        (s3->hits = NEW(uint8_t, setup->object_count, error)))
        return s3;
    destroy(s3);
    return NULL;
}

static void hit(void *state, const mine_access *access)
{
    s3fifo_state *s3 = state;
    if (s3->hits[access->object] < MOST_HITS)
        s3->hits[access->object]++;
}

static bool admit(void *state, const mine_access *newcomer, uint64_t excess)
{
    (void)excess;
    s3fifo_state *s3 = state;
    s3->was_ghost = s3->set.segment[newcomer->object] == GHOST;
    segments_put(&s3->set, newcomer->object, NO_SEGMENT);
    return newcomer->size < s3->small_limit;
}

static uint32_t evict_from_main(s3fifo_state *s3)
{
    uint32_t oldest;
    while (s3->hits[oldest = segments_oldest(&s3->set, MAIN)] > 0) {
        s3->hits[oldest]--;
        segments_put(&s3->set, oldest, MAIN);
    }
    segments_put(&s3->set, oldest, NO_SEGMENT);
    return oldest;
}

static uint32_t evict(void *state, const mine_access *newcomer)
{
    (void)newcomer;
    s3fifo_state *s3 = state;
    if (s3->set.bytes[MAIN] > s3->main_limit)
        return evict_from_main(s3);
    for (uint32_t oldest; (oldest = segments_oldest(&s3->set, SMALL)) != MINE_NONE;) {
        const bool promoted = s3->hits[oldest] >= s3->promotion;
        s3->hits[oldest] = 0;
        segments_put(&s3->set, oldest, promoted ? MAIN : GHOST);
        if (!promoted) {
            segments_trim(&s3->set, GHOST, s3->main_limit, NO_SEGMENT);
            return oldest;
        }
    }
    return evict_from_main(s3);
}

static void insert(void *state, const mine_access *newcomer)
{
    s3fifo_state *s3 = state;
    segments_put(&s3->set, newcomer->object, s3->was_ghost ? MAIN : SMALL);
}

static void forget(void *state, uint32_t object)
{
    s3fifo_state *s3 = state;
    s3->hits[object] = 0;
    segments_put(&s3->set, object, NO_SEGMENT);
}

static bool grow(void *state, const mine_cache_setup *setup, uint32_t old_count, mine_error *error)
{
    s3fifo_state *s3 = state;
    return segments_grow(&s3->set, setup, old_count, error) &&
           GROW(s3->hits, old_count, setup->object_count, error);
}

static bool keeps_ghost(void *state, uint32_t object, uint32_t position)
{
    (void)position;
    const s3fifo_state *s3 = state;
    return s3->set.segment[object] == GHOST;
}

const mine_policy policy_s3fifo = {
    .name = "s3fifo",
    .summary = "Three FIFO queues that drop one-time objects early",
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .create = create,
    .destroy = destroy,
    .hit = hit,
    .admit = admit,
    .evict = evict,
    .insert = insert,
    .remove = forget,
    .grow = grow,
    .keeps_ghost = keeps_ghost,
};
