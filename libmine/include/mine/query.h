/* Semantic caching of query URLs, after Lee and Chu, "Towards Intelligent Semantic Caching for Web
 * Sources". See querycache(1), and mine-source(5) for the files. */
#ifndef MINE_QUERY_H
#define MINE_QUERY_H

#include <mine/log.h>

MINE_BEGIN_DECLS

#define MINE_PREMISE_LIMIT 8

typedef struct {
    /* Each may be NULL. They are read to their end, and stay the caller's. */
    mine_input *description, *rules, *data;
    bool assume_filters;    /* A parameter that is not described is an equality filter. */
    bool induce;            /* Add the rules that hold in all of `data`. */
    uint32_t rule_premises; /* The most attributes on the left of an induced rule. Default 3. */
    uint32_t rule_support;  /* The fewest rows behind one. Default 0: a thousandth of them. */
} mine_source_options;

MINE_API mine_source_options mine_source_defaults(void);

/* What is known about a site's sources: their parameters, capabilities, rules and rows. */
typedef struct mine_sources mine_sources;

MINE_API mine_sources *mine_sources_read(const mine_source_options *options,
                                         const mine_runtime *runtime, mine_error *error);
MINE_API void mine_sources_free(mine_sources *sources);
/* Writes the rules, read and induced, as a rule file. */
MINE_API void mine_sources_write_rules(const mine_sources *sources, mine_output *output);

/* How to read a log for its queries: GETs of any size that were answered or redirected. */
MINE_API mine_log_options mine_query_log_defaults(void);

/* Drafts a description from the parameters of a log's queries. `assets` is as below. */
MINE_API bool mine_query_suggest(const mine_log *log, bool assets, mine_output *output,
                                 const mine_runtime *runtime, mine_error *error);

/* A log's replayed requests that have a query, parsed and fitted to their sources. */
typedef struct mine_queries mine_queries;

/* Borrows `log` and `sources`, which learns the log's names and values. Static assets with a query
 * count only with `assets`. */
MINE_API mine_queries *mine_queries_new(const mine_log *log, mine_sources *sources, bool assets,
                                        const mine_runtime *runtime, mine_error *error);
MINE_API void mine_queries_free(mine_queries *queries);

/* What the best view in the cache is to a query. */
typedef enum {
    MINE_MATCH_EXACT,
    MINE_MATCH_CONTAINING, /* The view contains the query. */
    MINE_MATCH_CONTAINED,
    MINE_MATCH_OVERLAPPING,
    MINE_MATCH_DISJOINT,
    MINE_MATCH_TYPES
} mine_match;

typedef enum {
    MINE_QUERY_NO_CACHE,
    MINE_QUERY_EXACT,
    MINE_QUERY_SEMANTIC,
    MINE_QUERY_KNOWLEDGE
} mine_query_cache_kind;

typedef enum {
    MINE_QUERY_LRU,
    MINE_QUERY_MRU
} mine_query_policy;

#define MINE_QUERY_UNLIMITED UINT64_MAX

typedef struct {
    mine_query_cache_kind kind;
    mine_query_policy policy;
    uint64_t bytes; /* Or MINE_QUERY_UNLIMITED. */
} mine_query_cache;

typedef struct {
    uint64_t queries;
    uint64_t matches[MINE_MATCH_TYPES];
    uint64_t knowledge_matches; /* The complete matches that took a rule. */
    double coverage;            /* The sum, over queries, of the share answered by the cache. */
    uint64_t source_requests, source_requests_saved, source_bytes;
    uint64_t peak_bytes; /* The most that the cache held. */
} mine_query_result;

/* Replays the queries in time order through a cache that starts empty. */
MINE_API bool mine_query_replay(const mine_queries *queries, mine_query_cache cache,
                                const mine_runtime *runtime, mine_query_result *result,
                                mine_error *error);

typedef struct {
    enum {
        MINE_QUERY_SUMMARY, /* A row for each kind of cache, policy and size. */
        MINE_QUERY_EXPLAIN, /* A row for each query. */
        MINE_QUERY_ANSWERS  /* A row for each row of each answer. It takes a data table. */
    } rows;
    const char *sizes;          /* As --size takes them. Default "unlimited". */
    const char *policies;       /* Default "lru". Only a summary takes several of either. */
    mine_query_cache_kind kind; /* Where it is not a summary. Default: semantic. */
    mine_time latency;          /* Of one request to a source. Default 200 ms. */
    double bandwidth;           /* From a source, in bytes a second. Default 1M. */
    mine_table_format format;
} mine_query_report;

MINE_API mine_query_report mine_query_report_defaults(void);
/* Finds what is wrong with the options before any log is read. */
MINE_API bool mine_query_report_check(const mine_query_report *report, mine_error *error);
/* Replays the queries and writes the table that querycache(1) describes. */
MINE_API bool mine_query_report_write(const mine_query_report *report, const mine_queries *queries,
                                      mine_output *output, const mine_runtime *runtime,
                                      mine_error *error);

MINE_END_DECLS

#endif
