/* The progress of training, which fitting advances and a checkpoint saves. */
#ifndef MODEL_PLSA_RUN_H
#define MODEL_PLSA_RUN_H

#include <mine/plsa.h>

#include "base/array.h"
#include "model/plsa/em.h"

/* One variant's progress. */
typedef struct {
    em_state em;                  /* Zeroed until the variant is begun. */
    uint32_t restart;             /* The start that `em` came from. */
    ARRAY(double) log_likelihood; /* After each of its iterations so far. */
    mine_topics best;             /* Of the earlier starts. It has no `page` array. */
} plsa_run;

/* Makes room in `best` for a result of so many iterations. */
bool plsa_size_best(plsa_run *run, uint32_t iterations, mine_error *error);

/* One iteration of EM, after a start if it is the first. */
bool plsa_iterate(plsa_run *run, const mine_plsa_options *options, mine_error *error);
/* Makes the state of `em` the best. */
bool plsa_keep(plsa_run *run, mine_error *error);
/* The same, unless an earlier start was likelier. */
bool plsa_keep_if_best(plsa_run *run, mine_error *error);

#endif
