/* LRU-K-C (Cheng and Kambayashi, Algorithm 1). Each cached object is in one document, and each such
 * document in one region. At all three levels, priority is that of LRU-K-S: K / (dT_K * size), by
 * the bytes that are cached. A newcomer enters a full cache only if its region is no lower than the
 * lowest cached one. Room is made by region, then document, then object.
 *
 * A shared component goes with the embedder that was requested last. That stands in for the union
 * of lines 6 and 7, which would take a scan of every page that shows the site's logo. */
#include "base/lists.h"
#include "cache/policies.h"
#include "cache/policy/lru_k/regions.h"
#include "cache/policy/lru_k/tournament.h"
#include "cache/queue.h"

/* Of a larger document, only this many of the least recently requested objects are compared. */
#define OBJECTS_COMPARED 32

typedef struct {
    uint32_t embedder; /* The document that it would join now: itself, unless it is a component. */
    uint32_t holder;   /* The document that it is cached in. */
    /* As a document: */
    id_queue cached;
    uint64_t bytes;
    uint32_t seat; /* Only while `bytes` is not 0. */
} content_object;

typedef struct {
    size_tournament documents; /* Those with a cached object, by their places. */
    uint64_t bytes;
} content_region;

typedef struct {
    const uint64_t *size;
    const mine_lists *embedded;
    region_seating seating;
    reference_history requests, region_requests;
    content_object *objects;
    queue_link *links; /* By object. */
    content_region *regions;
    size_tournament cached_regions;
    /* Line 11 as printed takes victims from the newcomer's region, which may run out. Line 26 then
     * leaves the rest to LRU-K-S. */
    bool evicts_own;
    size_tournament everything;
} content_state;

static void destroy(void *state)
{
    content_state *lru = state;
    for (uint32_t region = 0; lru->regions && region < lru->seating.documents.count; region++)
        tournament_clear(&lru->regions[region].documents);
    seating_clear(&lru->seating);
    free(lru->requests.times);
    free(lru->region_requests.times);
    free(lru->objects);
    free(lru->links);
    free(lru->regions);
    tournament_clear(&lru->cached_regions);
    tournament_clear(&lru->everything);
    free(lru);
}

static void claim_components(content_state *lru, uint32_t page)
{
    for (uint32_t i = lru->embedded->start[page]; i < lru->embedded->start[page + 1]; i++) {
        const uint32_t object = lru->embedded->item[i];
        if (list_length(lru->embedded, object) == 0)
            lru->objects[object].embedder = page;
    }
}

static bool init_objects(content_state *lru, uint32_t count, mine_error *error)
{
    lru->objects = NEW(content_object, count, error);
    lru->links = NEW(queue_link, count, error);
    if (!lru->objects || !lru->links)
        return false;
    for (uint32_t object = 0; object < count; object++)
        lru->objects[object] = (content_object){.embedder = object, .cached = EMPTY_QUEUE};
    return !lru->evicts_own || tournament_init(&lru->everything, count, error);
}

static bool init_regions(content_state *lru, const mine_policy_choice *choice, mine_error *error)
{
    const mine_lists *documents = &lru->seating.documents;
    lru->regions = NEW(content_region, documents->count, error);
    bool ok = lru->regions && tournament_init(&lru->cached_regions, documents->count, error) &&
              history_init(&lru->region_requests, choice, documents->count, error);
    for (uint32_t region = 0; ok && region < documents->count; region++)
        ok =
            tournament_init(&lru->regions[region].documents, list_length(documents, region), error);
    return ok;
}

static void *create(const mine_cache_setup *setup, const mine_policy_choice *choice,
                    mine_error *error)
{
    content_state *lru = NEW(content_state, 1, error);
    if (!lru)
        return NULL;
    lru->size = setup->size;
    lru->embedded = &setup->predictions->embedded;
    lru->evicts_own = choice->values[1] != 0;
    if (!seating_init(&lru->seating, setup, error) || !init_regions(lru, choice, error) ||
        !init_objects(lru, setup->object_count, error) ||
        !history_init(&lru->requests, choice, setup->object_count, error)) {
        destroy(lru);
        return NULL;
    }
    /* In the model's order: that of the log's ids would tell of its future. */
    for (uint32_t page = setup->mined.object_count; page-- > 0;)
        claim_components(lru, setup->predictions->log_object[page]);
    return lru;
}

static uint32_t region_at(const content_state *lru, uint32_t seat)
{
    return lru->seating.regions.item[seat];
}

/* getMostSemanticRegion, as the document's seat in it. Cached bytes do not count here. */
static uint32_t best_seat(const content_state *lru, uint32_t document)
{
    const uint32_t *start = &lru->seating.regions.start[document];
    uint32_t best = start[0];
    for (uint32_t seat = best + 1; seat < start[1]; seat++)
        if (history_rank(&lru->region_requests, region_at(lru, seat)) >
            history_rank(&lru->region_requests, region_at(lru, best)))
            best = seat;
    return best;
}

static uint32_t newcomer_region(const content_state *lru, const mine_access *newcomer)
{
    return region_at(lru, best_seat(lru, lru->objects[newcomer->object].embedder));
}

static size_contender region_contender(const content_state *lru, uint32_t region)
{
    return contender_of(&lru->region_requests, region, lru->regions[region].bytes);
}

static void rank_region(content_state *lru, uint32_t region)
{
    if (lru->regions[region].bytes)
        tournament_set(&lru->cached_regions, region_contender(lru, region));
    else
        tournament_remove(&lru->cached_regions, region);
}

/* Puts a document in its seat at its present priority, with so many bytes; 0 takes it out. */
static void rank_document(content_state *lru, uint32_t id, uint64_t bytes)
{
    content_object *document = &lru->objects[id];
    content_region *region = &lru->regions[region_at(lru, document->seat)];
    region->bytes = region->bytes - document->bytes + bytes;
    document->bytes = bytes;
    size_contender contender = contender_of(&lru->requests, id, bytes);
    contender.id = lru->seating.place[document->seat];
    if (bytes)
        tournament_set(&region->documents, contender);
    else
        tournament_remove(&region->documents, contender.id);
    rank_region(lru, region_at(lru, document->seat));
}

/* The same, after moving it to its best region. */
static void reseat(content_state *lru, uint32_t id, uint64_t bytes)
{
    content_object *document = &lru->objects[id];
    const uint32_t seat = best_seat(lru, id);
    if (document->bytes && document->seat != seat)
        rank_document(lru, id, 0);
    document->seat = seat;
    rank_document(lru, id, bytes);
}

/* A request for a document is a reference to its best region. */
static void observe(void *state, const mine_access *access)
{
    content_state *lru = state;
    const uint32_t object = access->object;
    history_add(&lru->requests, object, access);
    if (lru->objects[object].embedder != object)
        return;
    claim_components(lru, object);
    history_add(&lru->region_requests, newcomer_region(lru, access), access);
    reseat(lru, object, lru->objects[object].bytes);
}

static void leave_document(content_state *lru, uint32_t object)
{
    const uint32_t document = lru->objects[object].holder;
    queue_remove(&lru->objects[document].cached, lru->links, object);
    rank_document(lru, document, lru->objects[document].bytes - lru->size[object]);
}

static void rank_object(content_state *lru, const mine_access *access)
{
    if (lru->evicts_own)
        tournament_set(&lru->everything,
                       contender_of(&lru->requests, access->object, access->size));
}

static void insert(void *state, const mine_access *access)
{
    content_state *lru = state;
    const uint32_t document = lru->objects[access->object].embedder;
    lru->objects[access->object].holder = document;
    queue_push(&lru->objects[document].cached, lru->links, access->object);
    reseat(lru, document, lru->objects[document].bytes + access->size);
    rank_object(lru, access);
}

static void hit(void *state, const mine_access *access)
{
    content_state *lru = state;
    const content_object *object = &lru->objects[access->object];
    if (object->holder == object->embedder) {
        queue_renew(&lru->objects[object->holder].cached, lru->links, access->object);
        rank_object(lru, access);
    } else {
        leave_document(lru, access->object);
        insert(lru, access);
    }
}

/* isPriori, with the newcomer's bytes counted in its region. The lowest region may replace its own
 * contents: a cache that holds one region would otherwise never change. */
static bool admit(void *state, const mine_access *newcomer, uint64_t excess)
{
    content_state *lru = state;
    if (excess == 0)
        return true;
    const uint32_t now = history_now(newcomer);
    const size_contender least =
        region_contender(lru, tournament_victim(&lru->cached_regions, now));
    size_contender own = region_contender(lru, newcomer_region(lru, newcomer));
    own.size += (double)newcomer->size;
    return own.id == least.id || !contender_goes_first(&own, &least, now);
}

/* getLeastObject of getLeastDocument. */
static uint32_t least_object(content_state *lru, uint32_t region, uint32_t now)
{
    const uint32_t place = tournament_victim(&lru->regions[region].documents, now);
    const uint32_t document = list_items(&lru->seating.documents, region)[place];
    uint32_t object = lru->objects[document].cached.oldest;
    if (object == lru->objects[document].cached.newest)
        return object;
    size_contender least = {0};
    for (uint32_t i = 0; i < OBJECTS_COMPARED && object != MINE_NONE; i++) {
        const size_contender contender = contender_of(&lru->requests, object, lru->size[object]);
        if (contender_goes_first(&contender, &least, now))
            least = contender;
        object = lru->links[object].newer;
    }
    return least.id;
}

static void forget(void *state, uint32_t object)
{
    content_state *lru = state;
    leave_document(lru, object);
    if (lru->evicts_own)
        tournament_remove(&lru->everything, object);
}

static uint32_t evict(void *state, const mine_access *newcomer)
{
    content_state *lru = state;
    const uint32_t now = history_now(newcomer);
    const uint32_t region = lru->evicts_own ? newcomer_region(lru, newcomer)
                                            : tournament_victim(&lru->cached_regions, now);
    const uint32_t victim = lru->regions[region].bytes ? least_object(lru, region, now)
                                                       : tournament_victim(&lru->everything, now);
    forget(lru, victim);
    return victim;
}

static const mine_parameter parameters[] = {
    LRU_K_PARAMETER,
    {.key = "evict",
     .help = "from the lowest region, or from the newcomer's own as Algorithm 1 is printed",
     .choices = "least|own"},
};

const mine_policy policy_lru_k_c = {
    .name = "lru-k-c",
    .summary = "LRU-K that admits by semantic region, and evicts by region, page and object",
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .needs = MINE_PART_REGIONS,
    .uses = MINE_PART_EMBEDDED,
    .create = create,
    .destroy = destroy,
    .observe = observe,
    .hit = hit,
    .admit = admit,
    .evict = evict,
    .insert = insert,
    .remove = forget,
};
