/* Where EM starts from. */
#ifndef MODEL_PLSA_START_H
#define MODEL_PLSA_START_H

#include <mine/plsa.h>

#include "model/plsa/em.h"

/* Chooses P(page | topic), and makes P(topic | user) even. A problem that has a prior starts from
 * that. Nothing depends on the order of the rows, or on how they are split over ranks. */
bool em_start(em_state *em, mine_start start, uint64_t seed, uint64_t stream, mine_error *error);

#endif
