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
    /* A row may end before these. */
    FIELD_CACHE,
    FIELD_CACHEABLE, /* Flags beside a verdict that is only a flag itself. */
    FIELD_VALIDATED,
    FIELD_OBJECT_BYTES, /* A size, or a Content-Range. */
    FIELD_CONTENT_TYPE,
    /* The first of these that has a value is the duration. */
    FIELD_ORIGIN_SECONDS,
    FIELD_ORIGIN_MILLIS,
    FIELD_ORIGIN_NANOS,
    FIELD_SECONDS,
    FIELD_MILLIS,
    FIELD_MICROS,
    FIELD_NANOS,
    FIELD_DURATION, /* Seconds if it has a fraction, and otherwise milliseconds. */
    /* These have a meaning in a session stream only. */
    FIELD_SESSION,
    FIELD_KIND,
    FIELD_CONTAINER,
    /* The rest have a meaning in JSON only. */
    FIELD_MESSAGE, /* It may be a whole line of a log, wrapped. */
    FIELD_LEVEL,
    FIELD_LOGGER,
    FIELD_COUNT
} log_field;

/* A writer's habits, which change how its values are read. */
typedef enum {
    DIALECT_NONE,
    DIALECT_CLOUDFRONT,        /* Times are UTC, and texts are percent-encoded once more. */
    DIALECT_AKAMAI,            /* Headers are percent-encoded, and a path may lack its slash. */
    DIALECT_LOG_ANALYTICS,     /* A date with AM or PM has its month first. */
    DIALECT_STREAM,            /* One of our streams, which another program has saved. */
    DIALECT_VERDICT_THEN_SIZE, /* A Common line has a verdict between status and size. */
    DIALECT_HAPROXY,           /* Its server_name is a server behind it. */
    DIALECT_COUNT
} log_dialect;

/* Where several names give one field, the highest rank wins. */
typedef struct {
    uint8_t field, rank;
    uint8_t dialect; /* That the name shows. */
    bool is_aside;   /* The keys inside it are not about the request. */
} name_meaning;

#define RANK_CHOSEN UINT8_MAX /* The user named it. */

typedef struct {
    mine_strings *names;
    ARRAY(name_meaning) meanings;
    bool chosen[FIELD_COUNT]; /* The user said where it is, or that it is nowhere. */
    bool drops_host;
    bool has_numbers; /* The user chose columns by number, so a table needs no header. */
} field_names;

/* Fills a zeroed set with the usual names, and with those in `chosen`, such as
 * "time=ts,url=request.uri,host=-", which may be empty. Free it even after a failure. */
bool names_load(field_names *names, mine_text chosen, mine_error *error);
void names_free(field_names *names);
/* True if the text starts like such a list. */
bool names_is_list(mine_text text);

/* The name's letters and digits, in lower case. Empty if it is too long to be known. */
mine_text names_normalise(mine_text name, char buffer[NAME_LIMIT]);
/* Goes by the normalised name. Failing that, by the name without a type, as in Azure's clientIp_s,
 * and then, at a lower rank, by what follows a dot, as in properties.clientIp. */
name_meaning names_find(const field_names *names, mine_text name);

#endif
