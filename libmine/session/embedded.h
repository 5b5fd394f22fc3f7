/* The two steps of mining the page-object table. */
#ifndef SESSION_EMBEDDED_H
#define SESSION_EMBEDDED_H

#include <mine/session.h>

/* Every pair that was seen at least `support` times, however unlikely; and the rarer ones, if there
 * are at most `rare_room`. */
bool embedded_count(mine_embedded *counts, const mine_visits *visits, uint32_t support,
                    size_t rare_room, mine_error *error);
/* Copies the pairs that pass the thresholds. */
bool embedded_choose(mine_embedded *chosen, const mine_embedded *counts, mine_thresholds thresholds,
                     mine_error *error);

#endif
