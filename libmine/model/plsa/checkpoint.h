/* Saving training as it goes, so that a later run ends with the very same bytes. */
#ifndef MODEL_PLSA_CHECKPOINT_H
#define MODEL_PLSA_CHECKPOINT_H

#include "model/plsa/run.h"

typedef struct {
    const char *path; /* NULL for no checkpoints. */
    plsa_run *runs;   /* By variant. Those in use have their `em` set up. */
    const mine_cluster *cluster;
    uint64_t fingerprint; /* Of the data, and of the options that a resumed run may not change. */
    double next_save;     /* On the monotonic clock, in seconds. */
} plsa_checkpoint;

/* Restores the runs if the file exists, and says in `found` whether it does. */
bool checkpoint_resume(plsa_checkpoint *checkpoint, const mine_plsa_options *options, bool *found,
                       mine_error *error);
bool checkpoint_save(plsa_checkpoint *checkpoint, mine_error *error);
/* Saves as often as it can while taking under a twentieth of the time, but not within a second. */
bool checkpoint_save_if_due(plsa_checkpoint *checkpoint, mine_error *error);

#endif
