/* A policy as a plugin, to try beside the built-in ones.
 *
 *     cc -shared -fPIC plugin.c $(pkg-config --cflags libmine) -o plugin.so
 *     cachereplay --plugin plugin.so --policy lru,random,random:choices=4 access.log
 *
 * It draws a few cached objects at random, and evicts the largest of them. */
#include <mine/plugin.h>

#include <stdlib.h>

typedef struct {
    const uint64_t *size; /* By object. */
    uint64_t dice;
    uint32_t choices;
    uint32_t count;
    uint32_t cached[];
} random_state;

static void *create(const mine_cache_setup *setup, const mine_policy_choice *choice,
                    mine_error *error)
{
    random_state *self = calloc(1, sizeof *self + setup->object_count * sizeof self->cached[0]);
    if (!self) {
        mine_error_set(error, MINE_NO_MEMORY, "out of memory");
        return NULL;
    }
    self->size = setup->size;
    self->dice = setup->seed;
    self->choices = (uint32_t)choice->values[0];
    return self;
}

/* A place in `cached`, by Knuth's linear congruential generator. */
static uint32_t draw(random_state *self)
{
    self->dice = self->dice * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(self->dice >> 32) % self->count;
}

static uint32_t evict(void *state, const mine_access *newcomer)
{
    (void)newcomer;
    random_state *self = state;
    uint32_t largest = draw(self);
    for (uint32_t drawn = 1; drawn < self->choices; drawn++) {
        const uint32_t place = draw(self);
        if (self->size[self->cached[place]] > self->size[self->cached[largest]])
            largest = place;
    }
    const uint32_t victim = self->cached[largest];
    self->cached[largest] = self->cached[--self->count];
    return victim;
}

static void insert(void *state, const mine_access *newcomer)
{
    random_state *self = state;
    self->cached[self->count++] = newcomer->object;
}

static const mine_parameter choices = {.key = "choices",
                                       .help = "objects drawn for each eviction",
                                       .initial = 1,
                                       .lowest = 1,
                                       .highest = 1000,
                                       .whole = true};

static const mine_policy random_policy = {
    .name = "random",
    .summary = "Evicts the largest of a few random objects",
    .parameters = &choices,
    .parameter_count = 1,
    .create = create,
    .destroy = free,
    .evict = evict,
    .insert = insert,
};

MINE_PLUGIN(&random_policy);
