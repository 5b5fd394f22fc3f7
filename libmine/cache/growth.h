/* Arrays by object that grow with a live cache. */
#ifndef CACHE_GROWTH_H
#define CACHE_GROWTH_H

#include "base/heap.h"

bool memory_grow(void *address_of_pointer, size_t old_count, size_t count, size_t size,
                 mine_error *error);
/* Makes `pointer` hold `count` items, of which the new ones are zeroed. */
#define GROW(pointer, old_count, count, error)                                                     \
    memory_grow(&(pointer), (old_count), (count), sizeof *(pointer), (error))

bool heap_grow(id_heap *heap, size_t old_count, size_t count, mine_error *error);

#endif
