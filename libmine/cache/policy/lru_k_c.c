/* LRU-K-C (Cheng and Kambayashi, Algorithm 1). Each cached object is in one document, and each such
 * document in one region. A newcomer enters a full cache only if its region ranks no lower than the
 * lowest cached one. Room is made by region, then document, both by LRU-K, then object, by LRU-K-S.
 *
 * A shared component goes with the embedder that was requested last. That stands in for the union
 * of lines 6 and 7, which would take a scan of every page that shows the site's logo. */
#include "base/heap.h"
#include "cache/policies.h"
#include "cache/policy/lru_k_regions.h"
#include "cache/policy/lru_k_tournament.h"
#include "cache/queue.h"
#include "session/lists.h"

/* Of a larger document, only this many of the least recently requested objects are compared. */
#define OBJECTS_COMPARED 32

typedef struct {
    uint32_t embedder; /* The document that it would join now: itself, unless it is a component. */
    uint32_t holder;   /* The document that it is cached in. */
    /* As a document: */
    id_queue cached;
    uint32_t seat; /* MINE_NONE while `cached` is empty. */
} content_object;

typedef struct {
    const uint64_t *size;
    const mine_lists *embedded;
    region_seating seating;
    reference_history requests, region_requests;
    content_object *objects;
    queue_link *links;  /* By object. */
    id_heap *documents; /* By region: those with a cached object, by their places. */
    id_heap regions;    /* Those with a cached object. */
    /* Line 11 as printed takes victims from the newcomer's region, which may run out. Line 26 then
     * leaves the rest to LRU-K-S. */
    bool evicts_own;
    size_tournament everything;
} content_state;

static void destroy(void *state)
{
    content_state *lru = state;
    for (uint32_t region = 0; lru->documents && region < lru->seating.documents.count; region++)
        heap_clear(&lru->documents[region]);
    seating_clear(&lru->seating);
    free(lru->requests.times);
    free(lru->region_requests.times);
    free(lru->objects);
    free(lru->links);
    free(lru->documents);
    heap_clear(&lru->regions);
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
        lru->objects[object] = (content_object){object, MINE_NONE, EMPTY_QUEUE, MINE_NONE};
    return !lru->evicts_own || tournament_init(&lru->everything, count, error);
}

static bool init_regions(content_state *lru, const mine_policy_choice *choice, mine_error *error)
{
    const mine_lists *documents = &lru->seating.documents;
    lru->documents = NEW(id_heap, documents->count, error);
    bool ok = lru->documents && heap_init(&lru->regions, documents->count, error) &&
              history_init(&lru->region_requests, choice, documents->count, error);
    for (uint32_t region = 0; ok && region < documents->count; region++)
        ok = heap_init(&lru->documents[region], list_length(documents, region), error);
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
    for (uint32_t page = mine_strings_count(setup->model->objects); page-- > 0;)
        claim_components(lru, setup->predictions->log_object[page]);
    return lru;
}

static uint32_t region_at(const content_state *lru, uint32_t seat)
{
    return lru->seating.regions.item[seat];
}

static double region_rank(const content_state *lru, uint32_t seat)
{
    return history_rank(&lru->region_requests, region_at(lru, seat));
}

/* getMostSemanticRegion, as the document's seat in it. */
static uint32_t best_seat(const content_state *lru, uint32_t document)
{
    const uint32_t *start = &lru->seating.regions.start[document];
    uint32_t best = start[0];
    for (uint32_t seat = best + 1; seat < start[1]; seat++)
        if (region_rank(lru, seat) > region_rank(lru, best))
            best = seat;
    return best;
}

static uint32_t newcomer_seat(const content_state *lru, const mine_access *newcomer)
{
    return best_seat(lru, lru->objects[newcomer->object].embedder);
}

static void unseat(content_state *lru, uint32_t document)
{
    uint32_t *seat = &lru->objects[document].seat;
    const uint32_t region = region_at(lru, *seat);
    heap_remove(&lru->documents[region], lru->seating.place[*seat]);
    if (lru->documents[region].count == 0)
        heap_remove(&lru->regions, region);
    *seat = MINE_NONE;
}

/* Puts a document that has a cached object in its best region, at its present rank. */
static void reseat(content_state *lru, uint32_t document, const mine_access *access)
{
    const uint32_t seat = best_seat(lru, document);
    if (lru->objects[document].seat != seat && lru->objects[document].seat != MINE_NONE)
        unseat(lru, document);
    lru->objects[document].seat = seat;
    const uint32_t region = region_at(lru, seat);
    heap_set(&lru->documents[region], lru->seating.place[seat],
             history_rank(&lru->requests, document), history_now(access));
    if (!heap_has(&lru->regions, region))
        heap_set(&lru->regions, region, region_rank(lru, seat), region);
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
    const uint32_t seat = best_seat(lru, object);
    const uint32_t region = region_at(lru, seat);
    history_add(&lru->region_requests, region, access);
    if (heap_has(&lru->regions, region))
        heap_set(&lru->regions, region, region_rank(lru, seat), region);
    if (lru->objects[object].seat != MINE_NONE)
        reseat(lru, object, access);
}

static void leave_document(content_state *lru, uint32_t object)
{
    const uint32_t document = lru->objects[object].holder;
    queue_remove(&lru->objects[document].cached, lru->links, object);
    if (lru->objects[document].cached.oldest == MINE_NONE)
        unseat(lru, document);
}

static void insert(void *state, const mine_access *access)
{
    content_state *lru = state;
    const uint32_t document = lru->objects[access->object].embedder;
    lru->objects[access->object].holder = document;
    queue_push(&lru->objects[document].cached, lru->links, access->object);
    reseat(lru, document, access);
    if (lru->evicts_own)
        tournament_set(&lru->everything,
                       contender_of(&lru->requests, access->object, access->size));
}

static void hit(void *state, const mine_access *access)
{
    leave_document(state, access->object);
    insert(state, access);
}

/* isPriori. A tie admits: a cache that holds one region would otherwise never change. */
static bool admit(void *state, const mine_access *newcomer, uint64_t excess)
{
    const content_state *lru = state;
    return excess == 0 ||
           region_rank(lru, newcomer_seat(lru, newcomer)) >= lru->regions.entries[0].key;
}

/* getLeastObject of getLeastDocument. */
static uint32_t least_object(const content_state *lru, uint32_t region, uint32_t now)
{
    const uint32_t document =
        list_items(&lru->seating.documents, region)[lru->documents[region].entries[0].id];
    size_contender least = {0};
    uint32_t object = lru->objects[document].cached.oldest;
    for (uint32_t i = 0; i < OBJECTS_COMPARED && object != MINE_NONE; i++) {
        const size_contender contender = contender_of(&lru->requests, object, lru->size[object]);
        if (contender_goes_first(&contender, &least, now))
            least = contender;
        object = lru->links[object].newer;
    }
    return least.object;
}

static uint32_t evict(void *state, const mine_access *newcomer)
{
    content_state *lru = state;
    const uint32_t region =
        lru->evicts_own ? region_at(lru, newcomer_seat(lru, newcomer)) : lru->regions.entries[0].id;
    const uint32_t victim = lru->documents[region].count
                                ? least_object(lru, region, history_now(newcomer))
                                : tournament_victim(&lru->everything, history_now(newcomer));
    leave_document(lru, victim);
    if (lru->evicts_own)
        tournament_remove(&lru->everything, victim);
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
};
