#include "base/array.h"

#include <mine/units.h>

#include <malloc.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define LARGE_BLOCK ((size_t)4 << 20)

/* Large arrays are indexed at random by id, where small pages cost a third of the time in faults
 * and TLB misses. The advice covers the allocator's whole mapping, or realloc could not move it. */
static void prefer_huge_pages(char *block, size_t bytes)
{
    if (bytes < LARGE_BLOCK)
        return;
    const size_t lead = (uintptr_t)block % (size_t)sysconf(_SC_PAGESIZE);
    madvise(block - lead, lead + malloc_usable_size(block), MADV_HUGEPAGE);
}

static bool out_of_memory(size_t count, size_t size, mine_error *error)
{
    const uint64_t bytes = count > SIZE_MAX / size ? SIZE_MAX : count * size;
    return MINE_FAIL(error, MINE_NO_MEMORY, "out of memory (asked for %s more)",
                     mine_format_size(bytes).text);
}

void *memory_new(size_t count, size_t size, mine_error *error)
{
    void *items = count > PTRDIFF_MAX / size ? NULL : calloc(MAX(count, 1), size);
    if (!items)
        out_of_memory(count, size, error);
    else
        prefer_huge_pages(items, count * size);
    return items;
}

uint32_t *new_ids(size_t count, mine_error *error)
{
    uint32_t *ids = NEW(uint32_t, count, error);
    if (ids)
        memset(ids, 0xff, count * sizeof *ids);
    return ids;
}

bool memory_resize(void *address_of_pointer, size_t count, size_t size, mine_error *error)
{
    void *items;
    memcpy(&items, address_of_pointer, sizeof items);
    void *moved = count > PTRDIFF_MAX / size ? NULL : realloc(items, MAX(count, 1) * size);
    if (!moved)
        return out_of_memory(count, size, error);
    prefer_huge_pages(moved, count * size);
    memcpy(address_of_pointer, &moved, sizeof moved);
    return true;
}

bool memory_reserve(void *address_of_pointer, size_t *capacity, size_t count, size_t size,
                    mine_error *error)
{
    const size_t grown = MAX(count, *capacity + *capacity / 2 + 8);
    if (!memory_resize(address_of_pointer, grown, size, error))
        return false;
    *capacity = grown;
    return true;
}

bool bytes_append(byte_array *bytes, mine_text text, mine_error *error)
{
    if (text.length == 0)
        return true;
    if (!ARRAY_RESERVE(bytes, bytes->count + text.length, error))
        return false;
    memcpy(bytes->items + bytes->count, text.data, text.length);
    bytes->count += text.length;
    return true;
}

int compare_ids(const void *left, const void *right)
{
    const uint32_t a = *(const uint32_t *)left;
    const uint32_t b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}
