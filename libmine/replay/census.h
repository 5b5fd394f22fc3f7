/* What a sample is chosen by: how much each object of a trace weighs. */
#ifndef REPLAY_CENSUS_H
#define REPLAY_CENSUS_H

#include "replay/workload.h"

typedef struct {
    uint32_t object, requests;
    uint64_t size;
    double bytes;
} census_entry;

typedef struct {
    census_entry *entries; /* The objects that are asked for, ordered by a hash of their names. */
    uint32_t count;
    double requests, bytes, fetch_bytes; /* Of the trace. */
} object_census;

/* Free its entries. */
bool census_take(object_census *census, const mine_trace *trace, uint64_t seed, mine_error *error);

#endif
