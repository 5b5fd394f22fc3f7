/* From the outcomes of a sample's requests in one window to the whole trace's tally. */
#ifndef REPLAY_ESTIMATE_H
#define REPLAY_ESTIMATE_H

#include "replay/sample.h"

enum {
    IN_REQUESTS,
    IN_BYTES,
    IN_FETCH_BYTES,
    MEASURES
};

/* It starts zeroed, but for the capacity; without one, as in the warm-up, it counts nothing. Every
 * amount counts all of an object's copies. */
typedef struct {
    uint64_t capacity;
    /* By measure, then group. */
    double repeated[MEASURES][SAMPLE_GROUPS + 1], served[MEASURES][SAMPLE_GROUPS + 1];
    double doubtful_squares[MEASURES]; /* Of the amounts whose outcome may well be the other. */
    double prefetches_used, failed_fetches;
    double copies_seen, requests_seen; /* Sums of N and of 1 over requests left to chance. */
    double room_held, room_spread;     /* Sums over the requests that left a copy in the cache. */
} window_estimate;

void estimate_add(window_estimate *estimate, const mine_trace *trace,
                  const sampled_request *request, uint16_t copies, mine_service service);
/* `tally` comes as if every request had missed. `repeats` is the sample's for this window. */
void estimate_finish(const window_estimate *estimate, const request_amount *repeats,
                     mine_tally *tally);

#endif
