/* How long users wait: a discrete-event simulation of browsing, after Schatz's dissertation on
 * interactive retrieval in information spaces. browsesim(1) states the model in full. */
#ifndef MINE_BROWSE_H
#define MINE_BROWSE_H

#include <mine/model.h>

MINE_BEGIN_DECLS

#define MINE_CONNECTION_LIMIT 256

/* A lone request takes round_trip + seek + bytes / bandwidth. Requests on different connections
 * overlap their round trips and seeks, but the link carries one reply at a time. */
typedef struct {
    mine_time round_trip;
    mine_time seek;   /* For each object in the reply. */
    double bandwidth; /* Bytes a second. */
    uint32_t connections;
} mine_network;

/* "lan", "wan", "slow-mobile", "mobile" or "broadband". */
MINE_API bool mine_network_preset(mine_text name, mine_network *network, mine_error *error);

typedef struct {
    mine_text name; /* For the table. */
    enum {
        MINE_FETCH_DEMAND,     /* Only what the user asks for. */
        MINE_FETCH_LOOKAHEAD,  /* Also what it links to, while the user waits. */
        MINE_FETCH_INCREMENTAL /* Also what it links to, while the user thinks. */
    } kind;
    uint32_t hops;    /* 1 or 2. */
    double threshold; /* What is less likely than this is not fetched ahead. */
    /* How much of a search's result set one request brings. */
    enum {
        MINE_RESULTS_SINGLE,
        MINE_RESULTS_PAGE,
        MINE_RESULTS_ALL
    } results;
    enum {
        MINE_AS_SUMMARIES,
        MINE_AS_CONTENTS
    } part;
} mine_fetch;

/* One policy, such as "incremental:hops=2:threshold=0.1". Its name borrows `text`. */
MINE_API bool mine_parse_fetch(mine_text text, mine_fetch *fetch, mine_error *error);

/* A site's objects and links, and what each client asks of it. */
typedef struct mine_workload mine_workload;

/* The page views that follow `start`, or with no cut the model's span, in a log whose sessions are
 * cut. Links come from the model. The result refers to neither. */
MINE_API mine_workload *mine_workload_of_log(const mine_log *log, const mine_model *model,
                                             mine_cut start, const mine_runtime *runtime,
                                             mine_error *error);

typedef struct {
    enum {
        MINE_GRAPH_WORM,  /* Random links, with the fan-outs of the worm community's graph. */
        MINE_GRAPH_RANDOM /* A tree with fan-outs from 0 to 5. */
    } graph;
    uint32_t sessions, query_size;
    uint64_t summary_bytes, contents_bytes;
    double clustering; /* The share of summaries that need no seek of their own. */
    uint64_t seed;
} mine_search_options;

MINE_API mine_search_options mine_search_defaults(void);
/* The dissertation's sessions: search, think, navigate in breadth, think, navigate in depth. */
MINE_API mine_workload *mine_workload_of_searches(const mine_search_options *options,
                                                  mine_error *error);
MINE_API void mine_workload_free(mine_workload *workload);

typedef enum {
    MINE_REPLACE_FIFO,
    MINE_REPLACE_LRU,
    MINE_REPLACE_SECOND_CHANCE,
    /* Pages go first, then summaries and embedded objects, then what is on the screen. */
    MINE_REPLACE_CATEGORY
} mine_replacement;

/* Leaves a think time as the workload has it. */
#define MINE_OWN_THINK INT64_C(-1)

/* One run of the simulation. */
typedef struct {
    mine_fetch fetch;
    mine_time think; /* After a page view or a search. */
    /* Between a search's two navigations. Its own is a quarter of `think`. */
    mine_time link_think;
    mine_network network;
    mine_replacement replacement;
    uint64_t cache_bytes;  /* Of each client. */
    uint64_t shared_bytes; /* Of the cache between clients and server; 0 for none. */
    /* From a client to the shared cache. `network` then leads from there to the server. */
    mine_network shared_network;
} mine_scenario;

/* Demand fetching over the WAN, with no shared cache. */
MINE_API mine_scenario mine_scenario_defaults(void);

/* Waits are in milliseconds. A percentile is the wait of that nearest rank. */
typedef struct {
    uint64_t views, sessions, requests;
    double mean_wait, median_wait, p95_wait;
    double within_250ms, within_1s, within_2500ms; /* Shares of the views. */
    double session_wait;                           /* The mean of each session's sum. */
    double sessions_within_2500ms;
    uint64_t fetched_bytes; /* All that reached a client, abandoned transfers included. */
    uint64_t wasted_bytes;  /* Those that no view used. */
    uint64_t origin_bytes;  /* Those that came from the server. */
} mine_waits;

/* Simulates each of the `count` scenarios, side by side, and fills as many `waits`. */
MINE_API bool mine_browse(const mine_workload *workload, const mine_scenario *scenarios,
                          size_t count, mine_waits *waits, const mine_runtime *runtime,
                          mine_error *error);
/* The table of browsesim(1), a row a scenario. */
MINE_API bool mine_waits_write(const mine_workload *workload, const mine_scenario *scenarios,
                               size_t count, const mine_waits *waits, mine_output *output,
                               mine_table_format format, mine_error *error);
/* Tells the runtime what each scenario saves and costs against the first that fetches on demand. */
MINE_API void mine_waits_summarize(const mine_scenario *scenarios, size_t count,
                                   const mine_waits *waits, const mine_runtime *runtime);

MINE_END_DECLS

#endif
