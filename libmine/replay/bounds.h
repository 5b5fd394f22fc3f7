/* The upper bounds, which are worked out from the whole trace rather than replayed. Each fills a
 * tally for every window of the workload. */
#ifndef REPLAY_BOUNDS_H
#define REPLAY_BOUNDS_H

#include "replay/workload.h"

bool bound_infinite(const replay_workload *workload, mine_tally *tallies, mine_error *error);
/* The most hits that expiry allows any cache. It can be a little above the cache that never evicts,
 * since one that evicts may leave the warm-up with fresher copies. */
bool bound_expiry(const replay_workload *workload, mine_tally *tallies, mine_error *error);
bool bound_pfoo_l(const replay_workload *workload, uint64_t capacity, mine_tally *tallies,
                  mine_error *error);

#endif
