/* LIRS (Jiang and Zhang, 2002), with every length in bytes: most of the cache is kept for the
 * objects whose last two requests lay closest together.
 *
 * The paper's stack S is not stored. An object is in it if it was asked for after the oldest LIR
 * object was, so a stamp for each object says the same. */
#include "base/array.h"
#include "cache/growth.h"
#include "cache/policies.h"
#include "cache/segments.h"

enum {
    LIR = 1, /* By recency. */
    HIR,     /* The resident ones: the paper's queue Q. */
    GHOST    /* Those that are in the stack alone, by recency. */
};

static const mine_parameter parameters[] = {
    {.key = "hir",
     .help = "the share for objects on trial",
     .initial = 0.01,
     .lowest = 0.0001,
     .highest = 0.9999},
    {.key = "ghosts",
     .help = "the bytes of the ghosts, in cache sizes",
     .initial = 1,
     .lowest = 1,
     .highest = 1000000,
     .whole = true},
};

typedef struct {
    segment_set set;
    uint64_t *stamp; /* By object. */
    uint64_t clock;
    uint64_t lir_limit, ghost_limit;
    bool was_in_stack; /* The newcomer. */
} lirs_state;

static void destroy(void *state)
{
    lirs_state *lirs = state;
    segments_clear(&lirs->set);
    free(lirs->stamp);
    free(lirs);
}

static void *create(const mine_cache_setup *setup, const mine_policy_choice *choice,
                    mine_error *error)
{
    lirs_state *lirs = NEW(lirs_state, 1, error);
    if (!lirs)
        return NULL;
    const uint64_t on_trial = MAX(share_of_bytes(choice->values[0], setup->capacity), 1);
    lirs->lir_limit = setup->capacity - MIN(on_trial, setup->capacity);
    if (__builtin_mul_overflow(setup->capacity, (uint64_t)choice->values[1], &lirs->ghost_limit))
        lirs->ghost_limit = UINT64_MAX;
    if (segments_init(&lirs->set, setup, error) &&
        (lirs->stamp = NEW(uint64_t, setup->object_count, error)))
        return lirs;
    destroy(lirs);
    return NULL;
}

static bool is_in_stack(const lirs_state *lirs, uint32_t object)
{
    const uint32_t bottom = segments_oldest(&lirs->set, LIR);
    return bottom != MINE_NONE && lirs->stamp[object] >= lirs->stamp[bottom];
}

/* Puts the object on top of the stack, demotes what no longer fits, and prunes the stack. */
static void touch(lirs_state *lirs, uint32_t object, bool as_lir)
{
    segment_set *set = &lirs->set;
    lirs->stamp[object] = ++lirs->clock;
    segments_put(set, object, as_lir && set->size[object] <= lirs->lir_limit ? LIR : HIR);
    segments_trim(set, LIR, lirs->lir_limit, HIR);
    for (uint32_t ghost;
         (ghost = segments_oldest(set, GHOST)) != MINE_NONE && !is_in_stack(lirs, ghost);)
        segments_put(set, ghost, NO_SEGMENT);
}

static void hit(void *state, const mine_access *access)
{
    lirs_state *lirs = state;
    touch(lirs, access->object, is_in_stack(lirs, access->object));
}

static bool admit(void *state, const mine_access *newcomer, uint64_t excess)
{
    (void)excess;
    lirs_state *lirs = state;
    lirs->was_in_stack = lirs->set.segment[newcomer->object] == GHOST;
    segments_put(&lirs->set, newcomer->object, NO_SEGMENT);
    return true;
}

static uint32_t evict(void *state, const mine_access *newcomer)
{
    (void)newcomer;
    lirs_state *lirs = state;
    const bool on_trial = segments_oldest(&lirs->set, HIR) != MINE_NONE;
    const uint32_t victim = segments_oldest(&lirs->set, on_trial ? HIR : LIR);
    segments_put(&lirs->set, victim, on_trial && is_in_stack(lirs, victim) ? GHOST : NO_SEGMENT);
    segments_trim(&lirs->set, GHOST, lirs->ghost_limit, NO_SEGMENT);
    return victim;
}

/* Until the LIR objects fill their share, every newcomer is one. */
static void insert(void *state, const mine_access *newcomer)
{
    lirs_state *lirs = state;
    touch(lirs, newcomer->object,
          lirs->was_in_stack || newcomer->size <= lirs->lir_limit - lirs->set.bytes[LIR]);
}

static bool grow(void *state, const mine_cache_setup *setup, uint32_t old_count, mine_error *error)
{
    lirs_state *lirs = state;
    return segments_grow(&lirs->set, setup, old_count, error) &&
           GROW(lirs->stamp, old_count, setup->object_count, error);
}

const mine_policy policy_lirs = {
    .name = "lirs",
    .summary = "Keeps the objects whose requests lie closest together",
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .create = create,
    .destroy = destroy,
    .hit = hit,
    .admit = admit,
    .evict = evict,
    .insert = insert,
    .remove = segments_forget,
    .grow = grow,
    .keeps_ghost = segments_keep_ghost,
};
