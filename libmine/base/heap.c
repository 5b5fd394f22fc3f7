#include "base/heap.h"

#include "base/array.h"

bool heap_init(id_heap *heap, size_t id_count, mine_error *error)
{
    *heap = (id_heap){NEW(heap_entry, id_count, error), NEW(uint32_t, id_count, error), 0};
    return heap->entries && heap->place;
}

void heap_clear(id_heap *heap)
{
    free(heap->entries);
    free(heap->place);
    *heap = (id_heap){0};
}

static void put(id_heap *heap, size_t index, heap_entry entry)
{
    heap->entries[index] = entry;
    heap->place[entry.id] = (uint32_t)index + 1;
}

/* Fills the hole at `index` with `entry`, moving it up or down to where it belongs. */
static void settle(id_heap *heap, size_t index, heap_entry entry)
{
    const heap_entry *entries = heap->entries;
    const size_t start = index;
    while (index > 0 && heap_before(entry, entries[(index - 1) / HEAP_ARITY])) {
        put(heap, index, entries[(index - 1) / HEAP_ARITY]);
        index = (index - 1) / HEAP_ARITY;
    }
    while (index >= start && index * HEAP_ARITY + 1 < heap->count) {
        size_t lowest = index * HEAP_ARITY + 1;
        const size_t end = MIN(lowest + HEAP_ARITY, heap->count);
        for (size_t child = lowest + 1; child < end; child++)
            if (heap_before(entries[child], entries[lowest]))
                lowest = child;
        if (!heap_before(entries[lowest], entry))
            break;
        put(heap, index, entries[lowest]);
        index = lowest;
    }
    put(heap, index, entry);
}

void heap_set(id_heap *heap, uint32_t id, double key, uint32_t tie)
{
    const size_t index = heap_has(heap, id) ? heap->place[id] - 1 : heap->count++;
    settle(heap, index, (heap_entry){key, tie, id});
}

void heap_remove(id_heap *heap, uint32_t id)
{
    const size_t index = heap->place[id] - 1;
    heap->place[id] = 0;
    if (index < --heap->count)
        settle(heap, index, heap->entries[heap->count]);
}

heap_entry heap_pop(id_heap *heap)
{
    const heap_entry lowest = heap->entries[0];
    heap_remove(heap, lowest.id);
    return lowest;
}
