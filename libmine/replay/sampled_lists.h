/* A model's predictions, without the objects that a sample leaves out. */
#ifndef REPLAY_SAMPLED_LISTS_H
#define REPLAY_SAMPLED_LISTS_H

#include <mine/outlook.h>

/* `part` borrows all but its lists of embedded objects, rules and topics. Call sampled_lists_clear
 * even if it fails. */
bool sampled_lists_init(mine_predictions *part, const mine_predictions *whole,
                        const uint16_t *copies, mine_error *error);
void sampled_lists_clear(mine_predictions *part);

#endif
