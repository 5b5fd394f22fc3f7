/* Settings that were tried on the first half of a trace, and how far their scores can be trusted.
 */
#ifndef TUNE_TRIALS_H
#define TUNE_TRIALS_H

#include <mine/tune.h>

#include "base/array.h"

/* A trial is scored in this many stretches, whose spread shows the noise. */
#define TRIAL_WINDOWS 12

typedef struct {
    mine_server_settings settings;
    double score;                /* The goal's ratio. */
    double parts[TRIAL_WINDOWS]; /* What each window adds to it. */
} server_trial;

typedef struct {
    mine_trace half; /* It borrows the whole trace's columns. */
    const mine_tune_options *options;
    mine_runtime runtime; /* The caller's threads, in silence. */
    const mine_runtime *caller;
    ARRAY(server_trial) trials; /* Free its items. */
    size_t scored;              /* The trials before this one have their scores. */
    uint64_t requests;          /* That each is scored on. */
    uint32_t windows;
} trial_book;

/* The trace has at least two requests. */
trial_book trials_open(const mine_trace *trace, const mine_tune_options *options,
                       const mine_runtime *runtime);
/* What every replay of the first half starts from. */
mine_replay_options trials_replay_options(const trial_book *book);
/* The place of these settings' trial, which is added if it is new; SIZE_MAX on failure. */
size_t trials_add(trial_book *book, const mine_server_settings *settings, mine_error *error);
/* Scores all that were added, side by side. */
bool trials_run(trial_book *book, uint64_t cache_bytes, mine_error *error);
/* A difference between two scores that is no larger than this means nothing. */
double trials_noise(const trial_book *book, const server_trial *one, const server_trial *other);

/* Appends an item to a list for mine_replay_options, which always ends in NUL. */
bool list_append(byte_array *list, const char *item, mine_error *error);

#endif
