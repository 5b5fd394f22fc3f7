/* Synthetic logs in the Combined format: see loggen(1). */
#ifndef MINE_SYNTH_H
#define MINE_SYNTH_H

#include <mine/output.h>

MINE_BEGIN_DECLS

#define MINE_SYNTH_PAGE_LIMIT 10000000
#define MINE_SYNTH_TOPIC_LIMIT 1000
#define MINE_SYNTH_USER_LIMIT 10000000

typedef struct {
    uint64_t requests;
    uint64_t seed;      /* Decides the traffic. */
    uint64_t site_seed; /* Decides the site, and who its users are. */
    mine_time start;    /* No request is earlier. Not before 1970. */
    uint32_t pages;     /* Beside the home page; at least one a topic. */
    uint32_t topics;
    uint32_t users; /* Also the mean number of visits a day. */
    bool drift;     /* Pages are replaced, and rise and fall in favour, as the date moves on. */
} mine_synth_options;

MINE_API mine_synth_options mine_synth_defaults(void);

/* Writes the log of a site whose users have planted interests, in time order. A page's first
 * directory names its topic. Memory does not grow with the number of requests. */
MINE_API bool mine_synth_site(const mine_synth_options *options, mine_output *output,
                              const mine_runtime *runtime, mine_error *error);

/* The workloads of Cheng and Kambayashi, by the level at which requests are issued again. */
typedef enum {
    MINE_WORKLOAD_A, /* Objects. */
    MINE_WORKLOAD_B, /* Documents. */
    MINE_WORKLOAD_C, /* Paths. */
    MINE_WORKLOAD_D  /* Regions, and paths within each. */
} mine_hyperdb_workload;

/* Its shorter name. <mine/browse.h> has a mine_workload too, so a program that needs both headers
 * includes that one first. */
#ifndef MINE_BROWSE_H
typedef mine_hyperdb_workload mine_workload;
#endif

typedef struct {
    mine_hyperdb_workload workload;
    uint64_t requests, seed, site_seed; /* As above. */
    mine_time start;
    /* 0 gives A and B so many that every new request is a first one, and C and D 2,000. */
    uint32_t documents;
    uint32_t regions; /* At most MINE_SYNTH_TOPIC_LIMIT. */
    double mu;        /* The probability of a re-issue. */
} mine_hyperdb_options;

MINE_API mine_hyperdb_options mine_hyperdb_defaults(void);

/* Builds a HyperDB, writes it to `site` as mine-site(5) describes unless that is NULL, and writes
 * the workload to `output`. It keeps four bytes for each issue. */
MINE_API bool mine_synth_hyperdb(const mine_hyperdb_options *options, mine_output *output,
                                 mine_output *site, const mine_runtime *runtime, mine_error *error);

MINE_END_DECLS

#endif
