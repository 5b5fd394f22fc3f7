#include "cache/policy/forecast/context.h"

#include <math.h>

/* Folders, extensions and clients each share this many places by hash. */
#define PLACE_BITS 12
#define PLACES (1U << PLACE_BITS)
/* A longer pause, in seconds, ends a visit. */
#define VISIT_TIMEOUT 1800.0F
#define LONGEST_LULL 600.0F
/* The least shares of the latest request in the running means. */
#define VISIT_SHARE 0.15F
#define FOLDER_SHARE 0.05F
#define TRAFFIC_SHARE 0.05F
/* The time constants of a folder's two counts of visits, in requests. */
#define LATELY 200.0F
#define EARLIER 3000.0F
/* A feature is kept in a byte, in steps of one over this. */
#define FEATURE_STEPS 24.0F

enum {
    OBJECT_AGE,
    OBJECT_PAUSE,
    OBJECT_AUDIENCE,
    OBJECT_WEIGHT,
    VISIT_TASTE,
    VISIT_LENGTH,
    VISIT_PAUSE,
    VISIT_GAP,
    VISIT_DESCENT,
    VISIT_REPEATED,
    FOLDER_REUSE,
    FOLDER_VISITS_LATELY,
    FOLDER_VISITS_EARLIER,
    FOLDER_NOVELTY,
    FOLDER_REPEATS,
    EXTENSION_REUSE,
    URL_DEPTH,
    URL_IS_FOLDER,
    TRAFFIC_PAUSE,
    TRAFFIC_REPEATS
};
_Static_assert(TRAFFIC_REPEATS + 1 == CONTEXT_FEATURES, "each feature has a byte");

typedef struct {
    mine_time time; /* Of its latest request. */
    uint32_t born;  /* The position of its first. */
    float audience; /* The mean taste of the visits that asked for it. */
    float weight;   /* Its requests from new clients, of which those of long visits count less. */
    int8_t features[CONTEXT_FEATURES];
    uint16_t folder, extension; /* Places. */
} object_context;
_Static_assert(sizeof(object_context) == 48, "the docs state this size");

/* The requests for a group of URLs. */
typedef struct {
    float requests, objects, repeats;
} group_counts;

typedef struct {
    group_counts counts;
    float visits_lately, visits_earlier;
    float novelty;             /* The share of requests that were an object's first. */
    uint32_t position, client; /* Of the latest request. */
} folder_state;

/* A client's latest visit. */
typedef struct {
    float requests;
    float taste; /* The mean popularity of what it asked for. */
    /* Of its latest request: */
    mine_time time;
    uint32_t position;
    float popularity;
    uint16_t folder;
    bool repeated;
} visit_state;

struct request_context {
    const mine_cache_setup *setup;
    object_context *objects; /* By slot. */
    visit_state visits[PLACES];
    folder_state folders[PLACES];
    group_counts extensions[PLACES];
    mine_time time;       /* Of the latest request. */
    float pause, repeats; /* Running means over all requests. */
};

request_context *context_new(const mine_cache_setup *setup, mine_error *error)
{
    request_context *context = NEW(request_context, 1, error);
    if (!context)
        return NULL;
    context->setup = setup;
    context->objects = NEW(object_context, setup->object_count, error);
    if (context->objects)
        return context;
    free(context);
    return NULL;
}

void context_free(request_context *context)
{
    if (!context)
        return;
    free(context->objects);
    free(context);
}

static void note(object_context *object, size_t feature, float value)
{
    object->features[feature] = (int8_t)MIN(MAX(value * FEATURE_STEPS, -INT8_MAX), INT8_MAX);
}

static uint16_t place_of(uint32_t hash)
{
    return (uint16_t)(hash * UINT32_C(2654435761) >> (32 - PLACE_BITS));
}

/* A file name without an extension stands in for one. */
static void read_path(object_context *object, mine_text path)
{
    uint32_t whole = 1, folder = 0, extension = 0, depth = 0;
    for (size_t i = 0; i < path.length; i++) {
        const uint8_t byte = (uint8_t)path.data[i];
        whole = whole * 31 + byte;
        extension = byte == '.' ? 1 : extension * 31 + byte;
        if (byte == '/') {
            folder = whole;
            extension = 0;
            depth++;
        }
    }
    object->folder = place_of(folder);
    object->extension = place_of(extension);
    note(object, URL_DEPTH, 0.4F * (float)depth - 1);
    note(object, URL_IS_FOLDER, (float)(depth > 0 && extension == 0));
}

/* 0 where a log goes back in time. */
static float seconds_between(mine_time earlier, mine_time later)
{
    return (float)MAX(((double)later - (double)earlier) / (double)MINE_SECOND, 0);
}

static void follow_object(object_context *object, const mine_access *access,
                          const object_record *record, const visit_state *visit)
{
    const float requests = record->count[LIFETIME];
    const float age = (float)(access->position - object->born) + 30;
    note(object, OBJECT_AGE, 0.3F * quick_log2(age / ((float)access->position + 30)) + 1);
    if (!record_is_new(record))
        note(object, OBJECT_PAUSE,
             0.25F * quick_log2(seconds_between(object->time, access->time) + 1) - 2);
    object->time = access->time;
    object->audience += (visit->taste - object->audience) / requests;
    note(object, OBJECT_AUDIENCE, 2 * (object->audience - record_popularity(record)));
    object->weight += record->repeated ? 0 : 1 / sqrtf(visit->requests);
    note(object, OBJECT_WEIGHT, 0.7F * quick_log2((object->weight + 0.1F) / requests) + 1);
}

/* Returns true if the request takes the visit into another folder. */
static bool follow_visit(visit_state *visit, const mine_access *access, const object_record *record,
                         object_context *object)
{
    const bool known = visit->requests > 0;
    const float pause = known ? seconds_between(visit->time, access->time) : 2 * VISIT_TIMEOUT;
    const uint32_t gap = known ? access->position - visit->position : UINT32_MAX;
    const float popularity = record_popularity(record);
    if (pause > VISIT_TIMEOUT)
        *visit = (visit_state){.taste = 0.5F, .popularity = popularity, .folder = PLACES};
    visit->requests++;
    follow_object(object, access, record, visit);
    note(object, VISIT_TASTE, visit->taste);
    note(object, VISIT_LENGTH, 0.4F * quick_log2(visit->requests) - 1.2F);
    note(object, VISIT_PAUSE, 0.3F * quick_log2(MIN(pause, 2 * VISIT_TIMEOUT) + 1) - 1);
    note(object, VISIT_GAP, 0.3F * quick_log2((float)MIN(gap, 1000)) - 1);
    note(object, VISIT_DESCENT, visit->popularity - popularity);
    note(object, VISIT_REPEATED, (float)visit->repeated);

    const bool moved = visit->folder != object->folder;
    visit->taste += MAX(1 / (visit->requests + 1), VISIT_SHARE) * (popularity - visit->taste);
    visit->time = access->time;
    visit->position = access->position;
    visit->popularity = popularity;
    visit->folder = object->folder;
    visit->repeated = record->repeated;
    return moved;
}

/* Counts the request, and returns the feature for the group's clients per object. */
static float count_reuse(group_counts *group, const object_record *record)
{
    group->requests++;
    group->objects += (float)record_is_new(record);
    group->repeats += (float)record->repeated;
    return 0.5F * quick_log2((group->requests - group->repeats + 2) / (group->objects + 1)) - 1;
}

static void follow_folder(folder_state *folder, const mine_access *access,
                          const object_record *record, bool entered, object_context *object)
{
    const float age = (float)(access->position - folder->position);
    const float visits = entered && folder->client != access->client ? 1 : NEARLY_ZERO;
    folder->position = access->position;
    folder->client = access->client;
    folder->visits_lately = folder->visits_lately * quick_exp(-age / LATELY) + visits;
    folder->visits_earlier = folder->visits_earlier * quick_exp(-age / EARLIER) + visits;
    note(object, FOLDER_VISITS_LATELY, 0.5F * quick_log2(folder->visits_lately + 0.5F) - 0.5F);
    note(object, FOLDER_VISITS_EARLIER, 0.3F * quick_log2(folder->visits_earlier + 0.5F) - 1);

    note(object, FOLDER_REUSE, count_reuse(&folder->counts, record));
    const float requests = folder->counts.requests;
    folder->novelty += MAX(1 / (requests + 1), FOLDER_SHARE) *
                       ((record_is_new(record) ? 1 : NEARLY_ZERO) - folder->novelty);
    note(object, FOLDER_NOVELTY, 3 * folder->novelty);
    note(object, FOLDER_REPEATS, 4 * (folder->counts.repeats + 0.3F) / (requests + 3));
}

static void follow_traffic(request_context *context, const mine_access *access,
                           const object_record *record, object_context *object)
{
    const float pause = access->position ? seconds_between(context->time, access->time) : 0;
    context->time = access->time;
    context->pause += TRAFFIC_SHARE * (MIN(pause, LONGEST_LULL) + NEARLY_ZERO - context->pause);
    context->repeats += TRAFFIC_SHARE * ((record->repeated ? 1 : NEARLY_ZERO) - context->repeats);
    note(object, TRAFFIC_PAUSE, 0.5F * quick_log2(context->pause + 0.01F) - 1);
    note(object, TRAFFIC_REPEATS, 4 * context->repeats);
}

void context_observe(request_context *context, const mine_access *access, uint32_t slot,
                     const object_record *record)
{
    object_context *object = &context->objects[slot];
    if (record_is_new(record)) {
        *object = (object_context){.born = access->position};
        if (access->object < mine_strings_count(context->setup->names))
            read_path(object, facts_of(context->setup, access->object).path);
    }
    if (access->client == MINE_NONE)
        return;
    const bool entered =
        follow_visit(&context->visits[access->client % PLACES], access, record, object);
    follow_folder(&context->folders[object->folder], access, record, entered, object);
    note(object, EXTENSION_REUSE, count_reuse(&context->extensions[object->extension], record));
    follow_traffic(context, access, record, object);
}

void context_describe(const request_context *context, uint32_t slot,
                      float features[restrict CONTEXT_FEATURES])
{
    const object_context *object = &context->objects[slot];
    for (size_t feature = 0; feature < CONTEXT_FEATURES; feature++)
        features[feature] = (float)object->features[feature] * (1 / FEATURE_STEPS);
}
