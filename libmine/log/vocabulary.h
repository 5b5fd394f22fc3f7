/* The names that servers, CDNs and people give to a log's fields. Each is spelled with its letters
 * and digits only, in lower case, and a list is separated by spaces. */
#ifndef LOG_VOCABULARY_H
#define LOG_VOCABULARY_H

#include "log/names.h"

typedef struct {
    const char *label; /* What --log-format calls it; NULL if it cannot be chosen. */
    const char *usual; /* Best first. */
} field_vocabulary;

extern const field_vocabulary vocabulary[FIELD_COUNT];
/* The names that show a dialect. NULL for one that has none. */
extern const char *const dialect_marks[DIALECT_COUNT];
/* Names that mean nothing here, although their last part would. */
extern const char misleading_names[];
/* Objects whose keys describe something other than the request, as in upstream.status. */
extern const char aside_names[];

#endif
