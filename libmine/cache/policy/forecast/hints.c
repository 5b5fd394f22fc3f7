#include "cache/policy/forecast/hints.h"

#include "cache/policy/forecast/coverage.h"

/* The sessions that are followed at once. One that loses its place leaves its hints to fade. */
#define SESSION_PLACES 1024
#define HINTS_PER_VIEW 64
/* The objects of one list that get hints, likeliest first. */
#define LIST_LIMIT 16
/* A hint is laid on each of the shortest scales, so that its timing is learned with its trust. */
#define HINT_SCALES 4
/* Trust starts as if hints of this mass had been given, and this share of them had come true. */
#define PRIOR_MASS 10.0F
#define PRIOR_TRUST 0.075F
/* Trust follows about this much of the latest mass. */
#define TRUST_MEMORY 2000.0F

typedef enum {
    HINT_EMBEDDED,
    HINT_NEXT,
    HINT_TOPIC,
    HINT_KINDS
} hint_kind;

typedef struct {
    float mass[HINT_KINDS][HINT_SCALES];
    float promise[HINT_SCALES]; /* The requests that a prefetch still expects. */
    uint32_t since;             /* The position at which those held. */
    float popularity;           /* Its share of the requests that the model learned from. */
    float covered;              /* See coverage.h. */
} object_hints;

/* By online EM: trust is the requests that hints explained, over the mass that they spent. */
typedef struct {
    float explained, spent;
    float trust;
} track_record;

typedef struct {
    uint32_t slot, object;
    float probability;
    hint_kind kind;
} hint;

/* A session's latest page view, and its hints that have not come true. */
typedef struct {
    uint32_t session, position;
    uint32_t count;
    hint given[HINTS_PER_VIEW];
} session_view;

struct session_hints {
    const mine_cache_setup *setup;
    object_history *history;
    uint32_t parts;
    object_hints *objects; /* By slot. */
    mine_move move;        /* The latest. */
    float *covered;        /* By object of the model; NULL without prefetching. */
    bool saw_span;         /* So the history has the model's request counts already. */
    track_record kinds[HINT_KINDS][HINT_SCALES], popularity;
    session_view views[SESSION_PLACES];
};

static void update_trust(track_record *track)
{
    if (track->spent > TRUST_MEMORY) {
        track->explained = 0.9F * track->explained + NEARLY_ZERO;
        track->spent *= 0.9F;
    }
    track->trust =
        (track->explained + PRIOR_MASS * PRIOR_TRUST) / (MAX(track->spent, 0) + PRIOR_MASS);
}

session_hints *hints_new(const mine_cache_setup *setup, object_history *history, uint32_t parts,
                         double prefetch, mine_error *error)
{
    session_hints *hints = NEW(session_hints, 1, error);
    if (!hints)
        return NULL;
    hints->setup = setup;
    hints->history = history;
    hints->parts = parts;
    hints->move.page = MINE_NONE;
    for (size_t kind = 0; kind < HINT_KINDS; kind++)
        for (size_t scale = 0; scale < HINT_SCALES; scale++)
            update_trust(&hints->kinds[kind][scale]);
    hints->objects = NEW(object_hints, setup->object_count, error);
    if (hints->objects &&
        (prefetch == 0 || (hints->covered = coverage_new(&setup->mined, prefetch, error))))
        return hints;
    hints_free(hints);
    return NULL;
}

void hints_free(session_hints *hints)
{
    if (!hints)
        return;
    free(hints->objects);
    free(hints->covered);
    free(hints);
}

void hints_start(session_hints *hints, uint32_t slot)
{
    const mine_mined *model = &hints->setup->mined;
    const uint32_t known =
        hints->setup->predictions->model_object[hints->history->records[slot].object];
    object_hints *object = &hints->objects[slot];
    *object = (object_hints){0};
    if (known == MINE_NONE)
        return;
    object->popularity = (float)(model->request_count[known] / ((double)model->requests + 1));
    object->covered = hints->covered ? hints->covered[known] : 0;
}

void hints_move(session_hints *hints, const mine_move *move)
{
    hints->move = *move;
}

static void fade_by(uint32_t age, float left[HINT_SCALES])
{
    for (size_t scale = 0; scale < HINT_SCALES; scale++)
        left[scale] = quick_exp(-(float)age * scale_decay[scale]);
}

static object_hints *bring_up_to(session_hints *hints, uint32_t slot, uint32_t now)
{
    object_hints *object = &hints->objects[slot];
    float left[HINT_SCALES];
    fade_by(now - object->since, left);
    for (size_t kind = 0; kind < HINT_KINDS; kind++)
        for (size_t scale = 0; scale < HINT_SCALES; scale++)
            object->mass[kind][scale] = object->mass[kind][scale] * left[scale] + NEARLY_ZERO;
    for (size_t scale = 0; scale < HINT_SCALES; scale++)
        object->promise[scale] = object->promise[scale] * left[scale] + NEARLY_ZERO;
    object->since = now;
    return object;
}

static void give(session_hints *hints, session_view *view, const mine_access *access,
                 hint_kind kind, uint32_t object, float probability)
{
    const uint32_t slot = history_find(hints->history, object);
    if (slot == MINE_NONE || view->count == HINTS_PER_VIEW)
        return;
    object_record *record = &hints->history->records[slot];
    /* A browser rarely asks again for what it has. */
    if (record_has_client(record, access->client))
        return;
    record->key_is_close = false;
    view->given[view->count++] = (hint){slot, object, probability, kind};
    float *mass = bring_up_to(hints, slot, access->position)->mass[kind];
    for (size_t scale = 0; scale < HINT_SCALES; scale++) {
        mass[scale] += probability;
        hints->kinds[kind][scale].spent += probability;
    }
}

static uint32_t list_end(const mine_lists *lists, uint32_t list)
{
    return MIN(lists->start[list + 1], lists->start[list] + LIST_LIMIT);
}

static void give_embedded(session_hints *hints, session_view *view, const mine_access *access,
                          hint_kind kind, uint32_t page, float probability)
{
    const mine_lists *lists = &hints->setup->predictions->embedded;
    if (!(hints->parts & MINE_PART_EMBEDDED) || page >= lists->count)
        return;
    for (uint32_t i = lists->start[page]; i < list_end(lists, page); i++)
        give(hints, view, access, kind, lists->item[i], probability * lists->weight[i]);
}

static void give_pages(session_hints *hints, session_view *view, const mine_access *access,
                       hint_kind kind, const mine_lists *lists, uint32_t list)
{
    if (list >= lists->count)
        return;
    for (uint32_t i = lists->start[list]; i < list_end(lists, list); i++) {
        if (lists->item[i] == access->object)
            continue;
        give(hints, view, access, kind, lists->item[i], lists->weight[i]);
        give_embedded(hints, view, access, kind, lists->item[i], lists->weight[i]);
    }
}

/* Takes back what is left of the view's hints for `object`, or of all if that is MINE_NONE. */
static void withdraw(session_hints *hints, session_view *view, uint32_t object, uint32_t now)
{
    float left[HINT_SCALES];
    fade_by(now - view->position, left);
    for (uint32_t i = view->count; i-- > 0;) {
        const hint old = view->given[i];
        if (object != MINE_NONE && old.object != object)
            continue;
        view->given[i] = view->given[--view->count];
        if (hints->history->records[old.slot].object != old.object)
            continue;
        hints->history->records[old.slot].key_is_close = false;
        float *mass = bring_up_to(hints, old.slot, now)->mass[old.kind];
        for (size_t scale = 0; scale < HINT_SCALES; scale++) {
            const float unspent = MIN(old.probability * left[scale], mass[scale]);
            mass[scale] -= unspent;
            hints->kinds[old.kind][scale].spent -= unspent;
        }
    }
}

static void give_for_view(session_hints *hints, session_view *view, const mine_access *access)
{
    const mine_predictions *predictions = hints->setup->predictions;
    const mine_outlook outlook = hints->move.after;
    view->session = access->session;
    view->position = access->position;
    view->count = 0;
    give_embedded(hints, view, access, HINT_EMBEDDED, access->object, 1);
    if (hints->parts & MINE_PART_RULES)
        give_pages(hints, view, access, HINT_NEXT, &predictions->next_pages, outlook.context);
    if (hints->parts & MINE_PART_PLAIN_TOPICS)
        give_pages(hints, view, access, HINT_TOPIC, &predictions->topic_pages[MINE_PLAIN],
                   outlook.topic[MINE_PLAIN]);
}

void hints_observe(session_hints *hints, const mine_access *access, uint32_t slot)
{
    memset(hints->objects[slot].promise, 0, sizeof hints->objects[slot].promise);
    /* Until its span is over the model knows the future, and would win a trust it cannot keep. */
    const mine_mined *model = &hints->setup->mined;
    if (model->has_span && access->time <= model->last_time) {
        hints->saw_span = true;
        return;
    }
    if (!hints->saw_span) {
        hints->popularity.spent++;
        update_trust(&hints->popularity);
    }
    if (access->session == MINE_NONE)
        return;
    const bool is_view =
        hints->move.position == access->position && hints->move.page == access->object;
    session_view *view = &hints->views[access->session % SESSION_PLACES];
    if (view->session == access->session)
        withdraw(hints, view, is_view ? MINE_NONE : access->object, access->position);
    if (is_view)
        give_for_view(hints, view, access);
}

bool hints_pending(const session_hints *hints, uint32_t slot)
{
    const object_hints *object = &hints->objects[slot];
    return object->since != 0 || hints->popularity.trust * object->popularity > 0;
}

void hints_credit(session_hints *hints, uint32_t slot, uint32_t now, float own_rate)
{
    const object_hints *object = bring_up_to(hints, slot, now);
    const float popular_rate = hints->popularity.trust * object->popularity;
    float rate[HINT_KINDS][HINT_SCALES];
    float total = own_rate + popular_rate + NEARLY_ZERO;
    for (size_t kind = 0; kind < HINT_KINDS; kind++)
        for (size_t scale = 0; scale < HINT_SCALES; scale++) {
            rate[kind][scale] =
                hints->kinds[kind][scale].trust * object->mass[kind][scale] * scale_decay[scale];
            total += rate[kind][scale];
        }
    hints->popularity.explained += popular_rate / total;
    for (size_t kind = 0; kind < HINT_KINDS; kind++)
        for (size_t scale = 0; scale < HINT_SCALES; scale++) {
            hints->kinds[kind][scale].explained += rate[kind][scale] / total;
            update_trust(&hints->kinds[kind][scale]);
        }
}

/* It is expected as soon as embedded objects have been coming. */
void hints_promise(session_hints *hints, const mine_access *prefetch, uint32_t slot)
{
    const track_record *timing = hints->kinds[HINT_EMBEDDED];
    float total = 0;
    for (size_t scale = 0; scale < HINT_SCALES; scale++)
        total += timing[scale].trust;
    float *promise = bring_up_to(hints, slot, prefetch->position)->promise;
    for (size_t scale = 0; scale < HINT_SCALES; scale++)
        promise[scale] = MAX(promise[scale], prefetch->probability * timing[scale].trust / total);
}

void hints_adjust(const session_hints *hints, uint32_t slot, uint32_t now, const fade_table *fade,
                  demand *expected)
{
    const object_hints *object = &hints->objects[slot];
    const float uncovered = 1 - object->covered;
    for (size_t band = 0; band < BAND_COUNT; band++)
        expected->rate[band] *= uncovered;
    float rate[SCALE_COUNT] = {[LIFETIME] =
                                   hints->popularity.trust * object->popularity * uncovered};
    float left[HINT_SCALES];
    fade_by(now - object->since, left);
    for (size_t scale = 0; scale < HINT_SCALES; scale++) {
        float requests = object->promise[scale];
        for (size_t kind = 0; kind < HINT_KINDS; kind++)
            requests += hints->kinds[kind][scale].trust * object->mass[kind][scale];
        rate[scale] = MAX(requests * left[scale], NEARLY_ZERO) * scale_decay[scale];
    }
    demand_add(expected, fade, rate);
}
