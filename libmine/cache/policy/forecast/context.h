/* What surrounds a request in a web log: its client's visit, its URL's folder and extension, and
 * the traffic at large. It says most about objects that have little history of their own. */
#ifndef CACHE_POLICY_FORECAST_CONTEXT_H
#define CACHE_POLICY_FORECAST_CONTEXT_H

#include "cache/policy/forecast/history.h"

#define CONTEXT_FEATURES 20

typedef struct request_context request_context;

/* The setup has names, and outlives it. */
request_context *context_new(const mine_cache_setup *setup, mine_error *error);
void context_free(request_context *context);

/* For every request, once `record`, which is at `slot`, has counted it. */
void context_observe(request_context *context, const mine_access *access, uint32_t slot,
                     const object_record *record);
/* As they were at the latest request for the slot's object. They lie mostly between -2 and 2. */
void context_describe(const request_context *context, uint32_t slot,
                      float features[CONTEXT_FEATURES]);

#endif
