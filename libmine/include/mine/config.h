/* The configuration files of nginx, Varnish and Squid: see cachetune(1). */
#ifndef MINE_CONFIG_H
#define MINE_CONFIG_H

#include <mine/output.h>
#include <mine/tune.h>

MINE_BEGIN_DECLS

typedef struct {
    mine_server_settings settings;
    mine_site_facts facts;
    const char *cache_dir; /* NULL for /var/cache/nginx-mine or /var/spool/squid. */
    const char *comment;   /* Lines to start the file with, without their "#". May be NULL. */
} mine_config;

/* Writes a file that gives the server exactly these settings, and says how to deploy it. It makes
 * nothing cacheable that was not. Fails with MINE_BAD_USAGE, before anything is written, if the
 * server could not take `cache_dir`. */
MINE_API bool mine_config_write(const mine_config *config, mine_output *output, mine_error *error);

/* What a server runs with now. */
typedef struct {
    mine_server_settings settings;
    uint64_t cache_bytes; /* 0 if the configuration does not say. */
    bool cache_lock;      /* nginx's proxy_cache_lock, under which a size rule queues requests. */
} mine_current;

/* Reads a configuration and the files that it includes: nginx's, or the output of "nginx -T"; VCL;
 * a varnishd command line, systemd unit or file of its variables; or squid.conf. It is an error if
 * that is not for the `expected` server, which may be NULL. What bears on the cache but has no
 * place in `current` is told to the runtime's listener, with its file and line. */
MINE_API bool mine_config_read(const char *path, const mine_server *expected,
                               const mine_runtime *runtime, mine_current *current,
                               mine_error *error);
/* The same for a text, such as a command line. `name` is for messages. */
MINE_API bool mine_config_parse(mine_text text, const char *name, const mine_server *expected,
                                const mine_runtime *runtime, mine_current *current,
                                mine_error *error);

MINE_END_DECLS

#endif
