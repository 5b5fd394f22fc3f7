/* Sessions, embedded objects, and the page views that mining starts from. */
#ifndef MINE_SESSION_H
#define MINE_SESSION_H

#include <mine/cluster.h>
#include <mine/lists.h>
#include <mine/log.h>

MINE_BEGIN_DECLS

typedef struct {
    mine_time gap;      /* A longer silence ends a session. */
    mine_time duration; /* A session lasts no longer than this; 0 for no limit. */
    mine_time burst;    /* The longest pause between the requests that load one page. */
} mine_session_options;

MINE_API mine_session_options mine_session_defaults(void);

/* Fills the log's `session` and `container` columns and its MINE_IS_EMBEDDED bits. A mark depends
 * only on earlier requests. Marks that came with a session stream are kept. Call it once. */
MINE_API bool mine_log_cut_sessions(mine_log *log, const mine_session_options *options,
                                    const mine_runtime *runtime, mine_error *error);

/* Writes the session stream of mine-streams(5). The log was read with MINE_KEEP_ALL. */
MINE_API bool mine_log_write_sessions(const mine_log *log, mine_output *output,
                                      const mine_runtime *runtime, mine_error *error);

/* Up to these numbers, clients are counted exactly. Beyond them a count is an estimate that is at
 * least as large, with a standard error of 13% for an object and 3% for a log. */
#define MINE_OBJECT_CLIENTS_EXACT 64
#define MINE_CLIENTS_EXACT 1024

/* Sets of clients, each as its smallest hashes, ascending. No weights. Zeroed, nothing is known. */
typedef struct {
    mine_lists by_object; /* It may end before the objects do. */
    mine_lists all;       /* One list. */
} mine_clients;

/* How many different clients fetched the object. */
MINE_API uint32_t mine_clients_of(const mine_clients *clients, uint32_t object);
/* How many fetched anything. */
MINE_API uint32_t mine_clients_count(const mine_clients *clients);
MINE_API void mine_clients_clear(mine_clients *clients);

/* What users did in the part of a log that is learned from. Objects, users and sessions are
 * numbered afresh in order of first appearance there, so nothing later in the log shows in it.
 * Objects that appear at one time are in the order of their names. */
typedef struct {
    mine_time first_time, last_time; /* Strays aside: see mine_log_span. */
    uint64_t requests;               /* Those mined. */
    bool synthetic;
    mine_time session_gap, session_duration;

    mine_strings *objects;
    uint64_t *size;          /* By object; 0 if no whole reply was seen. */
    uint32_t *request_count; /* By object. */
    mine_time *first_seen;   /* By object. */

    uint32_t user_count;
    uint64_t *user_hash;   /* By user: the hash of the client. */
    uint32_t *user_client; /* By user: the client's id in the log. */

    /* The page views of each session that has any: session s has views start[s] to start[s+1]-1. */
    uint32_t session_count, view_count;
    uint32_t *session_start;
    uint32_t *session_user;
    uint32_t *session_number; /* Its id in the log. */
    uint32_t *view_page;
    mine_time *view_time;
    mine_lists view_objects; /* By view: its embedded objects, each once. No weights. */

    /* If not NULL, the users, sessions and views are only this rank's, the rest is the same on
     * every rank, and mining the visits is collective. */
    const mine_cluster *cluster;

    mine_clients clients; /* Of the requests that are mined. */
    /* By view: the earlier page of its session that its referrer names, or MINE_NONE. NULL if the
     * log has no referrers. */
    uint32_t *view_referrer;
    struct mine_browsing *browsing; /* What hints learn from; the library's own. */
} mine_visits;

/* Collects what is earlier than `until` from a log whose sessions are cut. It fails if there is no
 * page view to mine. The result does not refer to the log, which may be freed. */
MINE_API mine_visits *mine_visits_new(const mine_log *log, mine_cut until, mine_error *error);
/* The same for a log that is one shard, by client, of a whole that the cluster holds. Models and
 * matrices of the result are those of the whole. It borrows the cluster. */
MINE_API mine_visits *mine_visits_share(const mine_log *log, mine_cut until,
                                        const mine_cluster *cluster, mine_error *error);
MINE_API void mine_visits_free(mine_visits *visits);

/* The page-object table. */
typedef struct {
    /* By object id: the objects that the page embeds, likeliest first. An object's weight is the
     * number of the page's views that fetched it. */
    mine_lists objects;
    float *views; /* By object id: its views as a page. Probability is weight / views. */
} mine_embedded;

/* What keeps coincidences out of the embedded table, or out of the rules. */
typedef struct {
    uint32_t support;   /* Seen at least this often... */
    double probability; /* ...and in at least this share of its chances. */
} mine_thresholds;

MINE_API mine_thresholds mine_embedded_defaults(void);
MINE_API bool mine_embedded_mine(mine_embedded *embedded, const mine_visits *visits,
                                 mine_thresholds thresholds, mine_error *error);
MINE_API void mine_embedded_clear(mine_embedded *embedded);
/* The table `page object count probability`. */
MINE_API bool mine_embedded_write(const mine_embedded *embedded, const mine_strings *objects,
                                  mine_output *output, mine_table_format format, mine_error *error);

MINE_END_DECLS

#endif
