/* The settings of nginx, Varnish and Squid, and the search for the best ones: see cachetune(1). */
#ifndef MINE_TUNE_H
#define MINE_TUNE_H

#include <mine/replay.h>

MINE_BEGIN_DECLS

typedef enum {
    MINE_NGINX,
    MINE_VARNISH,
    MINE_SQUID
} mine_server;

typedef enum {
    MINE_SQUID_LRU,
    MINE_SQUID_GDSF, /* "heap GDSF" */
    MINE_SQUID_LFUDA /* "heap LFUDA" */
} mine_squid_policy;

/* The top rung of nginx's ladder. Its chance, 4^-8, takes four hexadecimal digits to draw. */
#define MINE_LADDER_RUNGS 8

/* What a server's stock configuration can set. Members that are another server's are 0.
 * As text it is the name of a policy, such as "nginx:inactive=1h:min_uses=2". */
typedef struct {
    mine_server server;
    /* The largest body that is stored; 0 for no such rule. Squid always has one. */
    uint64_t max_object;

    /* nginx */
    mine_time inactive;
    uint32_t min_uses;
    /* A body of over ladder * 2^(k-1) bytes, and at most ladder * 2^k, is stored with the chance
     * 4^-k, for k from 1. The top rung has no upper end. 0 for no such rule. */
    uint64_t ladder;

    /* Varnish */
    uint32_t nuke_limit;
    mine_time lru_interval, default_grace;
    /* A body is stored with the chance (admit / size)^2. 0 for no such rule. */
    uint64_t admit;

    /* Squid */
    mine_squid_policy policy;
} mine_server_settings;

/* What a configuration has to allow for, as a log shows it. */
typedef struct {
    uint64_t cache_bytes;
    mine_time ttl;           /* The content's lifetime, or MINE_FOREVER. */
    uint64_t keys;           /* Distinct objects. */
    uint64_t largest_object; /* In bytes. */
    /* Requests for a part of a large object. A size rule would have each fetched from byte 0. */
    uint64_t large_ranges;
    /* Large replies that took long. Varnish holds one that it does not store for all that time. */
    uint64_t slow_downloads;
} mine_site_facts;

typedef struct {
    char text[200];
} mine_server_label;

/* "nginx", "varnish" or "squid". */
MINE_API const char *mine_server_name(mine_server server);
/* The server as it comes. */
MINE_API mine_server_settings mine_server_defaults(mine_server server);
/* Reads "nginx" or "nginx:inactive=1h". Fails with MINE_BAD_USAGE. */
MINE_API bool mine_server_parse(mine_text text, mine_server_settings *settings, mine_error *error);
/* The text that gives exactly these settings. It leaves out those that are as the server comes. */
MINE_API mine_server_label mine_server_format(const mine_server_settings *settings);

MINE_END_DECLS

#endif
