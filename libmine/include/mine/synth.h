/* Synthetic logs in the Combined format: see loggen(1). */
#ifndef MINE_SYNTH_H
#define MINE_SYNTH_H

#include <mine/output.h>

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

#endif
