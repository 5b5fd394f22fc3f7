/* Learns, from the requests so far, how an object's past foretells its next request. A network is
 * trained for the likelihood of a sample of the waits that were seen. */
#ifndef CACHE_POLICY_FORECAST_LEARNER_H
#define CACHE_POLICY_FORECAST_LEARNER_H

#include "cache/policy/forecast/context.h"
#include "cache/policy/forecast/demand.h"

typedef struct rate_learner rate_learner;

/* `context` may be NULL; it and `fade` outlive the learner. With `for_bytes`, it takes more care
 * over large objects. */
rate_learner *learner_new(const request_context *context, const fade_table *fade, uint64_t seed,
                          bool for_bytes, mine_error *error);
void learner_free(rate_learner *learner);

/* The wait since the record's last request is over: it is `requested`, or is being forgotten. */
void learner_end_wait(rate_learner *learner, object_record *record, uint32_t now, bool requested);
/* For every request, once the record and the context have counted it. */
void learner_begin_wait(rate_learner *learner, uint32_t slot, object_record *record);

/* The demand at `now`, for a copy that never expires. */
void learner_demand(const rate_learner *learner, uint32_t slot, const object_record *record,
                    uint32_t now, demand *expected);

#endif
