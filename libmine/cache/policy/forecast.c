/* forecast: holds the objects with the most expected requests per byte.
 *
 * Values change with time, each at its own pace, so no fixed key orders them. Instead a key is good
 * until a known position, when it is worked out again. Near the bottom of the heap it is close to
 * the value; higher up it is only a floor, which few hits can break, so most cost no heap work. */
#include <math.h>

#include "base/heap.h"
#include "cache/growth.h"
#include "cache/policies.h"
#include "cache/policy/forecast/expiry.h"
#include "cache/policy/forecast/hints.h"
#include "cache/policy/forecast/learner.h"
#include "cache/policy/forecast/renewals.h"

/* A close key is renewed before the value has fallen to this share of it. */
#define CLOSE_SHARE 0.6F
/* But a key lasts until its age has doubled, to the nearest power of two. */
#define ROOT_2 1.4142F
/* A hit renews a key if the rate may fall below this share of what the key counts on. */
#define BREAKING_SHARE 0.8F
/* A newcomer that would gain less of a hit than this displaces only what is below the price. */
#define LEAST_SURPLUS 0.01F
/* A floor is this many times the price, but no less than this share of the value. */
#define FLOOR_OVER_PRICE 2.0F
#define DEEPEST_FLOOR 0.01F
/* The share of the latest miss in the price. */
#define PRICE_SHARE 0.005F
/* Expired copies are worth 0, which a geometric mean cannot take. They count as this share of it.
 */
#define LEAST_MARGIN 0.0625F
/* The victims that may be looked at and then spared, on average, for each request. So a large
 * object that is refused again and again cannot make each miss a scan. */
#define SPARINGS_PER_REQUEST 8

#define BACKLOG_LIMIT 16

enum {
    GOAL,
    GHOSTS,
    EMBEDDED,
    RULES,
    TOPICS
};

static const mine_parameter parameters[] = {
    [GOAL] = {.key = "goal", .help = "the ratio to aim at", .choices = "hits|bytes"},
    [GHOSTS] = {.key = "ghosts",
                .help =
                    "objects remembered but not held, for each one held (32768 in all at least)",
                .initial = 3,
                .lowest = 1,
                .highest = 1000,
                .whole = true},
    [EMBEDDED] = {.key = "embedded",
                  .help = "use the model's embedded objects",
                  .choices = "on|off"},
    [RULES] = {.key = "rules", .help = "use the model's rules", .choices = "on|off"},
    [TOPICS] = {.key = "topics", .help = "use the model's topics", .choices = "on|off"},
};

typedef struct {
    mine_cache_setup setup;
    mine_error *error;
    bool for_bytes;
    object_history history;
    request_context *context; /* NULL if objects have no names. */
    rate_learner *learner;
    session_hints *hints; /* NULL without a model. */
    fade_table fade;

    id_heap by_value;      /* The slots of held objects. */
    renewal_plan renewals; /* For the same slots. */
    expiry_watch expiries; /* Likewise. */
    float price;           /* The usual lowest value in the cache; 0 until it first fills. */

    /* Requests wait here until a decision needs them, so that their records load side by side. */
    mine_access backlog[BACKLOG_LIMIT];
    uint32_t backlog_count;

    uint32_t now;
    uint32_t slot;             /* Of the request or prefetch at hand; MINE_NONE after a failure. */
    ARRAY(heap_entry) victims; /* Out of `by_value`, and yet to be handed to the cache. */
    demand newcomer;           /* From its admission to its insertion. */
    holding_plan newcomer_plan;
    uint64_t sparings_left;
} forecast;

static void destroy(void *state)
{
    forecast *self = state;
    history_clear(&self->history);
    context_free(self->context);
    learner_free(self->learner);
    hints_free(self->hints);
    heap_clear(&self->by_value);
    renewals_clear(&self->renewals);
    expiry_clear(&self->expiries);
    free(self->victims.items);
    free(self);
}

static uint32_t parts_of(const mine_policy_choice *choice)
{
    return (choice->values[EMBEDDED] == 0 ? MINE_PART_EMBEDDED : 0U) |
           (choice->values[RULES] == 0 ? MINE_PART_RULES : 0U) |
           (choice->values[TOPICS] == 0 ? MINE_PART_PLAIN_TOPICS : 0U);
}

static void *create(const mine_cache_setup *setup, const mine_policy_choice *choice,
                    mine_error *error)
{
    forecast *self = NEW(forecast, 1, error);
    if (!self)
        return NULL;
    self->setup = *setup;
    self->error = error;
    self->for_bytes = choice->values[GOAL] != 0;
    self->history.ghosts_per_held = (uint32_t)choice->values[GHOSTS];
    self->history.setup = &self->setup;
    fade_table_init(&self->fade);
    if (setup->names)
        self->context = context_new(&self->setup, error);
    self->learner = learner_new(self->context, &self->fade, setup->seed, self->for_bytes, error);
    if (setup->predictions)
        self->hints =
            hints_new(&self->setup, &self->history, parts_of(choice), choice->prefetch, error);
    if (self->learner && (self->context || !setup->names) && (self->hints || !setup->predictions) &&
        heap_init(&self->by_value, setup->object_count, error) &&
        renewals_init(&self->renewals, setup->object_count, error))
        return self;
    destroy(self);
    return NULL;
}

static object_record *record_at(const forecast *self, uint32_t slot)
{
    return &self->history.records[slot];
}

static uint64_t size_at(const forecast *self, uint32_t slot)
{
    return self->setup.size[record_at(self, slot)->object];
}

/* In a sampled replay, an object's size is that of all the copies that it stands for. */
static float copies_at(const forecast *self, uint32_t slot)
{
    return self->setup.copies ? (float)self->setup.copies[record_at(self, slot)->object] : 1;
}

/* The bytes that the object takes up for each unit of the goal that a hit on it brings. */
static float bulk_at(const forecast *self, uint32_t slot)
{
    return self->for_bytes ? 1 : (float)MAX(size_at(self, slot), 1) / copies_at(self, slot);
}

/* `fresh_for` is the number of requests until its copy expires. */
static void find_demand(const forecast *self, uint32_t slot, float fresh_for, demand *expected)
{
    learner_demand(self->learner, slot, record_at(self, slot), self->now, expected);
    if (self->hints)
        hints_adjust(self->hints, slot, self->now, &self->fade, expected);
    expected->expiry = MAX(expected->age + fresh_for, 1.001F * expected->age);
}

static void find_held_demand(const forecast *self, uint32_t slot, demand *expected)
{
    find_demand(self, slot,
                self->expiries.slot_count ? expiry_requests_left(&self->expiries, slot) : INFINITY,
                expected);
}

/* What holding the object gains over renting its room out at the price, in units of the goal.
 * It may stop at `enough`. */
static float surplus_of(const forecast *self, uint32_t slot, const demand *expected, float enough)
{
    const float worth =
        self->for_bytes ? (float)MAX(size_at(self, slot), 1) : copies_at(self, slot);
    return worth * demand_surplus(expected, self->price * bulk_at(self, slot), enough / worth);
}

/* Gives a held object a new key: a floor if `may_be_floor` and it is well above the price. */
static void rank_by(forecast *self, uint32_t slot, const demand *expected, holding_plan plan,
                    bool may_be_floor)
{
    object_record *record = record_at(self, slot);
    const float bulk = bulk_at(self, slot), value = plan.yield / bulk;
    const float floor_key = MAX(FLOOR_OVER_PRICE * self->price, value * DEEPEST_FLOOR);
    const bool close = !may_be_floor || CLOSE_SHARE * value < floor_key;
    const float least = (close ? CLOSE_SHARE * value : floor_key) * bulk;
    record->key_is_close = close;
    record->value_rises = plan.band > expected->band;
    record->hit_breaks_key = demand_was_below(expected, BREAKING_SHARE * least);
    heap_set(&self->by_value, slot, close ? value : floor_key, record->last);
    const float delay = MAX(demand_lasts(expected, plan, least), expected->age);
    renewals_set(&self->renewals, slot, self->now, (uint32_t)quick_log2(ROOT_2 * delay + 1));
}

static void rank(forecast *self, uint32_t slot, bool may_be_floor)
{
    demand expected;
    find_held_demand(self, slot, &expected);
    rank_by(self, slot, &expected, demand_best_plan(&expected), may_be_floor);
}

/* An expired copy is worth nothing: its next request is a miss whether it is held or not. */
static void write_off_expired(forecast *self)
{
    for (uint32_t slot; (slot = expiry_take_due(&self->expiries)) != MINE_NONE;) {
        object_record *record = record_at(self, slot);
        record->expired = record->key_is_close = record->hit_breaks_key = true;
        record->value_rises = false;
        heap_set(&self->by_value, slot, 0, record->last);
        renewals_cancel(&self->renewals, slot);
    }
}

static mine_time ttl_of(const forecast *self, const mine_access *access)
{
    return access->ttl ? access->ttl : self->setup.ttl;
}

static void note_fetch(forecast *self, uint32_t slot, const mine_access *access)
{
    record_at(self, slot)->expired = false;
    expiry_set(&self->expiries, slot, access->time, ttl_of(self, access), self->error);
}

static uint32_t find_or_add(forecast *self, const mine_access *access)
{
    uint32_t slot = history_find(&self->history, access->object);
    if (slot != MINE_NONE)
        return slot;
    slot = history_choose_slot(&self->history, self->now);
    if (slot != MINE_NONE)
        learner_end_wait(self->learner, record_at(self, slot), self->now, false);
    slot = history_add(&self->history, slot, access, self->error);
    if (self->hints && slot != MINE_NONE)
        hints_start(self->hints, slot);
    return slot;
}

static void tell_hints(forecast *self, const mine_access *access)
{
    if (hints_pending(self->hints, self->slot)) {
        demand own;
        learner_demand(self->learner, self->slot, record_at(self, self->slot), self->now, &own);
        hints_credit(self->hints, self->slot, self->now, demand_now(&own));
    }
    hints_observe(self->hints, access, self->slot);
}

static void learn_from(forecast *self, const mine_access *access)
{
    self->now = access->position;
    self->sparings_left += SPARINGS_PER_REQUEST;
    if (self->expiries.slot_count || ttl_of(self, access) != MINE_FOREVER) {
        expiry_tick(&self->expiries, access);
        write_off_expired(self);
    }
    self->slot = find_or_add(self, access);
    if (self->slot == MINE_NONE)
        return;
    if (self->hints)
        tell_hints(self, access);
    object_record *record = record_at(self, self->slot);
    learner_end_wait(self->learner, record, self->now, true);
    history_count_request(&self->history, self->slot, access);
    record->key_is_close = false;
    if (self->context)
        context_observe(self->context, access, self->slot, record);
    learner_begin_wait(self->learner, self->slot, record);
    if (!record->held)
        return;
    if (record->expired || access->ttl)
        note_fetch(self, self->slot, access);
    if (record->hit_breaks_key)
        rank(self, self->slot, true);
}

static void learn_from_backlog(forecast *self)
{
    for (uint32_t i = 0; i < self->backlog_count; i++) {
        const uint32_t slot = history_find(&self->history, self->backlog[i].object);
        if (slot != MINE_NONE)
            __builtin_prefetch(record_at(self, slot));
    }
    for (uint32_t i = 0; i < self->backlog_count; i++)
        learn_from(self, &self->backlog[i]);
    self->backlog_count = 0;
}

static void catch_up(forecast *self, uint32_t now)
{
    learn_from_backlog(self);
    self->now = now;
    for (uint32_t slot; (slot = renewals_due(&self->renewals, now)) != MINE_NONE;)
        rank(self, slot, true);
}

static void observe(void *state, const mine_access *access)
{
    forecast *self = state;
    if (access->position % BACKLOG_LIMIT == 0 || self->backlog_count == BACKLOG_LIMIT)
        catch_up(self, access->position);
    id_map_prefetch(&self->history.slots, access->object);
    self->backlog[self->backlog_count++] = *access;
    if (self->setup.copies)
        self->backlog[self->backlog_count - 1].size /= self->setup.copies[access->object];
}

static void move(void *state, const mine_move *session_move)
{
    forecast *self = state;
    if (!self->hints)
        return;
    learn_from_backlog(self);
    hints_move(self->hints, session_move);
}

static bool key_is_value(const forecast *self, uint32_t slot)
{
    const object_record *record = record_at(self, slot);
    return record->key_is_close &&
           !(record->value_rises && renewals_under_way(&self->renewals, slot, self->now));
}

/* The held object of the lowest value. There must be one. */
static heap_entry lowest(forecast *self)
{
    while (!key_is_value(self, self->by_value.entries[0].id))
        rank(self, self->by_value.entries[0].id, false);
    return self->by_value.entries[0];
}

/* A running geometric mean of the value at which the cache stops holding things. */
static void follow_price(forecast *self, float margin)
{
    margin = MAX(margin, MAX(LEAST_MARGIN * self->price, 1e-20F));
    if (self->price == 0)
        self->price = margin;
    self->price *= quick_exp(PRICE_SHARE * LN_2 * (quick_log2(margin) - quick_log2(self->price)));
}

static void spare(forecast *self, size_t victim)
{
    const heap_entry entry = self->victims.items[victim];
    self->sparings_left--;
    heap_set(&self->by_value, entry.id, entry.key, entry.tie);
    self->victims.items[victim] = self->victims.items[--self->victims.count];
}

/* Takes the objects of the lowest values, all below `value`, that free `excess` bytes. */
static bool choose_victims(forecast *self, float value, uint64_t excess)
{
    uint64_t freed = 0;
    while (freed < excess && self->victims.count < self->sparings_left && self->by_value.count &&
           lowest(self).key < value &&
           ARRAY_RESERVE(&self->victims, self->victims.count + 1, self->error)) {
        const heap_entry victim = heap_pop(&self->by_value);
        self->victims.items[self->victims.count++] = victim;
        freed += size_at(self, victim.id);
    }
    if (self->by_value.count)
        follow_price(self, (float)lowest(self).key);
    if (freed < excess)
        return false;
    /* A large last victim may leave room for smaller ones that were taken before it. */
    for (size_t victim = self->victims.count; victim-- > 0;) {
        const uint64_t size = size_at(self, self->victims.items[victim].id);
        if (freed - size >= excess) {
            freed -= size;
            spare(self, victim);
        }
    }
    return true;
}

static bool outweighs_victims(const forecast *self, const demand *newcomer)
{
    float loss = 0;
    for (size_t i = 0; i < self->victims.count; i++) {
        const heap_entry victim = self->victims.items[i];
        if (victim.key > self->price) {
            demand expected;
            find_held_demand(self, victim.id, &expected);
            loss += surplus_of(self, victim.id, &expected, INFINITY);
        }
    }
    return loss == 0 || surplus_of(self, self->slot, newcomer, loss) >= loss;
}

/* The value that the newcomer's victims must be below. A rate that is high for only a moment would
 * have many looked at, and then spared. */
static float newcomer_bid(const forecast *self)
{
    const float bulk = bulk_at(self, self->slot), value = self->newcomer_plan.yield / bulk;
    return value > self->price && demand_surplus(&self->newcomer, self->price * bulk,
                                                 LEAST_SURPLUS) < LEAST_SURPLUS
               ? self->price
               : value;
}

static bool admit(void *state, const mine_access *newcomer, uint64_t excess)
{
    forecast *self = state;
    catch_up(self, newcomer->position);
    if (newcomer->prefetch) {
        self->slot = find_or_add(self, newcomer);
        if (self->hints && self->slot != MINE_NONE)
            hints_promise(self->hints, newcomer, self->slot);
    }
    if (self->slot == MINE_NONE)
        return false;
    const mine_time ttl = ttl_of(self, newcomer);
    find_demand(self, self->slot,
                ttl == MINE_FOREVER ? INFINITY : expiry_requests_in(&self->expiries, (double)ttl),
                &self->newcomer);
    self->newcomer_plan = demand_best_plan(&self->newcomer);
    if (excess == 0 || (choose_victims(self, newcomer_bid(self), excess) &&
                        outweighs_victims(self, &self->newcomer)))
        return true;
    while (self->victims.count)
        spare(self, self->victims.count - 1);
    return false;
}

static void let_go(forecast *self, uint32_t slot)
{
    renewals_cancel(&self->renewals, slot);
    expiry_cancel(&self->expiries, slot);
    history_set_held(&self->history, slot, false);
}

/* The victims are exactly enough: without any one of them the newcomer would not fit. */
static uint32_t evict(void *state, const mine_access *newcomer)
{
    (void)newcomer;
    forecast *self = state;
    const uint32_t slot = self->victims.items[--self->victims.count].id;
    let_go(self, slot);
    return record_at(self, slot)->object;
}

static void insert(void *state, const mine_access *newcomer)
{
    forecast *self = state;
    history_set_held(&self->history, self->slot, true);
    note_fetch(self, self->slot, newcomer);
    rank_by(self, self->slot, &self->newcomer, self->newcomer_plan, true);
}

static void forget(void *state, uint32_t object)
{
    forecast *self = state;
    learn_from_backlog(self);
    const uint32_t slot = history_find(&self->history, object);
    heap_remove(&self->by_value, slot);
    let_go(self, slot);
}

/* A live cache has no names and no model, so there is no context and there are no hints. */
static bool grow(void *state, const mine_cache_setup *setup, uint32_t old_count, mine_error *error)
{
    forecast *self = state;
    self->setup = *setup;
    return heap_grow(&self->by_value, old_count, setup->object_count, error) &&
           renewals_grow(&self->renewals, old_count, setup->object_count, error);
}

static bool keeps_ghost(void *state, uint32_t object, uint32_t position)
{
    (void)position;
    forecast *self = state;
    learn_from_backlog(self);
    return history_find(&self->history, object) != MINE_NONE;
}

const mine_policy policy_forecast = {
    .name = "forecast",
    .summary = "Learns to predict requests, and keeps the most expected per byte",
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .uses = MINE_PART_EMBEDDED | MINE_PART_RULES | MINE_PART_PLAIN_TOPICS,
    .prefetches = true,
    .create = create,
    .destroy = destroy,
    .move = move,
    .observe = observe,
    .admit = admit,
    .evict = evict,
    .insert = insert,
    .remove = forget,
    .grow = grow,
    .keeps_ghost = keeps_ghost,
};
