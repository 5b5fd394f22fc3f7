/* W-TinyLFU (Einziger, Friedman and Manes, 2017): newcomers pass through a small LRU window, and
 * enter a segmented LRU only if they were requested more often than each victim there. */
#include "base/array.h"
#include "cache/policies.h"
#include "cache/segments.h"
#include "cache/sketch.h"

#define PROTECTED_SHARE 0.8

enum {
    WINDOW = 1,
    PROBATION,
    PROTECTED
};

static const mine_parameter parameters[] = {
    {.key = "window",
     .help = "the window's share, and the size limit",
     .initial = 0.01,
     .lowest = 0.001,
     .highest = 0.999},
};

typedef struct {
    const mine_cache_setup *setup;
    segment_set set;
    count_sketch sketch;
    uint64_t window_limit, main_limit, protected_limit;
    uint32_t held;
    mine_error *error;
} tinylfu_state;

static void destroy(void *state)
{
    tinylfu_state *tiny = state;
    segments_clear(&tiny->set);
    free(tiny->sketch.counters);
    free(tiny);
}

static void *create(const mine_cache_setup *setup, const mine_policy_choice *choice,
                    mine_error *error)
{
    tinylfu_state *tiny = NEW(tinylfu_state, 1, error);
    if (!tiny)
        return NULL;
    tiny->window_limit = share_of_bytes(choice->values[0], setup->capacity);
    tiny->main_limit = setup->capacity - tiny->window_limit;
    tiny->protected_limit = share_of_bytes(PROTECTED_SHARE, tiny->main_limit);
    tiny->setup = setup;
    tiny->error = error;
    if (segments_init(&tiny->set, setup, error) && sketch_fit(&tiny->sketch, 0, error))
        return tiny;
    destroy(tiny);
    return NULL;
}

/* The sketch counts objects long after they have gone, so it cannot go by an id that is reused. */
static uint32_t name_of(const tinylfu_state *tiny, uint32_t object)
{
    return tiny->setup->key_hash ? (uint32_t)tiny->setup->key_hash[object] : object;
}

static uint8_t frequency_of(const tinylfu_state *tiny, uint32_t object)
{
    return sketch_count(&tiny->sketch, name_of(tiny, object));
}

static void hit(void *state, const mine_access *access)
{
    tinylfu_state *tiny = state;
    sketch_add(&tiny->sketch, name_of(tiny, access->object));
    const bool in_window = tiny->set.segment[access->object] == WINDOW;
    segments_put(&tiny->set, access->object, in_window ? WINDOW : PROTECTED);
    segments_trim(&tiny->set, PROTECTED, tiny->protected_limit, PROBATION);
}

static bool admit(void *state, const mine_access *newcomer, uint64_t excess)
{
    (void)excess;
    tinylfu_state *tiny = state;
    if (newcomer->size > tiny->window_limit)
        return false;
    sketch_add(&tiny->sketch, name_of(tiny, newcomer->object));
    return true;
}

static uint32_t main_victim(const segment_set *set)
{
    const uint32_t oldest = segments_oldest(set, PROBATION);
    return oldest != MINE_NONE ? oldest : segments_oldest(set, PROTECTED);
}

static uint32_t choose_victim(tinylfu_state *tiny, uint64_t newcomer_size)
{
    segment_set *set = &tiny->set;
    while (set->bytes[WINDOW] + newcomer_size > tiny->window_limit) {
        const uint32_t candidate = segments_oldest(set, WINDOW);
        const uint64_t main_bytes = set->bytes[PROBATION] + set->bytes[PROTECTED];
        if (main_bytes + set->size[candidate] > tiny->main_limit) {
            const uint32_t rival = main_victim(set);
            const bool wins =
                rival != MINE_NONE && frequency_of(tiny, candidate) > frequency_of(tiny, rival);
            return wins ? rival : candidate;
        }
        segments_put(set, candidate, PROBATION);
    }
    return main_victim(set);
}

static void forget(void *state, uint32_t object)
{
    tinylfu_state *tiny = state;
    segments_put(&tiny->set, object, NO_SEGMENT);
    tiny->held--;
}

static uint32_t evict(void *state, const mine_access *newcomer)
{
    const uint32_t victim = choose_victim(state, newcomer->size);
    forget(state, victim);
    return victim;
}

/* Whatever still overflows the window has room in the cache as a whole, and needs no contest. */
static void insert(void *state, const mine_access *newcomer)
{
    tinylfu_state *tiny = state;
    segments_put(&tiny->set, newcomer->object, WINDOW);
    segments_trim(&tiny->set, WINDOW, tiny->window_limit, PROBATION);
    sketch_fit(&tiny->sketch, ++tiny->held, tiny->error);
}

static bool grow(void *state, const mine_cache_setup *setup, uint32_t old_count, mine_error *error)
{
    tinylfu_state *tiny = state;
    return segments_grow(&tiny->set, setup, old_count, error);
}

const mine_policy policy_wtinylfu = {
    .name = "wtinylfu",
    .summary = "Segmented LRU behind a filter of recent frequency",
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
};
