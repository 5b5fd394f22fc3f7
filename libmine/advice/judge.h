/* Deciding how much of a fit to believe. */
#ifndef ADVICE_JUDGE_H
#define ADVICE_JUDGE_H

#include "advice/fit.h"
#include "advice/study.h"

/* Sets the study's limits and what it has inferred, and drops from the fit what is not sure. */
bool fit_judge(advice_study *study, cache_fit *fit);

#endif
