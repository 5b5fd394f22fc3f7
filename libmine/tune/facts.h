/* What a trace shows without a replay. */
#ifndef TUNE_FACTS_H
#define TUNE_FACTS_H

#include <mine/tune.h>

#define LARGE_OBJECT (UINT64_C(1) << 20)
#define SLOW_DOWNLOAD (5 * MINE_SECOND)

/* All but `cache_bytes` and `ttl`. */
mine_site_facts facts_of_trace(const mine_trace *trace);
/* Of the objects that the trace's requests are for. */
uint64_t facts_largest_requested(const mine_trace *trace);
/* The hits that the server logged for the trace's last `count` requests; 0 without verdicts. */
mine_tally facts_logged_tally(const mine_trace *trace, uint32_t count);
/* The smallest cache in which the server would never have to evict. */
uint64_t facts_room_for_everything(const mine_trace *trace, mine_server server);

#endif
