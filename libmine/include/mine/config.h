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

MINE_END_DECLS

#endif
