/* 2Q (Johnson and Shasha, 1994), with every length in bytes: a newcomer passes through a FIFO
 * queue, and enters the main LRU list only if it is asked for again soon after it has left. */
#include "base/array.h"
#include "cache/policies.h"
#include "cache/segments.h"

enum {
    NEWCOMERS = 1, /* A1in */
    GHOSTS,        /* A1out */
    MAIN           /* Am */
};

static const mine_parameter parameters[] = {
    {.key = "in", .help = "the newcomers' share", .initial = 0.25, .lowest = 0, .highest = 1},
    {.key = "out",
     .help = "the bytes of the ghosts, as a share of the cache",
     .initial = 0.5,
     .lowest = 0,
     .highest = 1},
};

typedef struct {
    segment_set set;
    uint64_t newcomer_limit, ghost_limit; /* Kin and Kout. */
    bool was_ghost;                       /* The newcomer. */
} two_q_state;

static void destroy(void *state)
{
    two_q_state *self = state;
    segments_clear(&self->set);
    free(self);
}

static void *create(const mine_cache_setup *setup, const mine_policy_choice *choice,
                    mine_error *error)
{
    two_q_state *self = NEW(two_q_state, 1, error);
    if (!self)
        return NULL;
    self->newcomer_limit = share_of_bytes(choice->values[0], setup->capacity);
    self->ghost_limit = share_of_bytes(choice->values[1], setup->capacity);
    if (segments_init(&self->set, setup, error))
        return self;
    destroy(self);
    return NULL;
}

/* A hit among the newcomers counts for nothing: it may belong to the same burst. */
static void hit(void *state, const mine_access *access)
{
    two_q_state *self = state;
    if (self->set.segment[access->object] == MAIN)
        segments_put(&self->set, access->object, MAIN);
}

static bool admit(void *state, const mine_access *newcomer, uint64_t excess)
{
    (void)excess;
    two_q_state *self = state;
    self->was_ghost = self->set.segment[newcomer->object] == GHOSTS;
    segments_put(&self->set, newcomer->object, NO_SEGMENT);
    return true;
}

static uint32_t evict(void *state, const mine_access *newcomer)
{
    (void)newcomer;
    two_q_state *self = state;
    const bool from_main = self->set.bytes[NEWCOMERS] <= self->newcomer_limit &&
                           segments_oldest(&self->set, MAIN) != MINE_NONE;
    const uint32_t victim = segments_oldest(&self->set, from_main ? MAIN : NEWCOMERS);
    segments_put(&self->set, victim, from_main ? NO_SEGMENT : GHOSTS);
    segments_trim(&self->set, GHOSTS, self->ghost_limit, NO_SEGMENT);
    return victim;
}

static void insert(void *state, const mine_access *newcomer)
{
    two_q_state *self = state;
    segments_put(&self->set, newcomer->object, self->was_ghost ? MAIN : NEWCOMERS);
}

const mine_policy policy_two_q = {
    .name = "2q",
    .summary = "LRU for what came back after a pass through a FIFO queue",
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .create = create,
    .destroy = destroy,
    .hit = hit,
    .admit = admit,
    .evict = evict,
    .insert = insert,
    .remove = segments_forget,
    .grow = segments_grow_state,
    .keeps_ghost = segments_keep_ghost,
};
