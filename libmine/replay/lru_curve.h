/* LRU at many sizes for about the cost of one, with the same counts as a replay of each. */
#ifndef REPLAY_LRU_CURVE_H
#define REPLAY_LRU_CURVE_H

#include "replay/workload.h"

/* Nothing may expire. Fills, for each of the sizes in turn, a tally for each window. */
bool lru_curve(const replay_workload *workload, const uint64_t *sizes, size_t size_count,
               mine_tally *tallies, mine_error *error);

#endif
