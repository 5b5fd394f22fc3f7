/* Between the INI syntax (description_file.c) and what its keys mean (description.c). */
#ifndef QUERY_DESCRIPTION_H
#define QUERY_DESCRIPTION_H

#include "query/source.h"

/* The longest `key = value` line: inih's buffer of 200 bytes, less an end of line and a NUL. */
#define DESCRIPTION_LINE_LIMIT 197

typedef struct {
    mine_text key, value;
    uint64_t line;
} description_entry;

/* Applies all the entries of one section; their order does not matter. On failure, `*line` is that
 * of the entry at fault. */
bool description_apply(mine_sources *sources, query_source *source,
                       const description_entry *entries, size_t count, uint64_t *line,
                       mine_error *error);

#endif
