/* ARC (Megiddo and Modha, 2003), with every length in bytes: one LRU list for objects seen once and
 * one for those seen again, whose balance follows the requests for their ghosts. */
#include <math.h>

#include "base/array.h"
#include "cache/policies.h"
#include "cache/segments.h"

enum {
    RECENT = 1,    /* T1 */
    FREQUENT,      /* T2 */
    RECENT_GHOST,  /* B1 */
    FREQUENT_GHOST /* B2 */
};

typedef struct {
    segment_set set;
    uint64_t capacity;
    double recent_target; /* p */
    uint8_t origin;       /* Where the newcomer was found. */
} arc_state;

static void destroy(void *state)
{
    arc_state *arc = state;
    segments_clear(&arc->set);
    free(arc);
}

static void *create(const mine_cache_setup *setup, const mine_policy_choice *choice,
                    mine_error *error)
{
    (void)choice;
    arc_state *arc = NEW(arc_state, 1, error);
    if (!arc)
        return NULL;
    arc->capacity = setup->capacity;
    if (segments_init(&arc->set, setup, error))
        return arc;
    destroy(arc);
    return NULL;
}

static void hit(void *state, const mine_access *access)
{
    arc_state *arc = state;
    segments_put(&arc->set, access->object, FREQUENT);
}

/* p moves by max(|other ghosts| / |these ghosts|, 1). The step is not scaled by the ghost's size:
 * then one large object would swing the balance, which costs hits on web traces. */
static bool admit(void *state, const mine_access *newcomer, uint64_t excess)
{
    (void)excess;
    arc_state *arc = state;
    const double recent = (double)arc->set.bytes[RECENT_GHOST];
    const double frequent = (double)arc->set.bytes[FREQUENT_GHOST];
    arc->origin = arc->set.segment[newcomer->object];
    if (arc->origin == RECENT_GHOST)
        arc->recent_target =
            fmin(arc->recent_target + fmax(frequent / recent, 1), (double)arc->capacity);
    if (arc->origin == FREQUENT_GHOST)
        arc->recent_target = fmax(arc->recent_target - fmax(recent / frequent, 1), 0);
    segments_put(&arc->set, newcomer->object, NO_SEGMENT);
    return true;
}

static uint32_t evict(void *state, const mine_access *newcomer)
{
    (void)newcomer;
    arc_state *arc = state;
    const double recent = (double)arc->set.bytes[RECENT];
    const bool over_target = recent > arc->recent_target ||
                             (recent == arc->recent_target && arc->origin == FREQUENT_GHOST);
    const bool from_recent =
        (recent > 0 && over_target) || segments_oldest(&arc->set, FREQUENT) == MINE_NONE;
    const uint32_t victim = segments_oldest(&arc->set, from_recent ? RECENT : FREQUENT);
    segments_put(&arc->set, victim, from_recent ? RECENT_GHOST : FREQUENT_GHOST);
    return victim;
}

/* The ghosts are cut so that |T1| + |B1| <= c, and all four lists hold at most 2c. */
static void insert(void *state, const mine_access *newcomer)
{
    arc_state *arc = state;
    const uint64_t *bytes = arc->set.bytes;
    segments_put(&arc->set, newcomer->object, arc->origin == NO_SEGMENT ? RECENT : FREQUENT);
    segments_trim(&arc->set, RECENT_GHOST, arc->capacity - bytes[RECENT], NO_SEGMENT);
    const uint64_t unused = arc->capacity - bytes[RECENT] - bytes[RECENT_GHOST];
    const uint64_t rest = arc->capacity - bytes[FREQUENT];
    segments_trim(&arc->set, FREQUENT_GHOST, rest + MIN(unused, UINT64_MAX - rest), NO_SEGMENT);
}

const mine_policy policy_arc = {
    .name = "arc",
    .summary = "Balances recency against frequency as it goes",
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
