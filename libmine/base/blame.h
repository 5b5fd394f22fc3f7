/* Saying where in a file an error lies. */
#ifndef BASE_BLAME_H
#define BASE_BLAME_H

#include <mine/base.h>

#include <inttypes.h>

/* Puts "FILE:LINE: " before the error's message, and returns false. */
static inline bool blame_line(const char *file, uint64_t line, mine_error *error)
{
    mine_error_prefix(error, "%s:%" PRIu64 ": ", file, line);
    return false;
}

#endif
