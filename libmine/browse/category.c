#include "browse/category.h"

#include "base/array.h"
#include "base/heap.h"

typedef enum {
    CONTENTS,
    PART,
    ON_SCREEN
} category;

typedef struct {
    id_heap held;     /* By category, then by the position of the last access. */
    bool *is_part;    /* By object. */
    uint32_t *screen; /* The objects shown since the last move, each once; some may have left. */
    bool *is_shown;   /* By object: it is in `screen`. */
    uint32_t screen_count;
} categories;

static void destroy(void *state)
{
    categories *cache = state;
    heap_clear(&cache->held);
    free(cache->is_part);
    free(cache->screen);
    free(cache->is_shown);
    free(cache);
}

static void *create(const mine_cache_setup *setup, const mine_policy_choice *choice,
                    mine_error *error)
{
    (void)choice;
    categories *cache = NEW(categories, 1, error);
    if (!cache)
        return NULL;
    cache->is_part = NEW(bool, setup->object_count, error);
    cache->screen = NEW(uint32_t, setup->object_count, error);
    cache->is_shown = NEW(bool, setup->object_count, error);
    if (heap_init(&cache->held, setup->object_count, error) && cache->is_part && cache->screen &&
        cache->is_shown)
        return cache;
    destroy(cache);
    return NULL;
}

static category category_of(const mine_access *access)
{
    return !access->prefetch ? ON_SCREEN : access->embedded ? PART : CONTENTS;
}

static void place(void *state, const mine_access *access)
{
    categories *cache = state;
    cache->is_part[access->object] = access->embedded;
    heap_set(&cache->held, access->object, category_of(access), access->position);
    if (!access->prefetch && !cache->is_shown[access->object]) {
        cache->is_shown[access->object] = true;
        cache->screen[cache->screen_count++] = access->object;
    }
}

static void clear_screen(void *state, const mine_move *move)
{
    (void)move;
    categories *cache = state;
    while (cache->screen_count > 0) {
        const uint32_t object = cache->screen[--cache->screen_count];
        cache->is_shown[object] = false;
        if (heap_has(&cache->held, object))
            heap_set(&cache->held, object, cache->is_part[object] ? PART : CONTENTS,
                     heap_get(&cache->held, object).tie);
    }
}

static uint32_t evict(void *state, const mine_access *newcomer)
{
    categories *cache = state;
    const bool outranked = cache->held.entries[0].key > (double)category_of(newcomer);
    return outranked ? newcomer->object : heap_pop(&cache->held).id;
}

const mine_policy policy_by_category = {
    .name = "category",
    .summary = "contents before parts, and what is on the screen last",
    .create = create,
    .destroy = destroy,
    .move = clear_screen,
    .hit = place,
    .evict = evict,
    .insert = place,
};
