/* Results as a terminal shows them: fewer columns, in round figures, with the policies of one size
 * together. */
#ifndef REPLAY_RESULTS_TABLE_H
#define REPLAY_RESULTS_TABLE_H

#include <mine/replay.h>

bool results_write_for_people(const mine_results *results, mine_output *output, mine_error *error);

#endif
