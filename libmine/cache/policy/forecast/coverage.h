/* With prefetching, a request that a prefetch would have served anyway is less of a reason to hold
 * an object. Not holding it costs origin bytes, though, so large objects keep most of their claim.
 */
#ifndef CACHE_POLICY_FORECAST_COVERAGE_H
#define CACHE_POLICY_FORECAST_COVERAGE_H

#include <mine/outlook.h>

/* By object of the model: the share of its demand to leave to prefetches of `threshold` or more,
 * from 0 to 1. For free(). */
float *coverage_new(const mine_mined *model, double threshold, mine_error *error);

#endif
