#ifndef MODEL_RULES_COUNT_H
#define MODEL_RULES_COUNT_H

#include <mine/model.h>

/* Every context and next page that was seen at least `support` times, however unlikely. A context
 * may have no next page. The rarer ones come too, length by length, while they fit in `rare_room`.
 */
bool rules_count(mine_rules *counts, const mine_visits *visits, uint32_t order, uint32_t support,
                 size_t rare_room, mine_error *error);

#endif
