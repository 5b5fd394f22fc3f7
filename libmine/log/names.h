/* Which field a column, a JSON key or a server's variable holds, going by its name. */
#ifndef LOG_NAMES_H
#define LOG_NAMES_H

#include "base/array.h"

#define NAME_LIMIT 96

typedef enum {
    FIELD_NONE,
    FIELD_TIME, /* A whole time, or the time of day beside a FIELD_DATE. */
    FIELD_DATE,
    FIELD_TIME_OR_DURATION, /* "request_time" is either. */
    FIELD_CLIENT,
    FIELD_FORWARDED,
    FIELD_REQUEST, /* Method, URL and version in one. */
    FIELD_METHOD,
    FIELD_URL,
    FIELD_PATH, /* A URL that may lack its query. */
    FIELD_QUERY,
    FIELD_STATUS,
    FIELD_BYTES,
    FIELD_HOST,
    FIELD_HOST_OR_CLIENT, /* "host" is the client where nothing else is. */
    FIELD_USER,           /* The client where not even that is. */
    FIELD_REFERRER,
    FIELD_AGENT,
    /* The rest have a meaning in JSON only. */
    FIELD_MESSAGE, /* It may be a whole line of a log, wrapped. */
    FIELD_LEVEL,
    FIELD_LOGGER,
    FIELD_COUNT
} log_field;

/* Where several names give one field, the highest rank wins. */
typedef struct {
    uint8_t field, rank;
} name_meaning;

#define RANK_CHOSEN UINT8_MAX /* The user named it. */

typedef struct {
    mine_strings *names;
    ARRAY(name_meaning) meanings;
} field_names;

/* Fills a zeroed set with the usual names, and with those in `chosen`, such as
 * "time=ts,url=request.uri", which may be empty. Free it even after a failure. */
bool names_load(field_names *names, mine_text chosen, mine_error *error);
void names_free(field_names *names);
/* True if the text starts like such a list. */
bool names_is_list(mine_text text);

/* Letter case and everything but letters and digits are ignored. */
name_meaning names_find(const field_names *names, mine_text name);

#endif
