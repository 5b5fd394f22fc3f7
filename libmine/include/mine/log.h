/* A whole log in memory: sorted by time, strings as dense ids, one array a column. */
#ifndef MINE_LOG_H
#define MINE_LOG_H

#include <mine/cluster.h>
#include <mine/reader.h>
#include <mine/units.h>

MINE_BEGIN_DECLS

/* The two kinds of replay that cachereplay(1) describes. */
typedef enum {
    MINE_REPLAY_CLASSIC, /* The papers': whole replies, each at its object's largest size. */
    MINE_REPLAY_LOGGED   /* A server's: ranges, HEADs and 304s too, each at its logged bytes. */
} mine_replay_kind;

/* Which requests a cache would see. */
typedef struct {
    const char *methods;  /* Comma-separated, or "all". Default "GET". */
    const char *statuses; /* Likewise. Default "200". Mining adds 206 and 304. */
    uint64_t min_bytes;   /* Of the reply. Default 1. Mining does not look at sizes. */
    uint64_t max_bytes;   /* Of the reply. Default: no limit. */
    enum {
        MINE_DYNAMIC_DROP,  /* Leave out what mine_url_is_dynamic names. The default. */
        MINE_DYNAMIC_KEEP,  /* Leave out no URL. */
        MINE_DYNAMIC_STRICT /* Also leave out static assets that have a query. */
    } dynamic;
    bool unit_size; /* Count every object as one byte, whatever was logged. */
    mine_replay_kind replay;
} mine_cacheable;

/* For a logged replay they are "GET,HEAD", "200,206,304", and no least size. */
MINE_API mine_cacheable mine_cacheable_defaults(mine_replay_kind replay);

/* Columns that a log holds only if they are asked for, and only if its lines have them. */
typedef enum {
    MINE_COLUMN_STATUS = 1,
    MINE_COLUMN_METHOD = 2,
    MINE_COLUMN_VERDICT = 4,
    MINE_COLUMN_DURATION = 8,
    MINE_COLUMN_OBJECT_BYTES = 16,
    MINE_COLUMN_CONTENT = 32,
    MINE_COLUMN_AGENT = 64,
    MINE_COLUMN_ALL = 127
} mine_column;

typedef struct {
    mine_reader_options reader;
    mine_cacheable cacheable;
    enum {
        MINE_CLIENT_ADDRESS,
        MINE_CLIENT_ADDRESS_AND_AGENT
    } client;
    bool drop_crawlers; /* From mining. They still load the cache in a replay. */
    bool recut;         /* Ignore the marks of a session stream. MINE_KEEP_ALL does so too. */
    enum {
        MINE_KEEP_REPLAY,   /* Enough for a replay with no model. */
        MINE_KEEP_SESSIONS, /* Also referrers and a session stream's marks. The default. */
        MINE_KEEP_ALL       /* Also what it takes to write the requests out again. */
    } keep;
    /* MINE_COLUMN bits to keep besides. MINE_KEEP_SESSIONS implies status, method and content,
     * and MINE_KEEP_ALL all of them. */
    unsigned columns;
} mine_log_options;

MINE_API mine_log_options mine_log_defaults(void);

/* The bits of mine_log.flags. Other bits are the library's own. */
enum {
    MINE_IS_REPLAYED = 1, /* Passes the cacheable rules. */
    MINE_IS_MINED = 2,    /* Shows what a user did: mining reads it. */
    MINE_IS_SERVED = 4,   /* A GET answered with content or "not modified", dynamic or not. */
    MINE_IS_SIZED = 8,    /* Its bytes are those of a whole object. */
    MINE_IS_EMBEDDED = 16 /* Set when sessions are cut; otherwise it is a page. */
};

/* How many requests each rule left out of a replay. A request counts under the first it fails. */
typedef struct {
    uint64_t method, status, dynamic, size;
    uint64_t partial, not_modified; /* The 206 and 304 replies among `status`. */
} mine_left_out;

/* Read-only for callers. */
typedef struct {
    uint32_t count;
    mine_time *time;
    uint32_t *client; /* In `clients`. */
    uint32_t *object; /* In `objects`. */
    uint64_t *bytes;  /* As logged. */
    uint8_t *flags;

    /* NULL and 0 until mine_log_cut_sessions. Sessions are numbered in order of their start. */
    uint32_t *session;
    uint32_t *container; /* The request of the page that embeds this one, or MINE_NONE. */
    uint32_t session_count;
    mine_time session_gap, session_duration;

    mine_strings *clients; /* Address; then a tab and the agent, if clients have one. */
    mine_strings *objects; /* Names, as <mine/url.h> describes. */

    uint32_t replayed;
    mine_left_out left_out;
    bool has_sizes; /* Some request logged more than 0 bytes. */
    bool unit_size; /* The option, as it was given. */
    bool synthetic; /* Written by loggen. */

    struct mine_log_details *details;
    mine_replay_kind replay; /* The option, as it was given. */
} mine_log;

/* The mark in the user agent of every request that loggen writes. */
#define MINE_SYNTHETIC_MARK "libmine-synthetic"

/* Reads all of `inputs`. A log with no requests is an error. */
MINE_API mine_log *mine_log_read(mine_inputs *inputs, const mine_log_options *options,
                                 const mine_runtime *runtime, mine_error *error);
MINE_API void mine_log_free(mine_log *log);

typedef enum {
    MINE_METHOD_GET,
    MINE_METHOD_HEAD,
    MINE_METHOD_OTHER
} mine_method;

/* What a reply's content type makes it. */
typedef enum {
    MINE_CONTENT_UNKNOWN,
    MINE_CONTENT_PAGE,        /* HTML. */
    MINE_CONTENT_SUBRESOURCE, /* An image, style sheet, script, font, sound or video. */
    MINE_CONTENT_OTHER        /* Such as JSON, a feed or a download. */
} mine_content;

MINE_API mine_content mine_content_of(mine_text content_type);

/* True if the column was kept and the log has it. The functions below answer either way: where it
 * is absent they give 200, GET, no verdict, -1, 0, unknown and an empty text. */
MINE_API bool mine_log_has(const mine_log *log, mine_column column);
MINE_API uint32_t mine_log_status(const mine_log *log, uint32_t request);
MINE_API mine_method mine_log_method(const mine_log *log, uint32_t request);
MINE_API mine_verdict mine_log_verdict(const mine_log *log, uint32_t request);
MINE_API mine_time mine_log_duration(const mine_log *log, uint32_t request);
MINE_API uint64_t mine_log_object_bytes(const mine_log *log, uint32_t request);
MINE_API mine_content mine_log_content(const mine_log *log, uint32_t request);
MINE_API mine_text mine_log_agent(const mine_log *log, uint32_t request);

typedef enum {
    MINE_RULE_NONE, /* It is replayed. */
    MINE_RULE_METHOD,
    MINE_RULE_STATUS,
    MINE_RULE_DYNAMIC,
    MINE_RULE_SIZE
} mine_rule;

/* The first rule that leaves the request out of a replay. It needs MINE_COLUMN_STATUS, which a
 * logged replay implies. */
MINE_API mine_rule mine_log_rule(const mine_log *log, uint32_t request);

/* Tells the runtime what each rule left out of a replay, and which option would help where that is
 * most of the log. Fails, with the same advice, if nothing is left. */
MINE_API bool mine_log_check_replay(const mine_log *log, const mine_runtime *runtime,
                                    mine_error *error);

/* Warns if most of the log is left out of mining as dynamic. */
MINE_API void mine_log_check_mining(const mine_log *log, const mine_runtime *runtime);

/* The time that a log covers, which a few wild dates cannot move: see mine-logs(5). Requests
 * `start` to `end - 1` are in it, and the others are strays. */
typedef struct {
    mine_time first, last;
    uint64_t start, end;
} mine_span;

/* Take every length of time, rate and interval from this, not from the first and last request. */
MINE_API mine_span mine_log_span(const mine_log *log);
/* Reading a log warns of its strays. This tells rank 0 of those in the other ranks' shards. */
MINE_API bool mine_log_tell_strays(const mine_log *log, const mine_cluster *cluster,
                                   const mine_runtime *runtime, mine_error *error);

/* The number of requests that are earlier in time than the cut. For a share of n replayed
 * requests, the cut is at the first that remains after floor(share * n). No cut gives them all. */
MINE_API uint32_t mine_log_before(const mine_log *log, mine_cut cut);

/* Fills sizes[object] with the largest whole reply among the first `count` requests. An object
 * that a classic replay has without one gets its largest reply, and at least 1; any other gets 0.
 */
MINE_API void mine_log_object_sizes(const mine_log *log, uint32_t count, uint64_t *sizes);

MINE_END_DECLS

#endif
