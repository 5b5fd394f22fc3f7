/* The one heap: ids ordered by key, then by tie, lowest first, with any id reachable. */
#ifndef BASE_HEAP_H
#define BASE_HEAP_H

#include <mine/base.h>

typedef struct {
    double key;
    uint32_t tie;
    uint32_t id;
} heap_entry;

/* The children of entries[i] are entries[HEAP_ARITY * i + 1] and those after it. */
#define HEAP_ARITY 4

typedef struct {
    heap_entry *entries; /* entries[0] is the lowest. */
    uint32_t *place;     /* By id: its index in `entries` plus one, or 0. */
    uint32_t count;
} id_heap;

/* Makes room for the ids below `id_count`, so nothing later can fail. Untouched room costs no
 * memory. Call heap_clear even if it fails. */
bool heap_init(id_heap *heap, size_t id_count, mine_error *error);
void heap_clear(id_heap *heap);

static inline bool heap_before(heap_entry a, heap_entry b)
{
    return a.key < b.key || (a.key == b.key && a.tie < b.tie);
}

static inline bool heap_has(const id_heap *heap, uint32_t id)
{
    return heap->place[id] != 0;
}

/* The id must be in the heap. */
static inline heap_entry heap_get(const id_heap *heap, uint32_t id)
{
    return heap->entries[heap->place[id] - 1];
}

/* Inserts the id, or moves it. */
void heap_set(id_heap *heap, uint32_t id, double key, uint32_t tie);
/* The id must be in the heap. */
void heap_remove(id_heap *heap, uint32_t id);
/* The heap must not be empty. */
heap_entry heap_pop(id_heap *heap);

#endif
