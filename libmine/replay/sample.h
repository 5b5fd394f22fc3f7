/* A sample of a trace's objects, after Waldspurger and others (SHARDS, 2015; miniature simulations,
 * 2017). An object that is kept with the chance 1/N stands for N copies of itself: its requests
 * count N times, and it takes N times its room, which is the same as a cache of 1/N the size.
 *
 * N is smaller for an object with a large part of the requests, the bytes or the cache, down to 1,
 * so that no single draw matters. The requests of a hot object are thinned instead. */
#ifndef REPLAY_SAMPLE_H
#define REPLAY_SAMPLE_H

#include "replay/workload.h"

/* The objects that are left to chance are dealt into groups, whose spread shows the error. */
#define SAMPLE_GROUPS 16
#define GROUP_CERTAIN SAMPLE_GROUPS

/* No object's copies take more than one part in so many of the cache. A larger object is huge. */
#define CACHE_PARTS 128

typedef struct {
    uint64_t requests, bytes, fetch_bytes;
} request_amount;

/* A request that is replayed, with the later ones for its object that share its outcome. */
typedef struct {
    uint32_t position;
    uint32_t followers;
    uint64_t follower_bytes, follower_fetch_bytes;
    uint8_t group;
    bool is_first; /* For its object. */
} sampled_request;

struct trace_sample {
    uint16_t *copies; /* By object: how many it stands for; 0 if it is left out. */
    ARRAY(sampled_request) requests;
    /* By window: the whole trace's requests, other than first ones, for objects left to chance. */
    request_amount *repeats;
    mine_predictions predictions; /* Its part of the workload's, if that has any. */
};

/* Fails if the options ask for a sample and for what only a whole replay can give. */
bool sample_check(const mine_replay_options *options, mine_error *error);
/* Draws a sample for each octave of the selection's sizes, where the options and the trace allow.
 */
bool samples_draw(replay_workload *workload, const replay_selection *selection,
                  const mine_runtime *runtime, mine_error *error);
/* NULL if this run replays every request. */
const trace_sample *sample_for(const replay_workload *workload, const mine_policy_choice *choice,
                               uint64_t capacity);
void samples_free(replay_workload *workload);

#endif
