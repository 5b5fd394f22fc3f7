/* A server's tuned settings, as one of the changes on the first screen. */
#ifndef JOB_SETTINGS_CHANGE_H
#define JOB_SETTINGS_CHANGE_H

#include "job/state.h"

/* Adds nothing if they gain too little, or if `advice`, which may be NULL, has said the same. */
bool settings_change_add(job_state *job, const mine_trace *trace, const mine_tuning *tuning,
                         const mine_advice *advice, mine_error *error);

#endif
