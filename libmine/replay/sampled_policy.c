#include "replay/sampled_policy.h"

#include "base/array.h"
#include "cache/policies.h"

typedef struct {
    const mine_policy *inner;
    void *state;
    mine_policy_choice choice;
    mine_cache_setup setup; /* The inner policy's. */
    const uint64_t *room;   /* By object: of all its copies. */
    uint64_t *size;         /* By object: of one. */
} sampled_state;

static void destroy(void *state)
{
    sampled_state *self = state;
    if (self->state)
        self->inner->destroy(self->state);
    free(self->size);
    free(self);
}

static void *create(const mine_cache_setup *setup, const mine_policy_choice *choice,
                    mine_error *error)
{
    sampled_state *self = NEW(sampled_state, 1, error);
    if (!self)
        return NULL;
    *self = (sampled_state){.inner = ((const sampled_policy *)choice->policy)->inner,
                            .choice = *choice,
                            .setup = *setup,
                            .room = setup->size,
                            .size = NEW(uint64_t, setup->object_count, error)};
    self->choice.policy = self->inner;
    self->setup.size = self->size;
    if (self->size && (self->state = self->inner->create(&self->setup, &self->choice, error)))
        return self;
    destroy(self);
    return NULL;
}

static mine_access one_copy(sampled_state *self, const mine_access *access)
{
    const uint16_t copies = self->setup.copies[access->object];
    mine_access single = *access;
    single.size /= copies;
    self->size[access->object] = self->room[access->object] / copies;
    return single;
}

static void move(void *state, const mine_move *step)
{
    const sampled_state *self = state;
    self->inner->move(self->state, step);
}

static void observe(void *state, const mine_access *access)
{
    sampled_state *self = state;
    const mine_access single = one_copy(self, access);
    self->inner->observe(self->state, &single);
}

static void hit(void *state, const mine_access *access)
{
    sampled_state *self = state;
    const mine_access single = one_copy(self, access);
    self->inner->hit(self->state, &single);
}

/* The policy decides for one copy, and the others go with it. */
static bool admit(void *state, const mine_access *newcomer, uint64_t excess)
{
    sampled_state *self = state;
    const mine_access single = one_copy(self, newcomer);
    const uint64_t share = excess ? (excess - 1) / self->setup.copies[newcomer->object] + 1 : 0;
    return self->inner->admit(self->state, &single, share);
}

static uint32_t evict(void *state, const mine_access *newcomer)
{
    sampled_state *self = state;
    const mine_access single = one_copy(self, newcomer);
    return self->inner->evict(self->state, &single);
}

static void insert(void *state, const mine_access *newcomer)
{
    sampled_state *self = state;
    const mine_access single = one_copy(self, newcomer);
    self->inner->insert(self->state, &single);
}

static void remove_object(void *state, uint32_t object)
{
    const sampled_state *self = state;
    self->inner->remove(self->state, object);
}

/* These count bytes themselves, so they must see the room that the cache charges. Of them only
 * forecast ranks by size, and it reads the setup's `copies`. */
static bool counts_room(const mine_policy *policy)
{
    return policy == &policy_arc || policy == &policy_forecast || policy == &policy_lecar ||
           policy == &policy_lirs || policy == &policy_s3fifo || policy == &policy_two_q ||
           policy == &policy_wtinylfu;
}

mine_policy_choice sampled_policy_wrap(sampled_policy *wrapper, const mine_policy_choice *choice)
{
    const mine_policy *inner = choice->policy;
    if (inner->serve || counts_room(inner))
        return *choice;
    *wrapper = (sampled_policy){*inner, inner};
    mine_policy *outer = &wrapper->outer;
    outer->create = create;
    outer->destroy = destroy;
    outer->move = inner->move ? move : NULL;
    outer->observe = inner->observe ? observe : NULL;
    outer->hit = inner->hit ? hit : NULL;
    outer->admit = inner->admit ? admit : NULL;
    outer->evict = evict;
    outer->insert = insert;
    outer->remove = inner->remove ? remove_object : NULL;
    outer->busiest_array = NULL;
    mine_policy_choice wrapped = *choice;
    wrapped.policy = outer;
    return wrapped;
}
