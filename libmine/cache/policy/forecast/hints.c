#include "cache/policy/forecast/hints.h"

/* The sessions that are followed at once. One that loses its place just leaves its hints to fade.
 */
#define SESSION_PLACES 4096
/* The likeliest objects of a list that get hints. */
#define LIST_LIMIT 16
/* Trust starts as if this many hinted requests had been expected, and this share had come. */
#define PRIOR_MASS 10.0F
#define PRIOR_TRUST 0.3F
/* Trust follows about this much of the latest hinted mass. */
#define TRUST_MEMORY 2000.0F

typedef enum {
    HINT_EMBEDDED,
    HINT_NEXT,
    HINT_TOPIC,
    HINT_KINDS
} hint_kind;

/* A hint is laid on each of the first scales, so that its timing is learned with its trust. */
#define HINT_SCALES 4

typedef struct {
    float mass[HINT_KINDS][HINT_SCALES];
    uint32_t since; /* The position at which the masses held. */
    float promise;
} object_hints;

typedef struct {
    uint32_t session, position, page;
    mine_outlook outlook;
    uint32_t fetched; /* A bit for each of the page's embedded objects that has come. */
    bool open;
} session_view;

struct session_hints {
    const mine_cache_setup *setup;
    object_history *history;
    uint32_t parts;
    object_hints *objects; /* By slot. */
    session_view views[SESSION_PLACES];
    mine_move move; /* The latest. */
    /* Online EM: trust is the requests that hints explained, over the mass that they spent. */
    float explained[HINT_KINDS][HINT_SCALES], spent[HINT_KINDS][HINT_SCALES];
};

session_hints *hints_new(const mine_cache_setup *setup, object_history *history, uint32_t parts,
                         mine_error *error)
{
    session_hints *hints = NEW(session_hints, 1, error);
    if (!hints)
        return NULL;
    hints->setup = setup;
    hints->history = history;
    hints->parts = parts;
    hints->move.page = MINE_NONE;
    for (size_t kind = 0; kind < HINT_KINDS; kind++)
        for (size_t scale = 0; scale < HINT_SCALES; scale++) {
            hints->spent[kind][scale] = PRIOR_MASS;
            hints->explained[kind][scale] = PRIOR_MASS * PRIOR_TRUST / HINT_SCALES;
        }
    hints->objects = NEW(object_hints, setup->object_count, error);
    if (hints->objects)
        return hints;
    hints_free(hints);
    return NULL;
}

void hints_free(session_hints *hints)
{
    if (hints)
        free(hints->objects);
    free(hints);
}

void hints_forget(session_hints *hints, uint32_t slot)
{
    hints->objects[slot] = (object_hints){0};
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
            object->mass[kind][scale] = object->mass[kind][scale] * left[scale] + 1e-15F;
    object->promise = object->promise * left[1] + 1e-15F;
    object->since = now;
    return object;
}

/* One change to the hints of many objects: `amount` is negative for a withdrawal. */
typedef struct {
    hint_kind kind;
    uint32_t now;
    float amount[HINT_SCALES];
} hint_change;

static void change_object(session_hints *hints, const hint_change *change, uint32_t id, float share)
{
    const uint32_t slot = history_find(hints->history, id);
    if (slot == MINE_NONE)
        return;
    float *mass = bring_up_to(hints, slot, change->now)->mass[change->kind];
    for (size_t scale = 0; scale < HINT_SCALES; scale++) {
        const float added = MAX(share * change->amount[scale], -mass[scale]);
        mass[scale] += added;
        hints->spent[change->kind][scale] += added;
    }
    hints->history->records.items[slot].key_is_close = false;
}

static uint32_t list_end(const mine_lists *lists, uint32_t list)
{
    return MIN(lists->start[list + 1], lists->start[list] + LIST_LIMIT);
}

static void change_embedded(session_hints *hints, const hint_change *change, uint32_t page,
                            float share, uint32_t except)
{
    const mine_lists *lists = &hints->setup->predictions->embedded;
    if (!(hints->parts & MINE_PART_EMBEDDED) || page >= lists->count)
        return;
    for (uint32_t i = lists->start[page]; i < list_end(lists, page); i++)
        if (!(except >> (i - lists->start[page]) & 1))
            change_object(hints, change, lists->item[i], share * lists->weight[i]);
}

static void change_pages(session_hints *hints, const hint_change *change, const mine_lists *lists,
                         uint32_t list)
{
    if (list >= lists->count)
        return;
    for (uint32_t i = lists->start[list]; i < list_end(lists, list); i++) {
        change_object(hints, change, lists->item[i], lists->weight[i]);
        change_embedded(hints, change, lists->item[i], lists->weight[i], 0);
    }
}

static hint_change change_for(const session_view *view, uint32_t now, float sign)
{
    hint_change change = {.kind = HINT_EMBEDDED, .now = now};
    fade_by(now - view->position, change.amount);
    for (size_t scale = 0; scale < HINT_SCALES; scale++)
        change.amount[scale] *= sign;
    return change;
}

static void change_view(session_hints *hints, const session_view *view, uint32_t now, float sign)
{
    const mine_predictions *predictions = hints->setup->predictions;
    hint_change change = change_for(view, now, sign);
    change_embedded(hints, &change, view->page, 1, view->fetched);
    change.kind = HINT_NEXT;
    if (hints->parts & MINE_PART_RULES)
        change_pages(hints, &change, &predictions->next_pages, view->outlook.context);
    change.kind = HINT_TOPIC;
    if (hints->parts & MINE_PART_PLAIN_TOPICS)
        change_pages(hints, &change, &predictions->topic_pages[MINE_PLAIN],
                     view->outlook.topic[MINE_PLAIN]);
}

static void withdraw_fetched(session_hints *hints, session_view *view, const mine_access *access)
{
    const mine_lists *lists = &hints->setup->predictions->embedded;
    if (!(hints->parts & MINE_PART_EMBEDDED) || view->page >= lists->count)
        return;
    for (uint32_t i = lists->start[view->page]; i < list_end(lists, view->page); i++) {
        const uint32_t bit = UINT32_C(1) << (i - lists->start[view->page]);
        if (lists->item[i] == access->object && !(view->fetched & bit)) {
            const hint_change change = change_for(view, access->position, -1);
            change_object(hints, &change, access->object, lists->weight[i]);
            view->fetched |= bit;
        }
    }
}

/* There the model knows the answers, and would win a trust that it cannot keep. */
static bool is_in_sample(const mine_model *model, mine_time time)
{
    return model->facts.has_span && time >= model->facts.first_time &&
           time <= model->facts.last_time;
}

void hints_observe(session_hints *hints, const mine_access *access, uint32_t slot)
{
    hints->objects[slot].promise = 0;
    if (access->session == MINE_NONE || is_in_sample(hints->setup->model, access->time))
        return;
    session_view *view = &hints->views[access->session % SESSION_PLACES];
    const bool is_followed = view->open && view->session == access->session;
    if (hints->move.position != access->position || hints->move.page != access->object) {
        if (is_followed)
            withdraw_fetched(hints, view, access);
        return;
    }
    if (is_followed)
        change_view(hints, view, access->position, -1);
    *view = (session_view){.session = access->session,
                           .position = access->position,
                           .page = access->object,
                           .outlook = hints->move.after,
                           .open = true};
    change_view(hints, view, access->position, 1);
}

bool hints_pending(const session_hints *hints, uint32_t slot, uint32_t now)
{
    (void)now;
    return hints->objects[slot].since != 0;
}

static float rate_of(const session_hints *hints, size_t kind, size_t scale, float mass)
{
    return mass * scale_decay[scale] * hints->explained[kind][scale] /
           MAX(hints->spent[kind][scale], PRIOR_MASS);
}

void hints_credit(session_hints *hints, uint32_t slot, uint32_t now, float own_rate)
{
    const object_hints *object = bring_up_to(hints, slot, now);
    float rate[HINT_KINDS][HINT_SCALES];
    float total = own_rate + 1e-12F;
    for (size_t kind = 0; kind < HINT_KINDS; kind++)
        for (size_t scale = 0; scale < HINT_SCALES; scale++)
            total += rate[kind][scale] = rate_of(hints, kind, scale, object->mass[kind][scale]);
    for (size_t kind = 0; kind < HINT_KINDS; kind++)
        for (size_t scale = 0; scale < HINT_SCALES; scale++) {
            hints->explained[kind][scale] += rate[kind][scale] / total;
            if (hints->spent[kind][scale] > TRUST_MEMORY) {
                hints->spent[kind][scale] *= 0.9F;
                hints->explained[kind][scale] *= 0.9F;
            }
        }
}

void hints_promise(session_hints *hints, const mine_access *prefetch, uint32_t slot)
{
    object_hints *object = bring_up_to(hints, slot, prefetch->position);
    object->promise = MAX(object->promise, prefetch->probability);
}

void hints_add_demand(const session_hints *hints, uint32_t slot, demand *expected)
{
    const object_hints *object = &hints->objects[slot];
    float left[HINT_SCALES];
    fade_by(expected->now - object->since, left);
    for (size_t kind = 0; kind < HINT_KINDS; kind++)
        for (size_t scale = 0; scale < HINT_SCALES; scale++)
            expected->rate[scale] +=
                rate_of(hints, kind, scale, object->mass[kind][scale] * left[scale]);
    expected->rate[1] += object->promise * left[1] * scale_decay[1];
}
