#include "browse/shelf.h"

#include "browse/category.h"

typedef enum {
    ABSENT,
    PREFETCHED,
    USED
} shelf_copy;

bool shelf_choose_policy(mine_replacement replacement, mine_policy_choice *choice,
                         mine_error *error)
{
    static const char *const names[] = {[MINE_REPLACE_FIFO] = "fifo",
                                        [MINE_REPLACE_LRU] = "lru",
                                        [MINE_REPLACE_SECOND_CHANCE] = "clock",
                                        [MINE_REPLACE_CATEGORY] = "category"};
    static const mine_policy *const own[] = {&policy_by_category};
    if (replacement >= COUNT_OF(names))
        return MINE_FAIL(error, MINE_BAD_USAGE, "there is no replacement policy %u", replacement);
    return mine_policy_parse(mine_text_of(names[replacement]),
                             (mine_policy_list){own, COUNT_OF(own)}, choice, error);
}

bool shelf_expect(shelf *store, uint32_t object, mine_error *error)
{
    const uint32_t unused = (uint32_t)store->size.count;
    const uint32_t id = id_map_add(&store->local_id, object, unused, error);
    return id != MINE_NONE &&
           (id != unused || ARRAY_PUSH(&store->size, store->workload->size[object], error));
}

static bool all_fits(const shelf *store, uint64_t room)
{
    for (size_t id = 0; id < store->size.count; id++) {
        if (store->size.items[id] > room)
            return false;
        room -= store->size.items[id];
    }
    return true;
}

bool shelf_open(shelf *store, const mine_policy_choice *choice, uint64_t capacity,
                mine_error *error)
{
    if (all_fits(store, capacity)) {
        store->copies = NEW(uint8_t, store->size.count, error);
        return store->copies != NULL;
    }
    const mine_cache_setup setup = {.capacity = capacity,
                                    .object_count = (uint32_t)store->size.count,
                                    .size = store->size.items};
    store->cache = mine_cache_new(choice, &setup, MINE_FOREVER, error);
    return store->cache != NULL;
}

void shelf_clear(shelf *store)
{
    mine_cache_free(store->cache);
    free(store->copies);
    id_map_clear(&store->local_id);
    free(store->size.items);
    *store = (shelf){0};
}

bool shelf_holds(const shelf *store, uint32_t object)
{
    const uint32_t id = id_map_find(&store->local_id, object);
    return id != MINE_NONE &&
           (store->cache ? mine_cache_holds(store->cache, id, 0) : store->copies[id] != ABSENT);
}

static mine_outcome access_copy(uint8_t *copy, bool wanted)
{
    const shelf_copy before = *copy;
    if (wanted || before == ABSENT)
        *copy = wanted ? USED : PREFETCHED;
    if (before == ABSENT)
        return MINE_ADMITTED;
    return wanted && before == PREFETCHED ? MINE_PREFETCH_HIT : MINE_HIT;
}

mine_outcome shelf_access(shelf *store, uint32_t object, bool wanted)
{
    const uint32_t id = id_map_find(&store->local_id, object);
    if (!store->cache)
        return access_copy(&store->copies[id], wanted);
    const mine_access access = {.object = id,
                                .position = store->accesses++,
                                .size = store->workload->size[object],
                                .client = MINE_NONE,
                                .session = MINE_NONE,
                                .embedded = store->workload->is_part[object],
                                .prefetch = !wanted,
                                .next = MINE_NONE};
    return mine_cache_access(store->cache, &access);
}

void shelf_clear_screen(shelf *store)
{
    const mine_move move = {.position = store->accesses, .page = MINE_NONE};
    if (store->cache)
        mine_cache_move(store->cache, &move);
}
