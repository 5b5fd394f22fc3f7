/* A replacement policy: the decisions that a cache leaves open.
 *
 * The cache knows what it holds and counts the bytes. For each request it calls
 *
 *     observe, then    hit                                if it holds the object,
 *                      nothing                            if the object is larger than the cache,
 *                      admit, evict until it fits, insert otherwise.
 *
 * A request for an expired copy counts as a miss, but the copy stays, so its policy sees a hit.
 * If the new copy has another size, the old one is removed and the new one is a newcomer.
 * Many caches run one policy at once, on different threads: keep everything in the state. */
#ifndef MINE_POLICY_HOOKS_H
#define MINE_POLICY_HOOKS_H

#include <mine/outlook.h>
#include <mine/output.h>

MINE_BEGIN_DECLS

/* The time to live of what never expires. */
#define MINE_FOREVER INT64_MAX

typedef struct {
    uint32_t object;
    uint32_t position; /* The number of requests before this one. */
    uint64_t size;     /* The room of the copy that is held, or else of the one to be fetched. */
    mine_time time;
    uint32_t client;  /* MINE_NONE in a plain trace. */
    uint32_t session; /* MINE_NONE unless sessions were cut, as they are with a model. */
    bool embedded;    /* Known only where the session is. */
    /* A prefetch goes to admit, evict and insert only, and costs nothing if it is refused. Its
     * time and client are those of the page view that led to it, replayed or not. */
    bool prefetch;
    float probability; /* That a prefetched object will be asked for. */
    /* For offline policies: the position of the object's next request, or MINE_NONE. */
    uint32_t next;
    bool partial; /* It asks for less than the whole body: a range, a HEAD or a revalidation. */
    bool range;   /* It is partial, as a range. */
    /* Not 0 if it stores a copy with this time to live, not the setup's, as a live cache does. */
    mine_time ttl;
} mine_access;

typedef enum {
    MINE_HIT,
    MINE_PREFETCH_HIT, /* The first hit on a prefetched copy. */
    MINE_REFRESHED,    /* The copy had expired, and was fetched again. */
    MINE_ADMITTED,     /* It was fetched, and is held now. */
    MINE_REFUSED       /* It is not held: it is too large, or the policy kept it out. */
} mine_outcome;

/* Why a request hit or missed. The first that applies is its cause. */
typedef enum {
    MINE_CAUSE_HIT,
    MINE_CAUSE_FIRST,        /* No earlier request asked for the object. */
    MINE_CAUSE_TOO_LARGE,    /* The cache stores nothing of that size. */
    MINE_CAUSE_EXPIRED,      /* The last copy is older than the time to live, held or not. */
    MINE_CAUSE_INACTIVE,     /* A server dropped it because nobody had asked for a while. */
    MINE_CAUSE_NOT_ADMITTED, /* The last miss stored nothing. */
    MINE_CAUSE_EVICTED
} mine_cause;
#define MINE_CAUSES 7

/* What a model of a server did with a request. */
typedef struct {
    mine_outcome outcome;
    /* Of a miss, if it is too large, expired or inactive. A replay works out the others from 0. */
    mine_cause cause;
    bool failed;    /* The fetch broke off, and the client did not get the whole reply. */
    bool passed_on; /* A partial request went to the origin as it was, not for the whole object. */
} mine_service;

#define MINE_PARAMETER_LIMIT 12

typedef enum {
    MINE_UNIT_NUMBER,
    MINE_UNIT_BYTES,  /* Written as a size, such as 4M. */
    MINE_UNIT_SECONDS /* Written as a duration, such as 10m. */
} mine_unit;

/* What may follow a policy's name as ":key=value". */
typedef struct {
    const char *key, *help;
    const char *choices;    /* "first|second": the value is the place, from 0. NULL for a number. */
    double initial;         /* The default. */
    double lowest, highest; /* For a number. */
    bool whole;             /* The number has no fraction. */
    mine_unit unit;
} mine_parameter;

/* What an object's name says of it. */
typedef struct {
    mine_text path; /* Of its URL. */
    bool is_document, is_image;
    bool is_other_asset; /* A style sheet, script, font, sound or video. */
} mine_name_facts;

struct mine_model;

/* What a cache is built for. All of it outlives the policy's state. */
typedef struct {
    uint64_t capacity; /* In bytes. */
    /* Ids are below `object_count`. It and `size` cover objects that are yet to come, which a real
     * cache could not know: use the count only to allocate, and only the sizes of objects met.
     * In a logged replay, an object's size may change while the policy does not hold it. */
    uint32_t object_count;
    const uint64_t *size;
    /* By object, or NULL. Objects that only the model knows have ids beyond it. */
    const mine_strings *names;
    /* Both NULL unless there is a model and the policy needs or uses a part of it. */
    const struct mine_model *model;
    const mine_predictions *predictions;
    uint64_t seed;

    /* The cache fills in the rest. */
    mine_time ttl;
    mine_mined mined;                             /* Zeroed if there is no model. */
    mine_name_facts (*read_name)(mine_text name); /* For one of `names`. */
    /* By object, where ids are used again for other keys: what tells those apart. Otherwise NULL.
     */
    const uint64_t *key_hash;
    /* By object, in a sampled replay: how many like it it stands for. Otherwise NULL, as it always
     * is for a policy of your own. */
    const uint16_t *copies;
} mine_cache_setup;

typedef struct mine_policy mine_policy;

/* A policy with its parameters, as "gdsf:admit=all" names one. */
typedef struct {
    const mine_policy *policy;
    double values[MINE_PARAMETER_LIMIT]; /* In the order of the policy's `parameters`. */
    double prefetch; /* The least probability that is prefetched; 0 for no prefetching. */
} mine_policy_choice;

struct mine_policy {
    const char *name;
    const char *summary; /* One line, for --list-policies. */
    const mine_parameter *parameters;
    uint32_t parameter_count;
    uint32_t needs;  /* The MINE_PART_ bits that it cannot run without... */
    uint32_t uses;   /* ...and those that it reads if they are there. */
    bool prefetches; /* It takes ":prefetch=P". */
    bool offline;    /* It reads `next`, so no real cache could run it. */

    /* Returns the state, or NULL on failure. `choice` and `error` outlive the state: a later hook
     * that fails may set `error` and go on as best it can, and the replay will fail with it. */
    void *(*create)(const mine_cache_setup *setup, const mine_policy_choice *choice,
                    mine_error *error);
    void (*destroy)(void *state);

    /* May be NULL. A session moved; this comes before the request at the move's position. */
    void (*move)(void *state, const mine_move *move);
    /* May be NULL. Every request, even for an object that could never fit. */
    void (*observe)(void *state, const mine_access *access);
    /* May be NULL. */
    void (*hit)(void *state, const mine_access *access);
    /* May be NULL, which admits all. `excess` is the bytes that would have to go; it may be 0. */
    bool (*admit)(void *state, const mine_access *newcomer, uint64_t excess);
    /* Forgets one cached object and returns it; or returns the newcomer, which then stays out. */
    uint32_t (*evict)(void *state, const mine_access *newcomer);
    void (*insert)(void *state, const mine_access *newcomer);

    /* May be NULL; it is only for speed. Gives the array by object that every request touches, and
     * the size of an item. A replay then has items loaded early, without showing the future. */
    const void *(*busiest_array)(const void *state, size_t *item_size);

    /* May be NULL. Forgets a cached object that it did not choose. Without it, the policy goes on
     * listing the object, which takes no room. To make room for the next copy it is shown a
     * newcomer that is never inserted, whose id is the highest; then it sees a hit. */
    void (*remove)(void *state, uint32_t object);

    /* For a model of a server, which needs no other hook but create and destroy. It serves each
     * request whole, and keeps its own count of bytes and its own clock. The access has the size of
     * the body that a miss would fetch; that is 0 if it is unknown, and nothing can be stored. */
    mine_service (*serve)(void *state, const mine_access *access);

    /* With these and `remove`, a built-in policy can run in <mine/live.h>, whose ids are few. */
    /* The setup has more than `old_count` objects now, and its arrays have moved. After a failure
     * it must still do for the old count. */
    bool (*grow)(void *state, const mine_cache_setup *setup, uint32_t old_count, mine_error *error);
    /* May be NULL, if it knows nothing of objects that are not cached. True if it still wants this
     * one as a ghost. Otherwise the id may go to another key. */
    bool (*keeps_ghost)(void *state, uint32_t object, uint32_t position);
};

/* The caller's own policies, which go before built-in ones of the same name. Zeroed, it is empty.
 */
typedef struct {
    const mine_policy *const *items;
    size_t count;
} mine_policy_list;

/* Reads "name:key=value:...". Fails with MINE_BAD_USAGE, saying what there is to choose from. */
MINE_API bool mine_policy_parse(mine_text text, mine_policy_list own, mine_policy_choice *choice,
                                mine_error *error);
/* Describes each policy and its parameters. */
MINE_API bool mine_policies_write(mine_policy_list own, mine_output *output,
                                  mine_table_format format, mine_error *error);

MINE_END_DECLS

#endif
