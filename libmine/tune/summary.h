/* A tuning in words. */
#ifndef TUNE_SUMMARY_H
#define TUNE_SUMMARY_H

#include <mine/tune.h>

#include "base/wording.h"

/* The lines that head the configuration. */
prose summary_for_configuration(const mine_tuning *tuning, bool size_was_given);

#endif
