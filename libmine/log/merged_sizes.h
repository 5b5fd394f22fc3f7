/* Notices when --strip-query gives one URL to replies of different sizes, in constant memory. */
#ifndef LOG_MERGED_SIZES_H
#define LOG_MERGED_SIZES_H

#include <mine/reader.h>

#include "base/array.h"

/* True if two replies differ by no more than a date or a nonce in one page would make them. */
static inline bool sizes_are_close(uint64_t a, uint64_t b)
{
    const uint64_t larger = MAX(a, b);
    return larger - MIN(a, b) <= MIN(larger / 32, 64) + larger / 400;
}

#endif
