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
/* With this `inactive`, 30 days, nginx in effect evicts for room alone. */
#define MINE_LONG_INACTIVE (MINE_SECOND * 86400 * 30)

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
    /* Requests for a part of a large object. Under a size rule, each would go to the origin. */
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

typedef enum {
    MINE_GOAL_HITS,
    MINE_GOAL_BYTES
} mine_goal;

typedef enum {
    MINE_SIZE_RULE_AUTO, /* Unless it would hurt: see mine_tuning.harm. */
    MINE_SIZE_RULE_NEVER,
    MINE_SIZE_RULE_ALLOW
} mine_size_rule;

typedef struct {
    mine_server_settings present;
    const char *size; /* Such as "2G" or "2%". NULL for the size that is recommended. */
    mine_time ttl;    /* MINE_FOREVER by default. */
    mine_goal goal;
    mine_size_rule size_rule;
    bool cache_lock; /* nginx has "proxy_cache_lock on", under which a size rule makes queues. */
    const char *cache_dir; /* For the configuration. NULL for the server's usual place. */
    uint64_t seed;
    bool compares; /* Also run forecast and the bound, as by default. They take the longest. */
    double sample; /* As in mine_replay_options. */
    bool scores_exactly; /* The sample only chooses the settings: the size and tallies are exact. */
} mine_tune_options;

/* The log's columns that show where a size rule would hurt, and what the server itself scored: add
 * them to mine_log_options. */
#define MINE_TUNE_COLUMNS                                                                          \
    (MINE_COLUMN_STATUS | MINE_COLUMN_DURATION | MINE_COLUMN_OBJECT_BYTES | MINE_COLUMN_VERDICT)

typedef enum {
    MINE_TUNE_KEEP,       /* The present settings are within noise of the best. */
    MINE_TUNE_GAINS,      /* The tuned ones also do better on the second half. */
    MINE_TUNE_REPAIRS,    /* They gain nothing, but the present ones make fetches fail. */
    MINE_TUNE_UNCONFIRMED /* They won on the first half, but not on the second. */
} mine_tune_verdict;

typedef enum {
    MINE_HARM_NONE,
    MINE_HARM_RANGES,         /* The log has large ranges. */
    MINE_HARM_SLOW_DOWNLOADS, /* It has slow large downloads. */
    MINE_HARM_QUEUES          /* The server has a cache lock. */
} mine_harm;

/* One setting that changes. */
typedef struct {
    const char *key; /* As in the text of the settings. */
    mine_label from, to;
    mine_tally tally;           /* With this change and all before it. */
    double hit_gain, byte_gain; /* What it adds to the ratios of the step before. */
} mine_tune_step;

#define MINE_TUNE_STEP_LIMIT 5

/* Every tally is of the second half of the trace, after the first has warmed the cache. */
typedef struct {
    mine_goal goal;
    mine_tune_verdict verdict;
    mine_server_settings present, tuned;
    mine_tally present_tally, tuned_tally;
    mine_tally forecast_tally, bound_tally; /* With the server's overheads; 0 unless compared. */
    mine_tally logged_tally;                /* By the log's own verdicts; 0 if it has none. */
    mine_tune_step steps[MINE_TUNE_STEP_LIMIT];
    size_t step_count;

    mine_site_facts facts;      /* Its `cache_bytes` is the size that all of this is for. */
    uint64_t recommended_bytes; /* Enough for this server: a larger cache would gain little. */
    uint64_t everything_bytes;  /* What it needs to hold every object at once. */
    mine_harm harm;             /* Why size rules were left out of the search, if they were. */

    char *config;          /* The lines to paste, as <mine/config.h> writes them. */
    mine_results *results; /* The present settings first, and the tuned ones last. */
} mine_tuning;

MINE_API mine_tune_options mine_tune_defaults(mine_server server);
/* Finds, before any log is read, what is wrong with the options. */
MINE_API bool mine_tune_check(const mine_tune_options *options, mine_error *error);
/* Chooses settings on the first half of the trace, and scores them on the second. The runtime hears
 * of progress only. The result does not refer to the trace or the options. */
MINE_API mine_tuning *mine_tune(const mine_trace *trace, const mine_tune_options *options,
                                const mine_runtime *runtime, mine_error *error);
MINE_API void mine_tuning_free(mine_tuning *tuning);
/* For people: the ratios, what each setting contributes, and what to do. */
MINE_API bool mine_tuning_write(const mine_tuning *tuning, mine_output *output, mine_error *error);
/* Warns of whatever should be known before the configuration is used. */
MINE_API void mine_tuning_warn(const mine_tuning *tuning, const mine_runtime *runtime);

MINE_END_DECLS

#endif
