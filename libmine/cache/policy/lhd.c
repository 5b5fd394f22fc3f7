/* Least Hit Density (Beckmann, Chen and Cidon, 2018): evicts, from a sample, the object that is
 * expected to give the fewest hits for the space and time that it will take.
 *
 * It learns how lifetimes end, by age, for classes of objects whose last hit came at a like age.
 * Ages are in requests, and are binned on a logarithmic scale, so one table suits every cache. */
#include <math.h>

#include "base/array.h"
#include "cache/policies.h"
#include "cache/pool.h"

#define BINS_AN_OCTAVE 4
#define AGE_BINS 124 /* Up to an age of 2^32. */
#define CLASSES 17   /* Never hit, then one for every two octaves of the last hit's age. */
#define FIRST_PERIOD 1024
#define LONGEST_PERIOD 1048576
#define DECAY 0.9

static const mine_parameter parameters[] = {SAMPLES_PARAMETER};

typedef struct {
    double hits[AGE_BINS], evictions[AGE_BINS];
    double density[AGE_BINS]; /* Of an object of one byte. */
} lhd_class;

typedef struct {
    candidate_pool pool;
    lhd_class classes[CLASSES];
    uint64_t next_review; /* The position at which densities are worked out again. */
} lhd_state;

static uint32_t octave_of(uint32_t age)
{
    return 31 - (uint32_t)__builtin_clz(age | 1);
}

static uint32_t bin_of(uint32_t age)
{
    if (age < BINS_AN_OCTAVE)
        return age;
    const uint32_t shift = octave_of(age) - 2;
    return shift * BINS_AN_OCTAVE + (age >> shift);
}

/* The lowest age in the bin. */
static double age_of(uint32_t bin)
{
    if (bin < BINS_AN_OCTAVE)
        return bin;
    return ldexp(BINS_AN_OCTAVE + bin % BINS_AN_OCTAVE, (int)(bin / BINS_AN_OCTAVE) - 1);
}

/* density(a) = P(hit | age > a) / E[lifetime - a | age > a], by Beckmann, Chen and Cidon. One
 * made-up hit, at twice the age, ranks ages that were never seen by recency. */
static void review_class(lhd_class *class)
{
    double hits = 0, endings = 0, remaining_life = 0;
    for (uint32_t bin = AGE_BINS; bin-- > 0;) {
        hits += class->hits[bin];
        endings += class->hits[bin] + class->evictions[bin];
        remaining_life += endings * (age_of(bin + 1) - age_of(bin));
        class->density[bin] = (hits + 1) / (remaining_life + age_of(bin + 1));
        class->hits[bin] *= DECAY;
        class->evictions[bin] *= DECAY;
    }
}

static void destroy(void *state)
{
    lhd_state *lhd = state;
    pool_clear(&lhd->pool);
    free(lhd);
}

static void *create(const mine_cache_setup *setup, const mine_policy_choice *choice,
                    mine_error *error)
{
    lhd_state *lhd = NEW(lhd_state, 1, error);
    if (!lhd || pool_init(&lhd->pool, setup, (uint32_t)choice->values[0], error))
        return lhd;
    destroy(lhd);
    return NULL;
}

/* Reviews come often at first, so that a short trace is learned from too. */
static void observe(void *state, const mine_access *access)
{
    lhd_state *lhd = state;
    if (access->position < lhd->next_review)
        return;
    for (uint32_t i = 0; i < CLASSES; i++)
        review_class(&lhd->classes[i]);
    lhd->next_review =
        (uint64_t)access->position + MIN(MAX(access->position / 4, FIRST_PERIOD), LONGEST_PERIOD);
}

static void hit(void *state, const mine_access *access)
{
    lhd_state *lhd = state;
    pool_entry *entry = pool_find(&lhd->pool, access->object);
    const uint32_t age = access->position - entry->position;
    lhd->classes[entry->group].hits[bin_of(age)]++;
    entry->group = 1 + octave_of(age) / 2;
    entry->position = access->position;
}

static uint32_t evict(void *state, const mine_access *newcomer)
{
    lhd_state *lhd = state;
    pool_entry victim = lhd->pool.entries[0];
    double lowest = INFINITY;
    for (uint32_t draw = 0; draw < pool_sample_size(&lhd->pool); draw++) {
        const pool_entry *candidate = pool_draw(&lhd->pool, draw);
        const uint32_t bin = bin_of(newcomer->position - candidate->position);
        const double density = lhd->classes[candidate->group].density[bin] / candidate->size;
        if (density < lowest) {
            lowest = density;
            victim = *candidate;
        }
    }
    lhd->classes[victim.group].evictions[bin_of(newcomer->position - victim.position)]++;
    pool_remove(&lhd->pool, victim.object);
    return victim.object;
}

static void insert(void *state, const mine_access *newcomer)
{
    lhd_state *lhd = state;
    pool_add(&lhd->pool,
             (pool_entry){newcomer->object, newcomer->position, 0, (float)newcomer->size});
}

static void forget(void *state, uint32_t object)
{
    lhd_state *lhd = state;
    pool_remove(&lhd->pool, object);
}

static bool grow(void *state, const mine_cache_setup *setup, uint32_t old_count, mine_error *error)
{
    lhd_state *lhd = state;
    return pool_grow(&lhd->pool, setup, old_count, error);
}

const mine_policy policy_lhd = {
    .name = "lhd",
    .summary = "Evicts the lowest learned density of hits",
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .create = create,
    .destroy = destroy,
    .observe = observe,
    .hit = hit,
    .evict = evict,
    .insert = insert,
    .remove = forget,
    .grow = grow,
};
