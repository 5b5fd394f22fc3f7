#include "cache/policy/forecast/learner.h"

#include <math.h>

#include "cache/policy/forecast/fallback.h"
#include "cache/policy/forecast/likelihood.h"

#define LESSON_LIMIT 32768
/* An object with more than this share of the requests gives no more lessons for that. */
#define GREATEST_SHARE 0.001F
/* Lessons studied per request: many while there is all to learn, then fewer and fewer. */
typedef struct {
    float first, quartered_at;
} study_pace;
static const study_pace plain_pace = {14, 30000};
/* Twice the features would learn the first few lessons by heart, and need more of the later. */
static const study_pace context_pace = {5.5F, 80000};
#define LEAST_PACE 0.02F
/* The pull towards weights that ignore the features fades as the evidence grows. */
#define PRIOR_REQUESTS 3000.0F
#define LEAST_SHRINKAGE 0.02F
/* The fallback counts this many lessons of a batch, and is judged on one lesson's end in so many.
 */
#define FALLBACK_LESSONS 8
#define JUDGED_ONE_IN 4

_Static_assert(LESSON_LIMIT < UINT16_MAX, "a record holds a lesson's number plus one");

/* The features that follow the logarithms of the counts. */
enum {
    FEATURE_RATE = SCALE_COUNT,
    FEATURE_GAP,
    FEATURE_SIZE,
    FEATURE_NEW_CLIENTS,
    FEATURE_FIRST,
    FEATURE_SECOND,
    FEATURE_REPEATED,
    FEATURE_DOCUMENT,
    FEATURE_IMAGE,
    FEATURE_ASSET,
    FEATURE_HABIT,
    FEATURE_CROWD_GAP,
    FEATURE_CROWD_NOVELTY,
    FEATURE_IN_STEP,
    FEATURE_REGULAR,
    FEATURE_ONE,
    FEATURE_CONTEXT /* The first of them. */
};
_Static_assert(FEATURE_CONTEXT + CONTEXT_FEATURES == FEATURE_COUNT,
               "the network has an input for each feature");

/* One wait for an object's next request. A wait that still goes on teaches too: so far, nothing. */
typedef struct {
    float features[FEATURE_COUNT];
    wait_start from;
    uint32_t object;
    uint32_t end;   /* MINE_NONE while it goes on. */
    bool requested; /* It ended in a request. */
} lesson;

struct rate_learner {
    weight_network network;
    const request_context *context; /* May be NULL. */
    const fade_table *fade;
    fallback_forecast fallback;
    twister random;
    ARRAY(lesson) lessons;
    uint32_t to_skip; /* The requests before the next one that makes a lesson. */
    uint32_t requests_learned;
    float study_due;
    bool for_bytes;
};

rate_learner *learner_new(const request_context *context, const fade_table *fade, uint64_t seed,
                          bool for_bytes, mine_error *error)
{
    rate_learner *learner = NEW(rate_learner, 1, error);
    if (!learner)
        return NULL;
    learner->context = context;
    learner->fade = fade;
    learner->for_bytes = for_bytes;
    twister_seed(&learner->random, seed);
    if (!ARRAY_RESERVE(&learner->lessons, LESSON_LIMIT, error)) {
        learner_free(learner);
        return NULL;
    }
    network_init(&learner->network, context ? FEATURE_COUNT : FEATURE_CONTEXT, &learner->random);
    return learner;
}

void learner_free(rate_learner *learner)
{
    if (!learner)
        return;
    free(learner->lessons.items);
    free(learner);
}

/* 1 for equal classes of gaps, down to 0 for those an octave apart. */
static float likeness(float gap, uint8_t other)
{
    return MAX(1 - fabsf(gap - (float)other) * (1 / GAP_CLASSES_AN_OCTAVE), 0);
}

/* Each feature is shifted and scaled to lie mostly between -2 and 2. */
static void describe(const rate_learner *learner, uint32_t slot,
                     const object_record *restrict record, float features[FEATURE_COUNT])
{
    const float requests = record->count[LIFETIME];
    for (int32_t scale = 0; scale < SCALE_COUNT; scale++)
        features[scale] = 0.4F * quick_log2(record->count[scale]) - 0.08F * (float)scale;
    features[FEATURE_RATE] = record_popularity(record);
    const float gap = gap_class(record->gap);
    features[FEATURE_GAP] = record->gap ? gap / 32 - 2 : 0;
    features[FEATURE_CROWD_GAP] = (float)record->crowd_gap / 32 - 2;
    features[FEATURE_CROWD_NOVELTY] = (float)record->crowd_novelty / 128;
    features[FEATURE_IN_STEP] = likeness(gap, record->crowd_gap);
    features[FEATURE_REGULAR] = record->earlier_gap ? likeness(gap, record->earlier_gap) : 0;
    features[FEATURE_SIZE] = 0.08F * (float)record->size_class - 4;
    features[FEATURE_NEW_CLIENTS] =
        0.5F * quick_log2(MAX(1 - record->repeats / requests, 1.0F / 16));
    features[FEATURE_FIRST] = (float)record_is_new(record);
    features[FEATURE_SECOND] = (float)(requests >= 1.5F && requests < 2.5F);
    features[FEATURE_REPEATED] = (float)record->repeated;
    features[FEATURE_DOCUMENT] = (float)(record->type == TYPE_DOCUMENT);
    features[FEATURE_IMAGE] = (float)(record->type == TYPE_IMAGE);
    features[FEATURE_ASSET] = (float)(record->type == TYPE_OTHER_ASSET);
    features[FEATURE_HABIT] = (float)record->habit / 64;
    features[FEATURE_ONE] = 1;
    if (learner->context)
        context_describe(learner->context, slot, &features[FEATURE_CONTEXT]);
}

/* An object that has no gap yet is expected to follow the crowd. */
static wait_start start_of_wait(const object_record *record)
{
    wait_start wait = {.start = record->last, .gap = record->gap};
    memcpy(wait.count, record->count, sizeof wait.count);
    if (!wait.gap)
        wait.gap = (uint32_t)quick_exp((float)record->crowd_gap * (LN_2 / GAP_CLASSES_AN_OCTAVE));
    return wait;
}

/* A lesson counts as about the cube root of its object's size: by the size itself, a handful of
 * objects would be all that is learned from. */
static void weigh_by_size(network_batch *batch)
{
    for (size_t i = 0; i < BATCH; i++) {
        const float weight = quick_exp(0.75F * batch->features[i][FEATURE_SIZE]);
        for (size_t output = 0; output < OUTPUT_COUNT; output++)
            batch->slope[i][output] *= weight;
    }
}

static void study_if_due(rate_learner *learner, uint32_t now)
{
    const study_pace pace = learner->context ? context_pace : plain_pace;
    const float slowing = pace.quartered_at / (pace.quartered_at + (float)now);
    learner->study_due += MAX(pace.first * slowing * slowing, LEAST_PACE);
    if (learner->study_due < BATCH)
        return;
    learner->study_due -= BATCH;
    const uint64_t count = learner->lessons.count;
    const lesson *chosen[BATCH];
    for (size_t i = 0; i < BATCH; i++) {
        chosen[i] = &learner->lessons.items[twister_next(&learner->random) * count >> 32];
        __builtin_prefetch(chosen[i]);
        __builtin_prefetch(&chosen[i]->end);
    }
    for (size_t i = 0; i < FALLBACK_LESSONS; i++)
        fallback_count(&learner->fallback,
                       (float)(MIN(chosen[i]->end, now) - chosen[i]->from.start),
                       chosen[i]->requested);
    fallback_update(&learner->fallback, learner->fade, now);
    network_batch batch;
    batch.shrinkage = MAX(PRIOR_REQUESTS / (PRIOR_REQUESTS + (float)now), LEAST_SHRINKAGE);
    for (size_t i = 0; i < BATCH; i++)
        memcpy(batch.features[i], chosen[i]->features, sizeof batch.features[i]);
    network_run_batch(&learner->network, &batch);
    for (size_t i = 0; i < BATCH; i++)
        likelihood_slope(learner->network.wide, learner->fade, batch.output[i], &chosen[i]->from,
                         MIN(chosen[i]->end, now), chosen[i]->requested, batch.slope[i]);
    if (learner->for_bytes)
        weigh_by_size(&batch);
    network_train(&learner->network, &batch);
}

static void run_network(const rate_learner *learner, const float features[FEATURE_COUNT],
                        const wait_start *wait, uint32_t now, demand *expected)
{
    float output[OUTPUT_COUNT];
    network_run(&learner->network, features, output);
    likelihood_demand(learner->network.wide, learner->fade, output, wait, now, expected);
}

void learner_end_wait(rate_learner *learner, object_record *record, uint32_t now, bool requested)
{
    if (!record->lesson)
        return;
    lesson *wait = &learner->lessons.items[record->lesson - 1];
    record->lesson = 0;
    if (wait->object != record->object || wait->from.start != record->last)
        return;
    wait->end = now;
    wait->requested = requested;
    if (requested && ++learner->requests_learned % JUDGED_ONE_IN == 0) {
        demand own;
        run_network(learner, wait->features, &wait->from, now, &own);
        fallback_judge(&learner->fallback, &own);
    }
}

/* The lessons are a sample of the whole past, in which the recent past counts for more. Each takes
 * a random one's place, so that short waits are not favoured over long ones. */
static lesson *place_for_lesson(rate_learner *learner, const object_record *record)
{
    const uint32_t now = record->last;
    if (learner->lessons.count < LESSON_LIMIT)
        return &learner->lessons.items[learner->lessons.count++];
    if (learner->to_skip > 0) {
        learner->to_skip--;
        return NULL;
    }
    /* A site's few favourites are held whatever is forecast, and would fill the sample. */
    const float share = record->count[LIFETIME] / (float)now;
    if (learner->context && twister_uniform(&learner->random) * share > GREATEST_SHARE)
        return NULL;
    const float spacing = (float)now / (2.0F * LESSON_LIMIT);
    learner->to_skip = spacing > 1 ? twister_below(&learner->random, (uint32_t)(2 * spacing)) : 0;
    return &learner->lessons.items[twister_below(&learner->random, LESSON_LIMIT)];
}

void learner_begin_wait(rate_learner *learner, uint32_t slot, object_record *record)
{
    lesson *wait = place_for_lesson(learner, record);
    if (wait) {
        *wait = (lesson){.object = record->object, .from = start_of_wait(record), .end = MINE_NONE};
        describe(learner, slot, record, wait->features);
        record->lesson = (uint16_t)(wait - learner->lessons.items + 1);
    }
    study_if_due(learner, record->last);
}

void learner_demand(const rate_learner *learner, uint32_t slot, const object_record *record,
                    uint32_t now, demand *expected)
{
    if (record->count[LIFETIME] == 0) {
        *expected = (demand){.expiry = INFINITY};
        return;
    }
    float features[FEATURE_COUNT];
    describe(learner, slot, record, features);
    const wait_start wait = start_of_wait(record);
    run_network(learner, features, &wait, now, expected);
    fallback_blend(&learner->fallback, expected);
}
