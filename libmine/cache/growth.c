#include "cache/growth.h"

#include <string.h>

#include "base/array.h"

bool memory_grow(void *address_of_pointer, size_t old_count, size_t count, size_t size,
                 mine_error *error)
{
    if (!memory_resize(address_of_pointer, count, size, error))
        return false;
    char *items;
    memcpy(&items, address_of_pointer, sizeof items);
    memset(items + old_count * size, 0, (count - old_count) * size);
    return true;
}

bool heap_grow(id_heap *heap, size_t old_count, size_t count, mine_error *error)
{
    return RESIZE(heap->entries, count, error) && GROW(heap->place, old_count, count, error);
}
