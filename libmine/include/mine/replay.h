/* Replays a trace through policies at several cache sizes: see cachereplay(1). */
#ifndef MINE_REPLAY_H
#define MINE_REPLAY_H

#include <mine/cache.h>
#include <mine/cluster.h>
#include <mine/trace.h>

MINE_BEGIN_DECLS

/* The size of a cache with room for everything. */
#define MINE_UNLIMITED UINT64_MAX
/* As a sample's rate: one that suits the trace, or no sample if the trace is too small. */
#define MINE_SAMPLE_AUTO (-1.0)

typedef struct {
    const char *policies;    /* As --policy takes them; NULL for the default ones. */
    const char *sizes;       /* As --size takes them; NULL for the default ones. */
    mine_policy_list own;    /* Policies that `policies` may name beside the built-in ones. */
    const mine_model *model; /* May be NULL. */
    uint32_t top_pages;      /* Of each topic. */
    mine_cut warmup;         /* With none, scoring starts after the model's span. */
    mine_time ttl;           /* MINE_FOREVER by default. */
    /* A row for each window of this much time, or of this many requests; 0 for neither. */
    mine_time interval;
    uint32_t interval_requests;
    /* If either is above 0, `sizes` is not read. Each policy is run at the size that it needs to
     * reach both; for one that cannot, the runtime is warned. */
    double target_hit_ratio, target_byte_hit_ratio;
    uint64_t seed;
    /* Shares the runs. Every rank gets all the results. May be NULL. */
    const mine_cluster *cluster;
    /* A copy takes the room of its size and `overhead`, rounded up to a multiple of `block`. Bytes
     * are counted as without them. A model of a server has its own, and heeds neither. */
    uint64_t overhead, block;
    bool explains; /* Give the cause of each request's outcome. */
    bool adds_own; /* With no `policies`, those of `own` run after the default ones. */
    /* Replay about this share of the objects, and estimate the tallies; 0 for all of them. Bounds
     * and the policies of `own` are still exact. */
    double sample;
} mine_replay_options;

typedef struct {
    uint64_t requests, hits;
    uint64_t bytes, hit_bytes;
    uint64_t origin_bytes; /* Of misses and prefetches. */
    uint64_t prefetches, prefetches_used;
    uint64_t failed_fetches; /* Only a model of a server has any. */
    /* How far the exact `hits` and `hit_bytes` may be from a sample's. 0 if these are exact. */
    uint64_t hits_error, hit_bytes_error;
} mine_tally;

typedef struct {
    const char *policy; /* As typed. */
    uint64_t cache_bytes;
    bool offline;
    bool falls_short; /* Of the target, at any size. The size is then MINE_UNLIMITED. */
    mine_time interval_start;
    mine_tally tally;
    /* If the options ask: a mine_cause by position, for the whole trace. NULL for pfoo-l. */
    const uint8_t *causes;
} mine_result;

/* Rows go by policy, then size, then window. They do not refer to the trace or the options. */
typedef struct {
    size_t count;
    mine_result *rows;
    bool in_sample; /* The model learned from requests that were scored. */
    bool synthetic;
    bool has_intervals;
    mine_time ttl;
    double target_hit_ratio, target_byte_hit_ratio; /* 0 for none. */
    uint64_t footprint;                             /* What a percentage size is a share of. */
    mine_strings *strings;                          /* Holds the rows' names. */
    mine_replay_kind kind;
    bool has_servers; /* Some row is of a model of a server. */
    uint32_t warmup;  /* The first scored position. */
    uint8_t *causes;  /* Holds the rows' causes. */
    bool has_errors;  /* The options asked for a sample. */
} mine_results;

MINE_API mine_replay_options mine_replay_defaults(void);
/* Reads "auto", "0.01" or "1%". */
MINE_API bool mine_parse_sample(mine_text text, double *rate, mine_error *error);
/* Finds, before any log is read, what is wrong with the options or missing from their model. */
MINE_API bool mine_replay_check(const mine_replay_options *options, mine_error *error);

/* With a model, the sessions of the trace's log must be cut. */
MINE_API mine_results *mine_replay(const mine_trace *trace, const mine_replay_options *options,
                                   const mine_runtime *runtime, mine_error *error);
/* mine_trace_of_log, then mine_replay. */
MINE_API mine_results *mine_replay_log(const mine_log *log, const mine_replay_options *options,
                                       const mine_runtime *runtime, mine_error *error);
/* "hit", "first", "too_large" and so on. */
MINE_API const char *mine_cause_name(mine_cause cause);
MINE_API void mine_results_free(mine_results *results);
/* The results stream of mine-streams(5). The aligned format is shorter, and meant for people. */
MINE_API bool mine_results_write(const mine_results *results, mine_output *output,
                                 mine_table_format format, mine_error *error);

MINE_END_DECLS

#endif
