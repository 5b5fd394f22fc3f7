/* Allocation that reports through mine_error, and the one growable array. */
#ifndef BASE_ARRAY_H
#define BASE_ARRAY_H

#include <mine/base.h>

#include <stdlib.h>

#include "base/macros.h"

void *memory_new(size_t count, size_t size, mine_error *error);
bool memory_resize(void *address_of_pointer, size_t count, size_t size, mine_error *error);
bool memory_reserve(void *address_of_pointer, size_t *capacity, size_t count, size_t size,
                    mine_error *error);

/* `count` zeroed items, for free(). NULL only on failure, even for a count of 0. */
#define NEW(type, count, error) ((type *)memory_new((count), sizeof(type), (error)))
/* `count` ids, each MINE_NONE. */
uint32_t *new_ids(size_t count, mine_error *error);
/* Makes `pointer` hold `count` items; new ones are not zeroed. On failure it is unchanged. */
#define RESIZE(pointer, count, error) memory_resize(&(pointer), (count), sizeof *(pointer), (error))

/* A growable array; zeroed, it is empty. Free its `items`. */
#define ARRAY(type)                                                                                \
    struct {                                                                                       \
        type *items; /* NOLINT(bugprone-macro-parentheses): a type cannot be parenthesized */      \
        size_t count, capacity;                                                                    \
    }

/* These yield false on failure, and evaluate `array` more than once. */
#define ARRAY_RESERVE(array, wanted, error)                                                        \
    ((wanted) <= (array)->capacity || memory_reserve(&(array)->items, &(array)->capacity,          \
                                                     (wanted), sizeof *(array)->items, (error)))
#define ARRAY_PUSH(array, value, error)                                                            \
    (ARRAY_RESERVE(array, (array)->count + 1, error) &&                                            \
     ((array)->items[(array)->count] = (value), (array)->count++, true))

typedef ARRAY(uint32_t) id_array;
typedef ARRAY(char) byte_array;

bool bytes_append(byte_array *bytes, mine_text text, mine_error *error);

/* For qsort: uint32_t, ascending. */
int compare_ids(const void *left, const void *right);

#endif
