/* The search over a server's settings, and for a size. Both score the first half of a trace only.
 */
#ifndef TUNE_SEARCH_H
#define TUNE_SEARCH_H

#include "tune/trials.h"

typedef struct {
    uint64_t cache_bytes;
    uint64_t largest_object; /* Of the first half. */
    bool allows_size_rule;
    bool may_bar_giants; /* Even without one, what cannot fit may be kept out. */
    bool present_fails;  /* It breaks off fetches, so it may not be kept. */
} search_limits;

/* The simplest settings that are within noise of the best that it finds. */
bool search_settings(trial_book *book, const search_limits *limits, mine_server_settings *chosen,
                     mine_error *error);

/* A power of two, beyond which a larger cache gains little. */
bool search_size(const trial_book *book, uint64_t everything_bytes, uint64_t *cache_bytes,
                 mine_error *error);

#endif
