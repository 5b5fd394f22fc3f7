/* Learns, from the requests so far, how an object's counts foretell its next request.
 *
 * Requests are taken for a self-exciting process (Hawkes, 1971). At `age` after an object's last
 * request, which came at time t, its rate is
 *
 *     sum over scales of  w * count * exp(-age / tau) / tau   +   w * lifetime count / (t + age).
 *
 * A network gives the weights w, and is trained for the likelihood of the waits that were seen. */
#ifndef CACHE_POLICY_FORECAST_LEARNER_H
#define CACHE_POLICY_FORECAST_LEARNER_H

#include "cache/policy/forecast/context.h"

typedef struct rate_learner rate_learner;

/* `context` may be NULL, and outlives it. With `for_bytes`, it takes more care over large objects.
 */
rate_learner *learner_new(const request_context *context, uint64_t seed, bool for_bytes,
                          mine_error *error);
void learner_free(rate_learner *learner);

/* The wait since the record's last request is over: it is `requested`, or is being forgotten. */
void learner_end_wait(rate_learner *learner, object_record *record, uint32_t now, bool requested);
/* For every request, once the record and the context have counted it. */
void learner_begin_wait(rate_learner *learner, uint32_t slot, object_record *record);

/* The rate at `now`, by scale, in requests for the object per request to the cache. */
void learner_rates(const rate_learner *learner, uint32_t slot, const object_record *record,
                   uint32_t now, float rate[SCALE_COUNT]);

#endif
