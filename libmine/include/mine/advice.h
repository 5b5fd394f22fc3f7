/* Why requests miss, and what to change first: see cacheadvise(1). */
#ifndef MINE_ADVICE_H
#define MINE_ADVICE_H

#include <mine/tune.h>

MINE_BEGIN_DECLS

/* Add these to mine_log_options.columns. The cacheable rules do not matter: advice looks at every
 * request. */
#define MINE_ADVICE_COLUMNS                                                                        \
    (MINE_COLUMN_STATUS | MINE_COLUMN_METHOD | MINE_COLUMN_VERDICT | MINE_COLUMN_OBJECT_BYTES |    \
     MINE_COLUMN_AGENT)

/* An nginx line that makes a log show all that advice can use. */
#define MINE_NGINX_LOG_FORMAT                                                                      \
    "log_format cache '$remote_addr - $remote_user [$time_local] \"$request\" $status "            \
    "$body_bytes_sent \"$http_referer\" \"$http_user_agent\" \"$host\" $upstream_cache_status';"
/* The same for Varnish. */
#define MINE_VARNISH_LOG_FORMAT                                                                    \
    "varnishncsa -F '%h %l %u %t \"%r\" %s %b \"%{Referer}i\" \"%{User-agent}i\" "                 \
    "%{Varnish:handling}x'"

typedef enum {
    MINE_FINDING_PARAMETER,
    MINE_FINDING_PARAMETER_ORDER,
    MINE_FINDING_HOSTS,
    MINE_FINDING_CRAWLER,
    MINE_FINDING_TTL,
    MINE_FINDING_INACTIVE,
    MINE_FINDING_PURGE,
    MINE_FINDING_SIZE,
    MINE_FINDING_NEVER_STORED,
    MINE_FINDING_RANGES,
    MINE_FINDING_STAMPEDE,
    MINE_FINDING_STATUS,
    MINE_FINDING_VARIES
} mine_finding_kind;

/* As the `kind` column spells it. */
MINE_API const char *mine_finding_name(mine_finding_kind kind);

/* Its texts may hold text from the log, so escape them for a page. */
typedef struct {
    mine_finding_kind kind;
    char *subject;
    /* What the ratios over all requests rise by, from 0 to 1, once the cause is wholly removed. */
    double hit_gain, byte_gain;
    char *title;  /* The change, in a few words: "Drop fbclid from the cache key". */
    char *advice; /* Sentences: what was seen, what to change, and what to check first. */
    char *lines;  /* For the server, each with its line end. Empty if none was named. */
} mine_finding;

/* The cache that the log's verdicts point to. A limit that does not show is MINE_FOREVER, or
 * UINT64_MAX for the size: the real one may lie beyond what the log reaches. */
typedef struct {
    bool known; /* False without verdicts, and where no cache or several reproduce them. */
    uint64_t cache_bytes;
    mine_time ttl; /* Of the most requests, where groups differ. */
    mine_time inactive;
    uint32_t min_uses; /* A reply is stored at this request for it. */
    uint32_t purges;
    /* Many copies hit after being idle this long, or 0. It holds even where the cache is not known.
     */
    mine_time idle_survived;
    /* The share of the repeated requests whose verdict it predicts from the verdicts before them,
     * and the share of the misses among them. Not a number without verdicts. */
    double agreement, explained;
    char summary[768]; /* All that in sentences, or why it cannot be told. */
} mine_inferred;

/* Read-only for callers. */
typedef struct {
    mine_finding *findings; /* By falling gain in hits. None means nothing to fix. */
    size_t count;

    bool has_verdicts;
    /* Over all requests: as logged or, without verdicts, as replayed. */
    double hit_ratio, byte_hit_ratio;
    double passed_share;  /* The requests that the server passed on purpose. */
    double crawler_share; /* Those of crawlers, known by their agents or their behaviour. */
    mine_inferred inferred;
    /* Without verdicts: the line that would log them, for the server named, else for nginx. */
    const char *log_format;
} mine_advice;

typedef struct {
    bool has_server; /* Write each finding's lines, for nginx or Varnish. */
    mine_server server;
    /* The cache to replay where none can be inferred. By default it has neither limit. */
    uint64_t cache_bytes;
    mine_time ttl;
} mine_advice_options;

MINE_API mine_advice_options mine_advice_defaults(void);

/* The log must have been read with MINE_ADVICE_COLUMNS. The advice does not borrow it. */
MINE_API mine_advice *mine_advise(const mine_log *log, const mine_advice_options *options,
                                  const mine_runtime *runtime, mine_error *error);
MINE_API void mine_advice_free(mine_advice *advice);

/* Only the inference, for a caller that wants no findings. */
MINE_API bool mine_infer_cache(const mine_log *log, mine_inferred *inferred, mine_error *error);

/* The columns `kind subject hit_gain byte_gain advice`, and `lines` if a finding has any. The
 * aligned format gives a paragraph for each finding, as comments where there are lines. */
MINE_API bool mine_advice_write(const mine_advice *advice, mine_output *output,
                                mine_table_format format, mine_error *error);
/* Tells the runtime the hit ratio, what was inferred, and what could not be seen. */
MINE_API void mine_advice_summarize(const mine_advice *advice, const mine_runtime *runtime);

MINE_END_DECLS

#endif
